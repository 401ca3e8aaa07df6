// jsii-pacmak turns `M7G_2XLARGE` into `M7_G_2_XLARGE`. The manual's names should work in every language.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Gives the constants in the `generated` projects the names that they have in the `assembly`. */
export function restoreConstantNames(assembly, generated) {
  const { types } = JSON.parse(readFileSync(join(assembly, '.jsii'), 'utf8'));
  const constants = Object.values(types).flatMap(({ properties = [] }) => properties.filter((each) => each.const));
  const names = new Map(constants.map(({ name }) => [name.replaceAll(/(\d)([A-Z])/g, '$1_$2'), name]));
  for (const file of readdirSync(generated, { recursive: true }).filter((each) => /\.(py|java)$/.test(each))) {
    const path = join(generated, file);
    writeFileSync(
      path,
      readFileSync(path, 'utf8').replaceAll(/\b[A-Z\d_]+\b/g, (word) => names.get(word) ?? word),
    );
  }
}
