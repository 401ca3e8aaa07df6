import { sortedEntries } from '../../core/ordering/sorted-entries';
import { Owner, refuse, shown } from '../../core/validation/errors';

export type HoconValues = Record<string, string | boolean | string[]>;

/** One line for each path. Values are JSON, inside whose quotes `${` means nothing. */
export function hocon(owner: Owner, values: HoconValues): string {
  const paths = Object.keys(values);
  for (const path of paths) {
    // Envelope would keep a key's quotes as part of its name.
    if (!/^[\w-]+(\.[\w-]+)*$/.test(path)) {
      refuse(
        owner,
        `${shown(path)} cannot be a key in env.conf, where it has no quotes`,
        "Keep to letters, digits, '_', '-' and '.'.",
      );
    }
    const below = paths.find((other) => other.startsWith(`${path}.`));
    if (below) refuse(owner, `${shown(path)} cannot have a value in env.conf beside ${shown(below)}`, 'Leave one out.');
  }
  return sortedEntries(Object.entries(values))
    .map(([path, value]) => `${path} = ${JSON.stringify(value)}\n`)
    .join('');
}
