import { readFileSync, statSync } from 'node:fs';
import { Owner, refuse, shown } from '../validation/errors';
import { holdsLiteralSecret } from '../validation/literal-secrets';
import { refuseSecret } from '../validation/property-checks';
import { decodeText, garbledAt } from './text-decoding';

/** `subject` names the file in errors. One over the limit is refused unread. */
export function readUserFile(owner: Owner, subject: string, path: string, limitMiB: number): Buffer {
  const stats = typeof path === 'string' ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (!stats?.isFile()) refuse(owner, `${subject} is not a file`, 'Check the path.');
  if (stats.size > limitMiB * 2 ** 20)
    refuse(owner, `${subject} is over the limit of ${limitMiB} MiB`, 'Check the path.');
  return readFileSync(path);
}

export function readUserText(owner: Owner, subject: string, path: string): string {
  const bytes = readUserFile(owner, subject, path, 1);
  // DOS editors end a file with Ctrl-Z.
  // eslint-disable-next-line no-control-regex
  const text = decodeText(bytes).replace(/\x1a$/, '');
  if (text.includes('\0')) refuse(owner, `${subject} is not text`, 'Save it as UTF-8.');
  const garbled = garbledAt(bytes);
  if (garbled >= 0) {
    refuse(
      owner,
      `line ${lineAt(text, garbled)} of ${subject} is in another encoding than UTF-8, UTF-16 or Latin-1, or the file mixes two`,
      'Save it as UTF-8.',
    );
  }
  return text;
}

/** The number of the line on which `index` falls. */
export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}

/** A setting in a user's file. */
export interface WrittenEntry {
  readonly key: string;
  readonly value: string;
  /** Such as `line 3 of 'job.properties'`. */
  readonly place: string;
}

// Not a type such as ARRAY<INT>, a tag that is closed, or a variable of Flink's metric scopes.
const PLACEHOLDER = /(?<![\w?])<([a-z][\w .:-]*)>(?![^]*<\/)/i;

/** Refuses a key that is there twice, a value that was never filled in, and a password. */
export function checkWritten(owner: Owner, entries: WrittenEntry[]): void {
  const places = new Map<string, string>();
  for (const { key, value, place } of entries) {
    const subject = `${shown(key)} at ${place}`;
    if (places.has(key)) refuse(owner, `${subject} is also at ${places.get(key)!.replace(/ of .*/, '')}`, 'Keep one.');
    places.set(key, place);
    const isSecret = holdsLiteralSecret(key, value);
    const placeholder = !key.includes('scope') && PLACEHOLDER.exec(value)?.[0];
    if (placeholder && (!isSecret || placeholder === value)) {
      refuse(
        owner,
        `${subject} still holds ${isSecret ? 'a placeholder' : `the placeholder ${shown(placeholder)}`}`,
        'Fill it in, or leave it out.',
      );
    }
    if (isSecret) refuseSecret(owner, subject, 'a literal password or key');
  }
}
