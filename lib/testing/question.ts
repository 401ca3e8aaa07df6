import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { types } from 'node:util';
import { decodeText } from '../core/readers/text-decoding';
import { shown } from '../core/validation/errors';
import { toJson } from '../rehearsal/records/exact-json';
import { Datum, KafkaRecord, mapData } from '../rehearsal/records/record';
import { folderOf } from './folder';
import { Question } from './messages';
import { InputRecord, RehearseOptions, SynthesisedApp } from './types';

const OPTIONS = [
  'job',
  'input',
  'records',
  'expect',
  'avro',
  'glue',
  'drain',
  'observeSeconds',
  'timeoutSeconds',
  'strict',
  'jar',
  'against',
  'oldJar',
  'values',
  'files',
];
const RECORD_FIELDS = ['key', 'value', 'headers', 'timestamp', 'partition'];

/** Checks the options, since a test in JavaScript has no compiler to do so, and a misspelt expectation would pass. */
export function questionOf(app: SynthesisedApp | string, options: RehearseOptions): Question {
  refuseOthers(options, OPTIONS, 'The options');
  const {
    job,
    input = {},
    records = {},
    expect = {},
    values = {},
    files = {},
    jar,
    timeoutSeconds,
    observeSeconds = 0,
  } = options;
  const folder = folderOf(app, 'rehearse()');
  const against = options.against !== undefined ? folderOf(options.against, 'against') : undefined;
  if (
    against !== undefined &&
    resolve(against) === resolve(folder) &&
    typeof options.against !== 'string' &&
    options.against !== app
  )
    throw new Error('The two apps have the same outdir, so one has overwritten the other. Give each its own.');
  const recordsOf = (topic: string): KafkaRecord[] => [
    ...listOf(input[topic] ?? [], `input.${topic}`).map((value, index) =>
      recordOf({ value }, `input.${topic}[${index}]`),
    ),
    ...listOf(records[topic] ?? [], `records.${topic}`).map((record, index) =>
      recordOf(record, `records.${topic}[${index}]`),
    ),
  ];
  return {
    cwd: process.cwd(),
    folder,
    against,
    oldJar: options.oldJar,
    job: typeof job === 'object' ? job.node.path : job,
    jar,
    strict: options.strict ?? false,
    drains: options.drain ?? false,
    timeoutSeconds: timeoutSeconds === undefined ? undefined : wholeNumber(timeoutSeconds, 'timeoutSeconds'),
    observeSeconds: wholeNumber(observeSeconds, 'observeSeconds'),
    values: Object.entries(values),
    files: Object.entries(files).map(([name, content]) => [name, Buffer.from(datumOf(content) ?? '')]),
    inputs: Object.keys({ ...input, ...records })
      .map((topic): [string, KafkaRecord[]] => [topic, recordsOf(topic)])
      .filter(([, list]) => list.length > 0),
    counts: Object.entries(expect).map(([topic, count]) => ({
      topic,
      count: wholeNumber(typeof count === 'object' ? count?.atLeast : count, `expect.${topic}`),
      atLeast: typeof count === 'object',
    })),
    schemas: (['avro', 'glue'] as const).flatMap((kind) =>
      Object.entries(options[kind] ?? {}).map(([target, schema]) => ({
        target,
        definition: typeof schema === 'string' ? decodeText(readFileSync(schema)) : JSON.stringify(schema),
        isFramed: kind === 'glue',
      })),
    ),
  };
}

function recordOf(record: InputRecord, path: string): KafkaRecord {
  if (record?.value === undefined) throw new Error(`${path} has no value. For a tombstone, give null.`);
  refuseOthers(record, RECORD_FIELDS, path);
  const { key, value, headers = {}, timestamp, partition } = record;
  return {
    ...mapData({ key, value, headers: Object.entries(headers).map(([name, it]) => ({ name, value: it })) }, datumOf),
    timestamp: timestamp === undefined ? undefined : wholeNumber(Number(timestamp), `${path}.timestamp`),
    partition: partition === undefined ? undefined : wholeNumber(partition, `${path}.partition`),
  };
}

function datumOf(value: unknown): Datum {
  if (value === null || value === undefined) return null;
  return types.isUint8Array(value) ? Buffer.from(value) : typeof value === 'string' ? value : toJson(value);
}

function listOf<Item>(list: readonly Item[], path: string): readonly Item[] {
  if (!Array.isArray(list)) throw new Error(`${path} is not an array. Give an item for each record.`);
  return list;
}

function wholeNumber(value: number, path: string): number {
  if (!Number.isSafeInteger(value) || value < 0) throw new Error(`${path} is not a whole number of 0 or more.`);
  return value;
}

function refuseOthers(given: object, known: string[], title: string): void {
  const stranger = Object.keys(given).find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw new Error(`${title} cannot have ${shown(stranger)}, but only: ${known.join(', ')}.`);
}
