import { readFileSync, statSync } from 'node:fs';
import { Owner, refuse } from './input';
import { decodeText } from './text-file';

/** `subject` names the file in errors. One over the limit is refused unread. */
export function readUserFile(owner: Owner, subject: string, path: string, limitMiB: number): Buffer {
  const stats = typeof path === 'string' ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (!stats?.isFile()) refuse(owner, `${subject} is not a file`, 'Check the path.');
  if (stats.size > limitMiB * 2 ** 20)
    refuse(owner, `${subject} is over the limit of ${limitMiB} MiB`, 'Check the path.');
  return readFileSync(path);
}

export function readUserText(owner: Owner, subject: string, path: string): string {
  // DOS editors end a file with Ctrl-Z.
  // eslint-disable-next-line no-control-regex
  const text = decodeText(readUserFile(owner, subject, path, 1)).replace(/\x1a$/, '');
  if (text.includes('\0')) refuse(owner, `${subject} is not text`, 'Save it as UTF-8.');
  return text;
}

/** The number of the line on which `index` falls. */
export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}
