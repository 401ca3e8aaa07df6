// Compiles the entry points with jsii, which keeps the public API fit for Python and Java packages, and describes it.
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../run.mjs';
import { copySources, manifest, runJsii, sourceOf } from './jsii.mjs';

const { name, exports } = manifest;

/** The types of other entry points that one uses, beside those of the root. */
const BORROWED = { 'aws-cdk': { yarn: ['IYarnJob', 'KerberosIdentity', 'SecretSource'] } };
// C# reserves `namespace`, but capitalises property names. Other reserved words still count.
const STAND_IN = 'namespace0';

// Each in a package of its own, since a jsii submodule cannot be made of named exports.
async function compile(entry) {
  const folder = join(root, '.cache/jsii', entry);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const hasNamespace = (file) =>
    /^(kubernetes|cdktf-shared)|pod-role/.test(file) || (entry === 'aws-terraform' && file.includes('monitoring'));
  copySources(join(folder, 'lib'), (source, file) =>
    hasNamespace(file) ? source.replaceAll(/\bnamespace\b/g, STAND_IN) : source,
  );
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');

  const index = [
    ...['.', `./${entry}`].map((each) => `export * from '${sourceOf(each)}';`),
    ...Object.entries(BORROWED[entry] ?? {}).map(
      ([from, names]) => `export { ${names} } from '${sourceOf(`./${from}`)}';`,
    ),
  ];
  const needs = { 'aws-cdk': ['aws-cdk-lib'], yarn: [] }[entry] ?? ['cdktf'];
  writeFileSync(join(folder, 'index.ts'), index.join('\n'));
  writeFileSync(join(folder, 'README.md'), `# ${name}\n`);

  const refusal = await runJsii(folder, ['constructs', ...needs], {
    main: 'index.js',
    types: 'index.d.ts',
    jsii: { outdir: 'out', targets: {}, tsc: { types: ['node'] }, excludeTypescript: ['lib'] },
  });
  if (refusal) return console.error(`jsii refuses /${entry}:\n${refusal}`);
  const { types } = JSON.parse(readFileSync(join(folder, '.jsii'), 'utf8').replaceAll(STAND_IN, 'namespace'));
  return Object.values(types);
}

/** Each entry point, with the types that it exports and all that it can refer to, in jsii's model. */
export async function compileEntryPoints() {
  const platforms = Object.keys(exports)
    .filter((entry) => entry !== '.' && exports[entry].types)
    // The build copies these from their twins for CDKTF.
    .filter((entry) => !entry.endsWith('-cdktn'))
    // These are for TypeScript alone.
    .filter((entry) => !entry.startsWith('./testing'))
    .map((entry) => entry.slice(2));
  const compiled = await Promise.all(platforms.map(compile));
  if (compiled.includes(undefined)) process.exit(1);

  const namesIn = (entry) =>
    new Set(readFileSync(join(root, `${sourceOf(entry)}.ts`), 'utf8').match(/\w+(?=[^{}]*})/g));
  const describe = (id, entry, visible) => {
    const names = namesIn(entry);
    return { id, module: join(name, entry), visible, types: visible.filter((type) => names.has(type.name)) };
  };
  return [
    describe('core', '.', compiled[0]),
    ...platforms.map((id, index) => describe(id, `./${id}`, compiled[index])),
  ];
}
