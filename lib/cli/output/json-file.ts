import { existsSync, readFileSync } from 'node:fs';
import { shown } from '../../core/input';
import { decodeText } from '../../core/text-file';
import { Json } from './model';

/** A mistake of the user's, which is shown with no stack trace. */
export class UsageError extends Error {}

/** PowerShell's `>` writes UTF-16. */
export function readJson(path: string): Json {
  if (!existsSync(path)) throw new UsageError(`There is no file ${shown(path)}.`);
  try {
    return JSON.parse(decodeText(readFileSync(path))) ?? {};
  } catch {
    // The parser's message would quote the file, which may hold a sensitive output.
    throw new UsageError(`${shown(path)} is not a whole JSON file. Write it again.`);
  }
}
