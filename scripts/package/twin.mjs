// Compares what an example in another language synthesised with what the README's example does in TypeScript.
import assert from 'node:assert/strict';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { JSII_ENV, manifest } from '../api/jsii.mjs';
import { examplesIn } from '../doc-examples.mjs';
import { root, run } from '../run.mjs';

export const TERRAFORM = /cdktf|cdktn|terraform/i;

const JSII_CACHE = 'jsii-cache';
const LOCAL_JAR = /FlinkCode\.fromAsset\('[^']*'\)/;
const APP = `
import { App, Stack } from 'aws-cdk-lib';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { Bucket } from 'aws-cdk-lib/aws-s3';
const app = new App();
const stack = new Stack(app, 'Streams');
const vpc = new Vpc(stack, 'Vpc');
const bucket = Bucket.fromBucketName(stack, 'Jars', 'amzn-s3-demo-bucket');
example.call(stack);
app.synth();`;

/** A folder outside the checkout, which lasts as long as this process. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), `${manifest.name}-`));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The options for running an app in `cwd`, so that it writes to `cdk.out` there and leaves nothing elsewhere. */
export function asApp(cwd) {
  const env = {
    ...JSII_ENV,
    AWS_EC2_METADATA_DISABLED: 'true',
    CDK_OUTDIR: join(cwd, 'cdk.out'),
    CDK_VALIDATION: 'false',
    JSII_RUNTIME_PACKAGE_CACHE_ROOT: join(cwd, JSII_CACHE),
    JSII_RUNTIME_PACKAGE_CACHE: 'enabled',
  };
  return { cwd, env };
}

/** Where jsii unpacked one of the npm packages that the app loaded. */
function unpacked(app, name) {
  const inside = (folder) => join(folder, readdirSync(folder)[0]);
  // The two folders are its version and its digest.
  return inside(inside(join(app, JSII_CACHE, name)));
}

/** Runs on the very CDK that the other app loaded, since CDK's own resources differ between its versions. */
function runInTypeScript(other) {
  const folder = join(other, 'typescript');
  const modules = join(folder, 'node_modules');
  const scoped = readdirSync(join(other, JSII_CACHE, '@aws-cdk')).map((name) => `@aws-cdk/${name}`);
  mkdirSync(join(modules, '@aws-cdk'), { recursive: true });
  for (const name of ['aws-cdk-lib', 'constructs', ...scoped]) renameSync(unpacked(other, name), join(modules, name));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
  }
  for (const path of ['package.json', ...manifest.files]) {
    cpSync(join(root, path), join(modules, manifest.name, path), { recursive: true });
  }

  // The other examples need no file beside them.
  const example = examplesIn('README.md', 'any')[0].source.replace(
    LOCAL_JAR,
    "FlinkCode.fromBucket(bucket, 'totals.jar')",
  );
  writeFileSync(join(folder, 'app.cjs'), transformSync(example + APP, { loader: 'ts', format: 'cjs' }).code);
  run(process.execPath, ['app.cjs'], asApp(folder));
  return folder;
}

function outputOf(app) {
  const outdir = join(app, 'cdk.out');
  const { Resources } = JSON.parse(readFileSync(join(outdir, 'Streams.template.json'), 'utf8'));
  return { resources: Resources, assets: readdirSync(outdir).filter((entry) => entry.startsWith('asset.')) };
}

/** Fails unless the app that ran in this folder gave the same resources and assets. */
export function compareWithTypeScript(language, app) {
  const [actual, expected] = [app, runInTypeScript(app)].map(outputOf);
  const ids = Object.keys(expected.resources);
  assert.deepEqual(Object.keys(actual.resources).sort(), ids.sort());
  for (const id of ids) assert.deepEqual({ [id]: actual.resources[id] }, { [id]: expected.resources[id] });
  assert.deepEqual(actual.assets, expected.assets);
  console.log(
    `The ${language} example gives the same ${ids.length} resources and ${expected.assets.length} assets as the README's.`,
  );
}
