// Compiles the library, and bundles and zips the Lambda handlers so that users need neither Docker nor esbuild.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { zipSync } from 'fflate';
import { bundle } from './bundle.mjs';
import { copyForCdktn } from './cdktn.mjs';
import { root } from './run.mjs';

const ENTRY_POINTS = [
  'core/index',
  'aws/cdk/index',
  'aws/terraform/index',
  'kubernetes/index',
  'yarn/index',
  'cli/main',
  'testing/index',
  'testing/serializer',
  'testing/server',
];
const HANDLERS = ['kafka-admin', 'msk-resources', 'flink-runner'];
const KAFKA_WASM = 'node_modules/@platformatic/wasm-utils/dist/native.wasm';
/** A zip's entries get a fixed time and fixed permissions, so that every build gives the same bytes. */
const SAME_EVERYWHERE = { mtime: new Date(2000, 0, 1), os: 3, attrs: 0o100644 * 2 ** 16 };

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
// The declarations take as long as all the rest, so they are written meanwhile.
const tsc = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', '--noCheck'];
const declaring = process.argv.includes('--no-declarations')
  ? [0]
  : once(spawn(process.execPath, tsc, { stdio: ['ignore', 2, 2] }), 'exit');
await bundle(Object.fromEntries(ENTRY_POINTS.map((name) => [name, `lib/${name}.ts`])), 'dist');
chmodSync('dist/cli/main.js', 0o755);
for (const folder of ['yarn/scripts', 'rehearsal/java', 'rehearsal/python']) {
  cpSync(`lib/${folder}`, `dist/${folder}`, { recursive: true });
}
cpSync('lib/aws/providers', 'dist/aws/providers', { recursive: true, filter: (path) => !path.endsWith('target') });

const { metafile, outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: HANDLERS.map((name) => ({ in: `lib/aws/handlers/${name}/index.ts`, out: name })),
  outdir: 'dist/handlers',
  write: false,
  bundle: true,
  minify: true,
  keepNames: true,
  platform: 'node',
  target: 'node24',
  format: 'esm',
  mainFields: ['module', 'main'],
  legalComments: 'none',
  metafile: true,
  banner: { js: "import{createRequire as __require}from'node:module';const require=__require(import.meta.url);" },
});

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
mkdirSync('dist/handlers', { recursive: true });
for (const { path, contents } of outputFiles) {
  const name = basename(path, '.js');
  const files = [['index.mjs', contents]];
  if (name === 'kafka-admin') files.push(['native.wasm', readFileSync(KAFKA_WASM)]);
  // The Kafka client looks for `../dist/native.wasm` beside its own file, hence the folder `dist`.
  const entries = Object.fromEntries(files.map(([file, content]) => [`dist/${file}`, content]));
  writeFileSync(`dist/handlers/${name}.zip`, zipSync(entries, SAME_EVERYWHERE));
  const hashes = files.map(([file, content]) => `${sha256(content)} ${file}`);
  writeFileSync(`dist/handlers/${name}.sha256`, sha256(hashes.join('\n')));
}

const packageOf = (file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [];
const namesByLicense = new Map();
for (const folder of [...new Set(Object.keys(metafile.inputs).flatMap(packageOf))].sort()) {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? readFileSync(join(folder, file), 'utf8').trim() : license;
  namesByLicense.set(text, [...(namesByLicense.get(text) ?? []), name]);
}
const notices = [...namesByLicense].map(([text, names]) => `${names.join(', ')}\n\n${text}\n`);
const [status] = await declaring;
if (status !== 0) process.exit(1);
copyForCdktn('dist');
// Written last: ready.mjs takes this file's time for the time of the build.
writeFileSync('dist/THIRD_PARTY_LICENSES', notices.join(`\n${'-'.repeat(80)}\n`));
