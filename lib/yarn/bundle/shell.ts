import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '../../core/writers/shell-writer';

export function words(...texts: string[]): string {
  return texts.map(quote).join(' ');
}

/** A bash script. `about` is its opening comment. */
export function script(about: string, parts: string[]): string {
  const comment = `# ${about}\n# Made by secure-kafka-constructs. Change the job and not this file.`;
  return `#!/usr/bin/env bash\n${comment}\nset -euo pipefail\n\n${parts.map((part) => part.trim()).join('\n\n')}\n`;
}

/** Lines that set variables. A list becomes an array. */
export function assignments(variables: Record<string, string | boolean | string[]>): string {
  return Object.entries(variables)
    .map(([name, value]) => `${name}=${Array.isArray(value) ? `(${words(...value)})` : quote(String(value))}`)
    .join('\n');
}

export function indented(lines: string[]): string {
  return lines.map((line) => `  ${line}\n`).join('');
}

export function shellFunction(name: string, lines: string[]): string {
  return `${name}() {\n${indented(lines.length > 0 ? lines : [':'])}}`;
}

/** A file in `scripts`. */
export function fixedFile(name: string): string {
  return readFileSync(join(__dirname, '../scripts', name), 'utf8');
}

/** Each file in `scripts`, as it stands inside a bundle's own scripts. */
export function allFixedParts(): string[] {
  return readdirSync(join(__dirname, '../scripts')).map((name) => fixedFile(name).trim());
}

/** A script that has its own variables and functions, and then those parts in `scripts`, of which one has `main`. */
export function program(about: string, own: string[], fixedParts: string[]): string {
  return script(about, [...own, ...['common', ...fixedParts].map((name) => fixedFile(`${name}.sh`)), 'main "$@"']);
}
