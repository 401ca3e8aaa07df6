// Runs jsii on a copy of lib, which differs from lib where jsii and our own build want different things.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from '../run.mjs';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The environment of jsii's tools, which otherwise warn at length about the lowest Node that we support. */
export const JSII_ENV = { ...process.env, JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' };

/** The index of an entry point, such as `./lib/yarn/index` for `./yarn`. */
export const sourceOf = (entry) => manifest.exports[entry].types.replace('./dist/', './lib/').replace('.d.ts', '');

/** Copies lib to `folder`. `edit` is given each TypeScript file's text and path, and returns the text to compile. */
export function copySources(folder, edit) {
  cpSync(join(root, 'lib'), folder, { recursive: true });
  for (const file of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith('.ts'))) {
    const source = readFileSync(join(folder, file), 'utf8')
      // jsii skips `export type`, which the tools that compile one file at a time demand.
      .replaceAll('export type {', 'export {')
      // Base classes are not exported. jsii then wants this tag, which in our own build would strip their types.
      .replaceAll('*/\nexport abstract class', '@internal */\nexport abstract class');
    writeFileSync(join(folder, file), edit(source, file));
  }
}

/** Compiles `folder` as a package with these peers and further fields. Returns jsii's output if it refuses. */
export async function runJsii(folder, peers, fields) {
  const { name, version, license, peerDependencies, devDependencies } = manifest;
  const rangesIn = (ranges) => Object.fromEntries(peers.map((peer) => [peer, ranges[peer]]));
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({
      name,
      version,
      license,
      // jsii demands these two.
      author: { name },
      repository: { type: 'git', url: name },
      peerDependencies: rangesIn(peerDependencies),
      devDependencies: rangesIn(devDependencies),
      ...fields,
    }),
  );

  // The warning asks for the lowest peers. Only the packages need those, and scripts/package/assembly.mjs installs them.
  const flags = ['--fail-on-warnings', '--silence-warnings=metadata/missing-dev-dependency'];
  const jsii = join(root, 'node_modules/jsii/bin/jsii');
  return promisify(execFile)(process.execPath, [jsii, ...flags], { cwd: folder, env: JSII_ENV }).then(
    () => undefined,
    ({ stdout, stderr, message }) => `${stdout}${stderr}` || message,
  );
}
