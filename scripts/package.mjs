// Builds the wheel into packages/python, and the Maven artifact into packages/java. Name a language to build only that.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { JSII_ENV } from './api/jsii.mjs';
import { assemble } from './package/assembly.mjs';
import { restoreConstantNames } from './package/constants.mjs';
import { LANGUAGES } from './package/languages.mjs';
import { root, run } from './run.mjs';

function fail(message) {
  console.error(message);
  process.exit(1);
}

const known = Object.keys(LANGUAGES);
const languages = process.argv.length > 2 ? [...new Set(process.argv.slice(2))] : known;
for (const language of languages) {
  if (!known.includes(language)) fail(`There is no package for '${language}'. Name ${known.join(' or ')}, or neither.`);
}
const ready = languages.filter((language) => LANGUAGES[language].hasTools());
for (const language of languages.filter((each) => !ready.includes(each))) {
  const otherwise = ready.length > 0 ? `, or run \`npm run package -- ${ready.join(' ')}\`` : '';
  fail(`The ${language} package needs ${LANGUAGES[language].needs} on the PATH. Install that${otherwise}.`);
}

const assembly = await assemble();
const pacmak = join(root, 'node_modules/jsii-pacmak/bin/jsii-pacmak');
const targets = languages.map((language) => `--target=${language}`);
run(process.execPath, [pacmak, '--code-only', '--no-npmignore', ...targets], { cwd: assembly, env: JSII_ENV });
restoreConstantNames(assembly, join(assembly, 'out'));

for (const language of languages) {
  const destination = join('packages', language);
  rmSync(join(root, destination), { recursive: true, force: true });
  LANGUAGES[language].build(join(assembly, 'out', language), join(root, destination));
  const built = readdirSync(join(root, destination), { recursive: true }).filter((file) => /\.(whl|jar)$/.test(file));
  for (const file of built) console.log(join(destination, file));
}
