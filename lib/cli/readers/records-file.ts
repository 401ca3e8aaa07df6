import { readFileSync, statSync } from 'node:fs';
import { shown } from '../../core/validation/errors';
import { Input } from '../../rehearsal/run/evidence';
import { UsageError } from '../errors/usage-error';
import { TextLines } from './text-lines';

/** Kafka's producer takes no more by default. */
const MAX_RECORD_BYTES = 1_000_000;
const MAX_RECORDS = 10_000_000;
const [BATCH_CHARACTERS, BATCH_RECORDS] = [2_000_000, 20_000];
const SHOWN_RECORDS = 3;

export function readBytes(path: string): Buffer {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw new UsageError(`There is no file ${shown(path)}.`);
  return readFileSync(path);
}

/** A record for each line that is not blank. The files are checked now, and read again when their records are needed. */
export function readRecords(paths: string[], warn: (line: string) => void): Input {
  const first: string[] = [];
  let count = 0;
  const files = paths.map((path) => {
    const [lines, before] = [new TextLines(path, MAX_RECORD_BYTES), count];
    const spread = new SpreadJson();
    let last = '';
    for (const [line, number] of lines) {
      if (line.trim() === '') continue;
      checkLine(path, (last = line), number);
      if (spread.endsWith(line)) {
        const fix = 'Put each record on a line, as `jq -c` does.';
        throw new UsageError(`${shown(path)} has a JSON value over several lines, at line ${number}. ${fix}`);
      }
      if (first.length < SHOWN_RECORDS) first.push(line);
      if (++count > MAX_RECORDS)
        throw new UsageError(`${shown(path)} brings its topic over 10 million records. Give fewer.`);
    }
    if (count === before) throw new UsageError(`${shown(path)} has no records. Give a record on each line.`);
    if (count === before + 1 && last.startsWith('[') && isJson(last)) {
      const fix = "Put each item on a line, as `jq -c '.[]'` does. If the array is one record, put a space before it.";
      throw new UsageError(`${shown(path)} is one JSON array. ${fix}`);
    }
    if (lines.isLatin1)
      warn(`${shown(path)} is not UTF-8. It was read as Latin-1, and its records are written as UTF-8.`);
    return lines;
  });
  return { count, first, batches: () => batchesOf(files) };
}

function checkLine(path: string, line: string, number: number): void {
  if (line.includes('\0')) throw new UsageError(`${shown(path)} is not text. Give a file with a record on each line.`);
  if (Buffer.byteLength(line) <= MAX_RECORD_BYTES) return;
  const example = line.startsWith('[') ? ", as `jq -c '.[]'` does" : '';
  throw new UsageError(`Line ${number} of ${shown(path)} has over 1 MB. Give a record on each line${example}.`);
}

function* batchesOf(files: TextLines[]): Generator<string[]> {
  let [batch, size] = [[] as string[], 0];
  for (const lines of files) {
    for (const [line] of lines) {
      if (line.trim() === '') continue;
      if (size > BATCH_CHARACTERS || batch.length === BATCH_RECORDS) {
        yield batch;
        [batch, size] = [[], 0];
      }
      batch.push(line);
      size += line.length;
    }
  }
  yield batch;
}

/** Tells JSON that is spread over lines from records that are broken on purpose, which never join into valid JSON. */
class SpreadJson {
  private lines: string[] = [];
  private depth = 0;
  private size = 0;

  /** Takes the next line. */
  public endsWith(line: string): boolean {
    if (this.lines.length === 0 && (!/^\s*[[{]/.test(line) || /^\s*(\{.*\}|\[.*\])\s*$/.test(line))) return false;
    const brackets = line.replace(/"(?:[^"\\]|\\.){0,10000}"/g, '').match(/[[\]{}]/g) ?? [];
    this.depth += brackets.reduce((sum, bracket) => sum + ('[{'.includes(bracket) ? 1 : -1), 0);
    this.size += line.length;
    const { lines, depth, size } = this;
    lines.push(line);
    if (depth > 0 && size <= MAX_RECORD_BYTES) return false;
    [this.lines, this.depth, this.size] = [[], 0, 0];
    // Of a value that is too large to keep, the indentation or the commas have to tell.
    return lines.length > 1 && (depth > 0 ? /^\s|,$/.test(lines[1]) : isJson(lines.join('\n').replace(/,\s*$/, '')));
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
