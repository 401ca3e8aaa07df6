import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** One word of bash that stands for this very text. */
export function quote(text: string): string {
  if (/^[\w@%+:./-][\w@%+=:./-]*$/.test(text)) return text;
  if (!/[^ -}]|['$`\\]/.test(text)) return `'${text}'`;
  // In ASCII, so that it does not depend on the locale.
  const hex = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  return `$'${text.replace(/[\\']/g, '\\$&').replace(/[^ -}]/gu, hex)}'`;
}

export function words(...texts: string[]): string {
  return texts.map(quote).join(' ');
}

/** A bash script. `about` is its opening comment. */
export function script(about: string, parts: string[]): string {
  const comment = `# ${about}\n# Made by secure-kafka-constructs. Change the job and not this file.`;
  return `#!/usr/bin/env bash\n${comment}\nset -euo pipefail\n\n${parts.map((part) => part.trim()).join('\n\n')}\n`;
}

/** The part of a script that is the same for every job. */
export function fixedPart(name: 'submit' | 'flink' | 'spark' | 'ranger'): string {
  return readFileSync(join(__dirname, '../scripts', `${name}.sh`), 'utf8');
}

/** Sets `tool` to a command of Kafka, which has `.sh` in Apache's distribution and not in those of vendors. */
export function findTool(name: string): string {
  const missing = `{ echo '${name} is not on the PATH.' >&2 && exit 1; }`;
  return `tool=$(command -v ${name} || command -v ${name}.sh) || ${missing}`;
}
