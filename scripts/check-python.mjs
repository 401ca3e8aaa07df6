// Installs the wheel outside the checkout as users do, and runs the example and the command.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PYTHON } from './package/languages.mjs';
import { asApp, compareWithTypeScript, scratchFolder, TERRAFORM } from './package/twin.mjs';
import { PINNED, root, run } from './run.mjs';

const app = scratchFolder();
const bin = join(app, 'venv', process.platform === 'win32' ? 'Scripts' : 'bin');
const python = join(bin, 'python');
const outputOf = (command, ...args) => execFileSync(command, args, { ...asApp(app), encoding: 'utf8' });

// The machine's pip installs into it, which is quicker than giving it a pip of its own.
run(PYTHON, ['-m', 'venv', '--without-pip', join(app, 'venv')]);
const wheels = readdirSync(join(root, 'packages/python')).map((file) => join(root, 'packages/python', file));
run(PYTHON, ['-m', 'pip', '--python', python, 'install', '--quiet', '--no-compile', ...wheels], { env: PINNED });

const installed = outputOf(python, '-c', 'import importlib.metadata as m; print(*(d.name for d in m.distributions()))');
assert.match(installed, /secure.kafka.constructs/);
assert.doesNotMatch(installed, TERRAFORM);

// What jsii would lose or rename, and the example does not use. It is in the same process, since loading CDK is slow.
const BEYOND = `
import runpy
example = runpy.run_path("app.py", run_name="__main__")
from secure_kafka_constructs import BrokerSize
print(example["orders"].topic_name, BrokerSize.M7G_2XLARGE.instance_type)`;
cpSync(join(root, 'examples/python/app.py'), join(app, 'app.py'));
assert.equal(outputOf(python, '-c', BEYOND).trim(), 'orders kafka.m7g.2xlarge');
compareWithTypeScript('Python', app);

assert.match(outputOf(join(bin, 'secure-kafka'), 'explain', 'cdk.out'), /reads +orders/);
console.log('The wheel brings the command, and no Terraform package.');
