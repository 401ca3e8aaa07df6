import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../../../lib/cli/command-line';
import { readRecords } from '../../../lib/cli/readers/records-file';
import { readPropertyFile } from '../../../lib/core/readers/properties-reader';
import { AvroSchema } from '../../../lib/rehearsal/records/avro';
import { compare } from '../../../lib/rehearsal/records/comparison';
import { tempFile } from '../../support/files';
import { sqlJob, statementsOf } from '../../support/kubernetes';
import { owner } from '../../support/owner';
import { streams } from '../../support/streams';
import { folderOf } from '../../support/synthesis';

const TOO_DEEP = 'is nested more than 250 levels deep';
const lists = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
const objects = (depth: number) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;
const arraySchema = (depth: number) => `${'{"type":"array","items":'.repeat(depth)}"int"${'}'.repeat(depth)}`;
const properties = (text: string) => readPropertyFile(owner, tempFile('a.json', text));
const kcat = (payload: string) => readRecords([tempFile('a.kcat.jsonl', `{"payload":${payload}}`)], () => {});

function explainWith(value: string) {
  const folder = folderOf(streams());
  const file = join(folder, 'Streams.template.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace('"ClusterName":', `"Own": ${value}, "ClusterName":`));
  return runCommand(['explain', folder, '--against', folderOf(streams())]);
}

test.each(['[', '{"a":', '[},', '[ /* ] */', '[ // "\n', '["]",'])(
  'a properties file of 10,000 %j is refused',
  (piece) => {
    expect(() => properties(piece.repeat(10_000))).toThrow(
      /^Streams\/Totals: line \d+ of '.*a\.json' is nested more than/,
    );
  },
);

test('brackets in texts and comments do not count', () => {
  const text = `\\"${'['.repeat(2000)}`;
  const file = `// ${'{'.repeat(2000)}\n[{ "PropertyGroupId": "A", "PropertyMap": { "a": "${text}" } }]`;
  expect(properties(file)).toEqual([['A', { a: text.slice(1) }]]);
});

describe.each([2500, 100_000])('at a depth of %d', (depth) => {
  test.each<[string, () => unknown]>([
    ["a record in kcat's form", () => kcat(objects(depth))],
    ['an Avro schema', () => new AvroSchema(arraySchema(depth))],
    ['a record for an Avro schema', () => new AvroSchema(arraySchema(1)).encode(lists(depth))],
    ['an inventory', () => runCommand(['import', '--inventory', tempFile('inventory.json', objects(depth))])],
    ['a template', () => explainWith(lists(depth))],
  ])('%s is refused', (_, read) => expect(async () => read()).rejects.toThrow(TOO_DEEP));

  test('plain records are read, and compared as text', () => {
    const [records] = readRecords([tempFile('a.jsonl', `${objects(depth)}\n${lists(depth)}`)], () => {}).batches();
    expect(compare(records, [{ value: objects(depth) }])).toEqual({ missing: [records[1]], unexpected: [] });
  });
});

test('what is just within the limit is read', () => {
  const chain = new AvroSchema('{"type":"record","name":"R","fields":[{"name":"a","type":["int","R"]}]}');
  expect(chain.decode(chain.encode(objects(250)))).toBe(objects(250));
  expect(new AvroSchema(arraySchema(250)).encode(lists(250))).toHaveLength(499);
  expect(kcat(objects(249)).first[0].value).toBe(objects(249));
  expect(compare([{ value: objects(250) }], [{ value: ` ${objects(250)}` }]).missing).toEqual([]);
  expect(explainWith(objects(240))).toContain('not judged');
});

test.each([
  ['parentheses', `${'('.repeat(10_000)}1${')'.repeat(10_000)}`],
  ['hints', `${'/*+ '.repeat(10_000)}*/ 1`],
])('SQL with 10,000 nested %s is passed on to Flink', (_, column) => {
  const statement = `INSERT INTO b SELECT ${column} FROM a`;
  expect(statementsOf(sqlJob(statement).stack)).toEqual([statement]);
});
