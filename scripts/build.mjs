// Compiles the library, and bundles the Lambda handlers so that users need neither Docker nor esbuild.
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundle } from './bundle.mjs';
import { root, run } from './run.mjs';

const ENTRY_POINTS = [
  'core/index',
  'aws/cdk/index',
  'aws/terraform/index',
  'kubernetes/index',
  'yarn/index',
  'cli/main',
];
const HANDLERS = ['kafka-admin', 'msk-resources', 'flink-runner'];

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', '--noCheck']);
await bundle(Object.fromEntries(ENTRY_POINTS.map((name) => [name, `lib/${name}.ts`])), 'dist');
chmodSync('dist/cli/main.js', 0o755);
for (const folder of ['yarn/scripts', 'rehearsal/java', 'rehearsal/python']) {
  cpSync(`lib/${folder}`, `dist/${folder}`, { recursive: true });
}
cpSync('lib/aws/providers', 'dist/aws/providers', { recursive: true, filter: (path) => !path.endsWith('target') });

const { metafile } = await build({
  absWorkingDir: root,
  // The Kafka client looks for `../dist/native.wasm` beside its own file, hence the inner `dist`.
  entryPoints: HANDLERS.map((name) => ({ in: `lib/aws/handlers/${name}/index.ts`, out: `${name}/dist/index` })),
  outdir: 'dist/handlers',
  outExtension: { '.js': '.mjs' },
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
copyFileSync('node_modules/@platformatic/wasm-utils/dist/native.wasm', 'dist/handlers/kafka-admin/dist/native.wasm');

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
for (const name of HANDLERS) {
  const folder = `dist/handlers/${name}/dist`;
  const files = readdirSync(folder).sort();
  const hashes = files.map((file) => `${sha256(readFileSync(join(folder, file)))} ${file}`);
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
// Written last: ready.mjs takes this file's time for the time of the build.
writeFileSync('dist/THIRD_PARTY_LICENSES', notices.join(`\n${'-'.repeat(80)}\n`));
