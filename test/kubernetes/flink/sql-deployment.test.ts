import fc from 'fast-check';
import { Delivery } from 'secure-kafka-constructs';
import { FlinkSql, SqlSinkOptions, TableFormat } from 'secure-kafka-constructs/kubernetes';
import { runnerScript } from '../../../lib/kubernetes/sql/runner-script';
import { awkwardText } from '../../support/awkward-text';
import { tempFile } from '../../support/files';
import { newSqlJob, newStack, podOf, strimzi } from '../../support/kubernetes';
import { owner, SEEDED } from '../../support/owner';

const INSERT = 'INSERT INTO b SELECT * FROM a';
const schema = 'id INT';

function scriptOf(sql: string, props = {}): string {
  const stack = newStack();
  newSqlJob(stack, sql, props);
  return podOf(stack).env.SQL_STATEMENTS;
}

function tableOf(verb: 'addSource' | 'addSink', options: Partial<SqlSinkOptions>) {
  const { stack, orders } = strimzi();
  newSqlJob(stack, INSERT)[verb]('a', orders, { schema, ...options });
  const text: string = podOf(stack).env.SQL_STATEMENTS;
  return { text, ...Object.fromEntries([...text.matchAll(/'(.*?)' = '(.*)'/g)].map(([, key, value]) => [key, value])) };
}

test("a source reads its group's offsets, committed records only, with the shaded classes", () => {
  expect(tableOf('addSource', {})).toMatchObject({
    connector: 'kafka',
    topic: 'orders',
    'value.format': 'json',
    'properties.auto.offset.reset': 'earliest',
    'properties.isolation.level': 'read_committed',
    'properties.config.providers.dir.class': expect.stringMatching(/^org\.apache\.flink\.kafka\.shaded\./),
    'properties.sasl.jaas.config': expect.stringMatching(/^org\.apache\.flink\.kafka\.shaded\..*"\\;$/),
  });
});

test('an upsert sink gets its primary key, its formats and its transactions', () => {
  const format = TableFormat.avroConfluent('http://registry');
  const options = { upsert: true, keyColumns: ['id'], format, keyFormat: TableFormat.RAW };
  expect(tableOf('addSink', { ...options, delivery: Delivery.EXACTLY_ONCE, transactionalIdPrefix: 'a' })).toMatchObject(
    {
      text: expect.stringContaining('id INT,\n  PRIMARY KEY (`id`) NOT ENFORCED'),
      connector: 'upsert-kafka',
      'key.format': 'raw',
      'value.avro-confluent.url': 'http://registry',
      'sink.delivery-guarantee': 'exactly-once',
      'sink.transactional-id-prefix': 'a',
    },
  );
});

test('a plain table lists its key columns', () => {
  expect(tableOf('addSink', { keyColumns: ['id', 'at'] })).toMatchObject({
    'key.fields': 'id\\;at',
    'key.format': 'json',
  });
});

test.each([
  [{ schema: undefined }, 'has no schema'],
  [{ schema: 'id INT; DROP TABLE b' }, 'must be a list of columns'],
  [{ upsert: true }, 'has upsert and no keyColumns'],
  [{ upsert: true, keyColumns: ['id'], schema: 'id INT PRIMARY KEY' }, 'Leave it out of the schema'],
  [{ connectorOptions: { topic: 'other' } }, 'is derived'],
  [{ connectorOptions: { 'properties.acks': '1' } }, "Put 'acks' in properties"],
  [{ format: TableFormat.avroConfluent('http://a', { 'basic-auth.user-info': 'me:pw' }) }, 'a literal password'],
])('refuses the table %j', (options, message) => {
  expect(() => tableOf('addSink', options)).toThrow(message);
});

test('the tables follow the settings and functions that the script opens with', () => {
  const { stack, orders } = strimzi();
  newSqlJob(stack, `set 'a'='b'; CREATE FUNCTION f AS 'F'; ${INSERT}`).addSource('a', orders, { schema });
  expect(podOf(stack).env.SQL_STATEMENTS).toMatch(
    /^SET 'a' = 'b';\nCREATE FUNCTION f AS 'F';\nCREATE TABLE `a`[^]*;\nINSERT/,
  );
});

test('comments go, and hints and text that looks like a comment stay', () => {
  expect(scriptOf("-- it's; one\nINSERT /* x; */INTO b /*+ OPTIONS('a'='b') */ VALUES ('--;');;")).toBe(
    "INSERT  INTO b /*+ OPTIONS('a'='b') */ VALUES ('--\\;');\n",
  );
});

test("every statement comes whole through the runner's splitter, which finds no set to lift out", () => {
  fc.assert(
    fc.property(fc.array(awkwardText, { minLength: 1 }), (texts) => {
      const script = runnerScript(owner, texts);
      const parts = [...script.matchAll(/((?:\\.|[^\\;])*);\n/gs)].map(([, part]) => part.replace(/\\(.)/gs, '$1'));
      expect(parts).toEqual(texts);
      expect(script).not.toMatch(/EXECUTE STATEMENT SET BEGIN/i);
    }),
    SEEDED,
  );
});

test.each([
  ['SELECT 1', 'the SQL starts no job'],
  [`\n\nINSERT INTO b VALUES ('a)`, 'the quote at line 3 of the SQL is never closed'],
  [`EXECUTE STATEMENT SET BEGIN ${INSERT};`, 'the statement set at line 1 of the SQL is never closed'],
  [`\u001b[32m${INSERT}`, 'control character'],
  ['INSERT INTO b VALUES (‘a’)', 'typographic quote'],
  [`SET a b; ${INSERT}`, "Write it as SET 'key' = 'value'"],
  [`INSERT INTO b VALUES ('{{secret:a/b/c}}')`, 'no permission to read that Secret'],
  [`CREATE TABLE b (a INT) WITH ('password' = 'hunter2'); ${INSERT}`, /^(?!.*hunter2).*'password' at line 1/],
  [`INSERT INTO b VALUES ('${'a'.repeat(130_000)}')`, 'the variable that carries it holds'],
])('refuses script %#', (sql, message) => {
  expect(() => scriptOf(sql)).toThrow(message);
});

describe('a file', () => {
  const text = "-- Größe\nINSERT INTO b\nVALUES ('é');\n";
  const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`;
  const fromFile = (path: string) => scriptOf('', { sql: FlinkSql.fromFile(path) });

  test.each([
    ['with a BOM and CRLF', Buffer.from(windows)],
    ['in UTF-16', Buffer.from(windows, 'utf16le')],
    ['in Latin-1', Buffer.from(text, 'latin1')],
  ])('%s reads like a clean one', (_, bytes) => {
    expect(fromFile(tempFile('a.sql', bytes))).toBe("INSERT INTO b\nVALUES ('é');\n");
  });

  test('that is missing or not text is named', () => {
    expect(() => fromFile('nowhere.sql')).toThrow("Streams/Totals: SQL file 'nowhere.sql' is not a file");
    expect(() => fromFile(tempFile('a.sql', 'PK\u0003\u0004\0\0'))).toThrow('is not text');
  });
});
