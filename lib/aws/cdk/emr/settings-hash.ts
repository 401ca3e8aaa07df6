import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../../core/naming/stable-name';
import { allFixedParts } from '../../../yarn/bundle/shell';

/** It changes with all of a bundle but its jars and the library's own scripts, so a snapshot can do without the bundle's hash. */
export function settingsHash(folder: string): string {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => statSync(join(folder, name)).isFile());
  const parts = allFixedParts();
  const withoutFixedParts = (text: string): string => parts.reduce((rest, part) => rest.replace(part, ''), text);
  const contentOf = (name: string): string => {
    if (name.endsWith('.jar')) return '';
    const bytes = readFileSync(join(folder, name));
    return digest(/\.(sh|py)$/.test(name) ? withoutFixedParts(bytes.toString()) : bytes.toString('latin1'));
  };
  return digest(JSON.stringify(names.sort().map((name) => [name, contentOf(name)])));
}
