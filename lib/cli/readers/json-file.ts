import { existsSync, readFileSync } from 'node:fs';
import { TOO_DEEP, tooDeepAt } from '../../core/readers/nesting';
import { decodeText } from '../../core/readers/text-decoding';
import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';
import { Json } from '../expressions/value';

/** PowerShell's `>` writes UTF-16. */
export function readJson(path: string): Json {
  if (!existsSync(path)) throw new UsageError(`There is no file ${shown(path)}.`);
  try {
    const text = decodeText(readFileSync(path));
    if (tooDeepAt(text) === undefined) return JSON.parse(text) ?? {};
  } catch {
    // The parser's message would quote the file, which may hold a sensitive output.
    throw new UsageError(`${shown(path)} is not a whole JSON file. Write it again.`);
  }
  throw new UsageError(`${shown(path)} ${TOO_DEEP}. Check that it is the right file.`);
}
