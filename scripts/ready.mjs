// Installs and builds whatever is missing or stale, so that every command works in a fresh clone.
// With --no-declarations it leaves out the types, which take half of a build and which no unit test reads.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.mjs';

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
    shell: process.platform === 'win32',
  });
}

const sources = readdirSync(join(root, 'lib'), { recursive: true }).map((file) => join('lib', file));
const flags = process.argv.slice(2);
const lacksTypes = !flags.includes('--no-declarations') && changedAt('dist/core/index.d.ts') === 0;
const builtAt = lacksTypes ? 0 : changedAt('dist/THIRD_PARTY_LICENSES');
if (
  [...sources, 'scripts/build.mjs', 'scripts/cdktn.mjs', 'package-lock.json'].some((file) => changedAt(file) > builtAt)
) {
  run(process.execPath, ['scripts/build.mjs', ...flags]);
}
