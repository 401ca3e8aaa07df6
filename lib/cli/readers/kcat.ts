import { TOO_DEEP, tooDeepAt } from '../../core/readers/nesting';
import { shown } from '../../core/validation/errors';
import { isObject, parseExactly, toJson } from '../../rehearsal/records/exact-json';
import { Datum, KafkaRecord, readable } from '../../rehearsal/records/record';

// `kcat -J` prints the bytes of keys and values as they are, so its lines need not be UTF-8. Here each line has a character
// for each of its bytes.

/** Those that say where kcat found a record, and what it was told of it. */
const ORIGIN = ['topic', 'offset', 'tstype', 'broker', 'key_schema_id', 'value_schema_id'];
const FIELDS = ['key', 'payload', 'headers', 'ts', 'partition', 'keyBase64', 'payloadBase64'];

/** What kcat says on standard error, which is often saved with its records. */
export const KCAT_MESSAGE = /^%[ \d]/;

/** `printed` if kcat itself wrote the line, and `possible` if someone may have meant it to be such a line. */
export function kcatFormOf(line: string): 'printed' | 'possible' | undefined {
  const fields = line.startsWith('{') && line.includes('"payload') ? parseExactly(line) : undefined;
  if (!isObject(fields)) return undefined;
  const hasAll = ['topic', 'partition', 'offset', 'key', 'payload'].every((name) => name in fields);
  const hasNoOther = strangerIn(fields) === undefined;
  return hasAll && hasNoOther ? 'printed' : hasAll || hasNoOther ? 'possible' : undefined;
}

/** Throws the end of a sentence about the line. */
export function kcatRecord(line: string): KafkaRecord {
  const fields = parseExactly(line.replace(/\\\\|(?:\\u(?!00[0-7])[\da-f]{4})+/gi, asBytes));
  if (fields === undefined && tooDeepAt(line) !== undefined)
    throw new Error(`${TOO_DEEP}. Give its payload as a string`);
  if (!isObject(fields)) throw new Error('is not a JSON object. Put each record on a line, as `kcat -J` does');
  const stranger = strangerIn(fields);
  if (stranger !== undefined)
    throw new Error(`has the field ${shown(stranger)}. A record can have: ${FIELDS.join(', ')}`);
  const [key, value] = [dataIn(fields, 'key'), dataIn(fields, 'payload')];
  if (value === undefined) throw new Error("has no 'payload'. For a tombstone, give null");
  // kcat leaves out the headers of a record that has none.
  const { headers = 'offset' in fields ? [] : undefined, ts, partition, offset } = fields;
  return {
    key,
    value,
    headers: headers === undefined ? undefined : headersIn(headers),
    timestamp: ts === -1 ? undefined : wholeNumber('ts', ts),
    partition: wholeNumber('partition', partition),
    offset: typeof offset === 'number' ? offset : undefined,
  };
}

function strangerIn(fields: Record<string, unknown>): string | undefined {
  return Object.keys(fields).find((name) => !ORIGIN.includes(name) && !FIELDS.includes(name));
}

/** An escaped character stands for its UTF-8. */
function asBytes(escapes: string): string {
  return escapes === '\\\\' ? escapes : Buffer.from(JSON.parse(`"${escapes}"`)).toString('latin1');
}

function dataIn(fields: Record<string, unknown>, name: string): Datum | undefined {
  const encoded = fields[`${name}Base64`];
  if (encoded === undefined) return fields[name] === undefined ? undefined : datumOf(fields[name]);
  if (name in fields) throw new Error(`has both '${name}' and '${name}Base64'. Keep one`);
  if (typeof encoded !== 'string' || !/^[\w+/-]*={0,2}$/.test(encoded))
    throw new Error(`has a '${name}Base64' that is not Base64`);
  return readable(Buffer.from(encoded, 'base64'));
}

/** Anything but a text stands for its JSON, which is also how kcat prints Avro. */
function datumOf(value: unknown): Datum {
  return value === null ? null : readable(Buffer.from(typeof value === 'string' ? value : toJson(value), 'latin1'));
}

function headersIn(given: unknown): KafkaRecord['headers'] {
  const list = isObject(given) ? Object.entries(given).flat() : given;
  if (
    !Array.isArray(list) ||
    list.length % 2 === 1 ||
    list.some((name, index) => index % 2 === 0 && typeof name !== 'string')
  )
    throw new Error("has 'headers' that are neither an object nor a list of names and values");
  return list.flatMap((name, index) =>
    index % 2 === 0 ? { name: Buffer.from(name, 'latin1').toString(), value: datumOf(list[index + 1]) } : [],
  );
}

function wholeNumber(name: string, value: unknown): number | undefined {
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= 0))
    return value as number | undefined;
  throw new Error(`has a '${name}' that is not a whole number of 0 or more`);
}
