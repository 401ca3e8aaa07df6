// Installs the package outside the checkout as users do, with its lowest peers, and runs the docs' first examples on it.
// An install from git builds the package anew, which is slow. --no-git leaves that way out.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { examplesIn } from './doc-examples.mjs';
import { PINNED, root, run } from './run.mjs';

const MAX_PACKED_BYTES = 2_000_000;
const { name, peerDependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const tool = (command) => join(root, 'node_modules/.bin', command);
const outputOf = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' });

Object.assign(process.env, { AWS_EC2_METADATA_DISABLED: 'true', CHECKPOINT_DISABLE: '1' });
const scratch = mkdtempSync(join(tmpdir(), `${name}-`));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const ON_CDK = `
import { App, Stack } from 'aws-cdk-lib';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { Bucket } from 'aws-cdk-lib/aws-s3';
const app = new App({ outdir: 'cdk.out' });
const stack = new Stack(app, 'Streams');
const vpc = new Vpc(stack, 'Vpc');
const bucket = new Bucket(stack, 'Jars');
example.call(stack);
app.synth();`;
const onCdktf = (provider, Provider) => `
import { App, TerraformStack } from 'cdktf';
import { ${Provider} } from '@cdktf/provider-${provider}/lib/provider/index.js';
const app = new App({ outdir: 'cdktf.out' });
const stack = new TerraformStack(app, 'Streams');
new ${Provider}(stack, 'Provider');
example.call(stack);
app.synth();`;

const USERS = [
  {
    peers: ['aws-cdk-lib'],
    layers: ['aws/cdk'],
    examples: [['README.md', ON_CDK, 'cdk.out']],
  },
  {
    peers: ['cdktf', '@cdktf/provider-aws', '@cdktf/provider-kubernetes'],
    layers: ['aws/terraform', 'kubernetes', 'yarn'],
    examples: [
      ['docs/aws/terraform.md', onCdktf('aws', 'AwsProvider'), 'cdktf.out'],
      ['docs/kubernetes/strimzi.md', onCdktf('kubernetes', 'KubernetesProvider'), 'cdktf.out'],
      ['docs/yarn/jobs.md', 'example.call({});', 'yarn.out'],
    ],
  },
];

/** A repository of the files as they are now, so that uncommitted work is checked too. */
function repository() {
  const folder = join(scratch, 'repository');
  const files = outputOf(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((each) => each && existsSync(join(root, each))))
    cpSync(join(root, file), join(folder, file));
  const git = (...args) =>
    run('git', ['-c', 'user.name=check', '-c', 'user.email=check@example.com', ...args], { cwd: folder });
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Check');
  return `git+${pathToFileURL(folder)}`;
}

function install(source, peers, constructs = peerDependencies.constructs) {
  const cwd = mkdtempSync(join(scratch, 'app-'));
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
  const ranges = { ...peerDependencies, constructs };
  const lowest = ['constructs', ...peers].map((peer) => `${peer}@${ranges[peer].replace(/^(\^|>=)/, '')}`);
  const quietly = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
  run('npm', ['install', ...quietly, source, ...lowest, `@types/node@${devDependencies['@types/node']}`], {
    cwd,
    env: PINNED,
  });
  const present = Object.keys(peerDependencies).filter((peer) => existsSync(join(cwd, 'node_modules', peer)));
  assert.deepEqual(
    present.sort(),
    ['constructs', ...peers].sort(),
    'It brought a framework that the user did not ask for.',
  );
  return cwd;
}

function runExamples(cwd, { layers, examples }) {
  const programs = examples.flatMap(([page, around, outdir], index) =>
    ['c', 'm'].map((kind) => {
      writeFileSync(join(cwd, `${index}.${kind}ts`), examplesIn(page, 'any')[0].source + around);
      return { source: `${index}.${kind}ts`, compiled: `${index}.${kind}js`, outdir };
    }),
  );
  // The library's own source too, since a framework drops an argument that it does not know yet without a word.
  cpSync(join(root, 'lib'), join(cwd, 'lib'), { recursive: true });
  const sources = [...programs.map(({ source }) => source), ...layers.map((layer) => `lib/${layer}/index.ts`)];
  run(tool('tsc'), [...'--module nodenext --target es2023 --types node --skipLibCheck'.split(' '), ...sources], {
    cwd,
  });

  mkdirSync(join(cwd, 'target'));
  writeFileSync(join(cwd, 'target/totals.jar'), 'PK');
  for (const { compiled, outdir } of programs) {
    run(process.execPath, [compiled], { cwd });
    assert.match(outputOf(cwd, 'node_modules/.bin/secure-kafka', 'explain', outdir), /reads +orders/);
    rmSync(join(cwd, outdir), { recursive: true });
  }
}

/** Compiles and runs the Terraform example in an app, and returns what it declares. */
function terraformExample(cwd, framework, entryPoint) {
  const example = readFileSync(join(root, 'examples/terraform/scram-stack.ts'), 'utf8');
  const main = `import { App } from 'cdktf';\nconst app = new App({ outdir: 'example.out' });\nnew ScramStack(app, 'Msk');\napp.synth();`;
  const source = `${example}\n${main}`.replaceAll('cdktf', framework).replace('aws-terraform', entryPoint);
  writeFileSync(join(cwd, 'example.cts'), source.replace("/lib/provider'", "/lib/provider/index.js'"));
  run(tool('tsc'), '--module nodenext --target es2023 --types node --skipLibCheck example.cts'.split(' '), { cwd });
  run(process.execPath, ['example.cjs'], { cwd });
  assert.match(outputOf(cwd, 'node_modules/.bin/secure-kafka', 'explain', 'example.out'), /reads +orders/);
  const { resource, data, moved } = JSON.parse(readFileSync(join(cwd, 'example.out/stacks/Msk/cdk.tf.json'), 'utf8'));
  return { resource, data, moved };
}

function filesOf(app) {
  const folder = join(app, 'node_modules', name);
  const files = readdirSync(folder, { recursive: true }).filter((file) => statSync(join(folder, file)).isFile());
  return new Map(files.map((file) => [file, hash('sha256', readFileSync(join(folder, file)))]));
}

const [{ filename, size }] = Object.values(
  JSON.parse(outputOf(root, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', scratch)),
);
const tarball = join(scratch, filename);
assert.ok(size < MAX_PACKED_BYTES, `The package is ${size} bytes.`);
run(tool('publint'), ['run', tarball, '--strict']);
run(tool('attw'), [tarball, '--quiet', '--no-definitely-typed']);

console.log(`It is ${(size / 1e6).toFixed(2)} MB packed, and passes publint and Are the Types Wrong.`);

const [onlyCdk, onlyCdktf] = USERS.map((user) => {
  const app = install(tarball, user.peers);
  runExamples(app, user);
  console.log(`With only ${user.peers.join(', ')}, the examples run as CommonJS and as ES modules.`);
  return app;
});

// cdktn asks for a later version of constructs than the library does.
const onlyCdktn = install(tarball, ['cdktn', '@cdktn/provider-aws'], '^10.6.0');
assert.deepEqual(
  terraformExample(onlyCdktn, 'cdktn', 'aws-cdktn'),
  terraformExample(onlyCdktf, 'cdktf', 'aws-terraform'),
);
console.log('With only cdktn, the Terraform example has the same resources at the same addresses.');

if (!process.argv.includes('--no-git')) {
  const app = install(repository(), USERS[0].peers);
  runExamples(app, USERS[0]);
  const packed = filesOf(onlyCdk);
  assert.deepEqual(filesOf(app), packed);
  console.log(`From a git URL, it has the same ${packed.size} files, and runs the README's example.`);
}
