// Compiles every entry point with jsii, to keep the public API fit for Python and Java packages.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.mjs';

const folder = join(root, '.cache/jsii');
const { name, version, license, peerDependencies, devDependencies, exports } = JSON.parse(
  readFileSync(join(root, 'package.json'), 'utf8'),
);

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
cpSync(join(root, 'lib'), join(folder, 'lib'), { recursive: true, filter: (path) => !path.endsWith('handlers') });
symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');

writeFileSync(join(folder, 'README.md'), `# ${name}\n`);
writeFileSync(
  join(folder, 'package.json'),
  JSON.stringify({
    name,
    version,
    license,
    author: { name },
    repository: { type: 'git', url: name },
    main: 'index.js',
    types: 'index.d.ts',
    peerDependencies,
    devDependencies: Object.fromEntries(Object.keys(peerDependencies).map((peer) => [peer, devDependencies[peer]])),
    jsii: { outdir: 'out', targets: {}, tsc: { types: ['node'] } },
  }),
);
// The warning about pinning peers concerns a package that jsii publishes, which this one is not.
const flags = ['--fail-on-warnings', '--silence-warnings=metadata/missing-dev-dependency'];
const env = { ...process.env, JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' };

const [core, ...platforms] = Object.values(exports)
  .filter((target) => target.types)
  .map((target) => target.types.replace('./dist/', './lib/').replace('.d.ts', ''));
for (const file of readdirSync(join(folder, 'lib'), { recursive: true }).filter((each) => each.endsWith('.ts'))) {
  const source = readFileSync(join(folder, 'lib', file), 'utf8')
    // jsii skips `export type`, which the tools that compile one file at a time demand.
    .replaceAll('export type {', 'export {')
    // C# reserves this word, but capitalises property names. Other reserved words still count.
    .replaceAll(/\bnamespace\b/g, file.startsWith('kubernetes') ? 'namespaceName' : '$&')
    // Base classes are not exported. jsii then wants this tag, which in our own build would strip their types.
    .replaceAll('*/\nexport abstract class', '@internal */\nexport abstract class');
  writeFileSync(join(folder, 'lib', file), source);
}
// One at a time, since a jsii submodule cannot be made of named exports.
for (const platform of platforms) {
  writeFileSync(join(folder, 'index.ts'), `export * from '${core}';\nexport * from '${platform}';\n`);
  run(process.execPath, [join(root, 'node_modules/jsii/bin/jsii'), ...flags], { cwd: folder, env });
}
console.log('The public API obeys the rules of jsii.');
