import { readFileSync, statSync } from 'node:fs';
import { Owner, refuse, shown } from '../validation/errors';
import { holdsLiteralSecret } from '../validation/literal-secrets';
import { checkNotSecret, howToAllow, isAllowed } from '../validation/secret-checks';
import { mayHoldSecret } from '../validation/suspected-secrets';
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
      `line ${lineFinder(text)(garbled)} of ${subject} is in another encoding than UTF-8, UTF-16 or Latin-1, or the file mixes two`,
      'Save it as UTF-8.',
    );
  }
  return text;
}

/** Tells the number of the line on which an index falls. The text is scanned once, however often that is asked. */
export function lineFinder(text: string): (index: number) => number {
  const lines = new Uint32Array(text.length + 1);
  for (let [index, line] = [0, 1]; index < lines.length; index++) {
    lines[index] = line;
    if (text[index] === '\n') line++;
  }
  return (index) => lines[index];
}

/** A setting in a user's file. */
export interface WrittenEntry {
  readonly key: string;
  readonly value: string;
  /** Such as `line 3 of 'job.properties'`. */
  readonly place: string;
}

/** Refuses a key that is there twice, a value that was never filled in, and a password. */
export function checkWritten(owner: Owner, entries: WrittenEntry[], secretFix?: string): void {
  const places = new Map<string, string>();
  for (const { key, value, place } of entries) {
    const subject = `${shown(key)} at ${place}`;
    if (places.has(key)) refuse(owner, `${subject} is also at ${places.get(key)!.replace(/ of .*/, '')}`, 'Keep one.');
    places.set(key, place);
    checkFilledIn(owner, key, value, subject, secretFix);
    checkNotSecret(owner, { key, value, subject, fix: secretFix });
  }
}

function checkFilledIn(owner: Owner, key: string, value: string, subject: string, secretFix?: string): void {
  const placeholder = placeholderIn(key, value);
  if (placeholder === undefined || isAllowed(owner, key)) return;
  const isSecret = holdsLiteralSecret(key, value);
  if (isSecret && placeholder !== value) return;
  // The brackets may be part of a password.
  const isHidden = isSecret || mayHoldSecret(key, value) || mayHoldSecret(key, placeholder);
  const found = isHidden ? 'a placeholder' : `the placeholder ${shown(placeholder)}`;
  const fix = isSecret
    ? (secretFix ?? 'Leave it out, and keep the value in a secret.')
    : 'Fill it in, or leave it out.';
  refuse(owner, `${subject} still holds ${found}`, `${fix} ${howToAllow(key)}`);
}

// Not a type such as ARRAY<INT> or ARRAY <INT>, a named group of a regular expression, or a line break of HTML.
const PLACEHOLDER =
  /(?<![\w?])<(?<!\b(?:array|map|row|multiset|struct|list)\s{1,8}<)(?![bh]r ?>)[a-z][\w .:-]*>(=?\s?\w)?/gi;

/** The first `<Placeholder>` that a value still holds. */
function placeholderIn(key: string, value: string): string | undefined {
  // Flink's metric scopes have variables of this form.
  if (!value.includes('<') || key.includes('scope')) return undefined;
  // Whatever comes before a closing tag is markup.
  for (const [found, rest = ''] of value.slice(value.lastIndexOf('</') + 1).matchAll(PLACEHOLDER)) {
    const isComparison = rest !== '' && / (and|or) /i.test(found);
    if (!isComparison) return found.slice(0, found.length - rest.length);
  }
  return undefined;
}
