import { existsSync, readFileSync } from 'node:fs';
import { decodeText } from '../../core/readers/text-decoding';
import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';
import { Json } from '../expressions/value';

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
