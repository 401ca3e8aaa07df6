// Fails if the public API breaks jsii's rules or a released program, or if api/ or docs/api/ is out of date.
// With --write it brings those two up to date, but still refuses a break.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { compileEntryPoints } from './api/compile.mjs';
import { referenceOf } from './api/reference.mjs';
import { breaksOf, lostMembersOf, reportOf } from './api/report.mjs';
import { root } from './run.mjs';

process.chdir(root);
const entries = await compileEntryPoints();
const reports = new Map(entries.map((entry) => [entry.id, reportOf(entry)]));

function failOn(problems, advice) {
  if (problems.length === 0) return;
  console.error([...problems, advice].join('\n'));
  process.exit(1);
}

failOn(
  readdirSync('api').flatMap((file) => {
    const released = readFileSync(`api/${file}`, 'utf8').split('\n').filter(Boolean);
    return breaksOf(released, reports.get(basename(file, '.txt')) ?? []).map((each) => `api/${file}: ${each}`);
  }),
  'These would break programs that were written against a release.',
);

failOn(
  entries.flatMap(lostMembersOf),
  'jsii dropped these members. In a base class that is not exported, declare them outside the constructor.',
);

const files = entries.flatMap((entry) => [
  [`api/${entry.id}.txt`, `${reports.get(entry.id).join('\n')}\n`],
  [`docs/api/${entry.id}.md`, referenceOf(entry, entries)],
]);
const stale = files.filter(([file, content]) => !existsSync(file) || readFileSync(file, 'utf8') !== content);
if (process.argv.includes('--write')) {
  for (const [file, content] of stale) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
} else {
  failOn(
    stale.map(([file]) => `${file} is out of date.`),
    'Run `npm run api`.',
  );
}
console.log('The public API obeys the rules of jsii, and keeps all that was released.');
