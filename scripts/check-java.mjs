// Builds and runs the Java example outside the checkout, on the Maven artifact.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { TARGETS } from './package/assembly.mjs';
import { maven } from './package/languages.mjs';
import { WORKSPACE } from './package/peers.mjs';
import { asApp, compareWithTypeScript, scratchFolder, TERRAFORM } from './package/twin.mjs';
import { root } from './run.mjs';

// Maven never fetches a version twice, so an earlier build must go, and this one must stay out of the user's own cache.
const cache = join(WORKSPACE, 'maven');
rmSync(join(cache, TARGETS.java.maven.groupId), { recursive: true, force: true });

const app = scratchFolder();
for (const path of ['pom.xml', 'src']) cpSync(join(root, 'examples/java', path), join(app, path), { recursive: true });
const folders = [`-Dmaven.repo.local=${cache}`, `-Dsecure-kafka.packages=${join(root, 'packages/java')}`];
maven([...folders, 'compile', 'exec:java'], asApp(app));
compareWithTypeScript('Java', app);

const jars = readdirSync(cache, { recursive: true }).filter((file) => file.endsWith('.jar'));
assert.match(jars.join('\n'), /aws-cdk-lib/);
assert.doesNotMatch(jars.join('\n'), TERRAFORM);
console.log('The artifact brings no Terraform package.');
