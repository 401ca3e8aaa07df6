import { Delivery } from 'secure-kafka-constructs';
import { aclsOf, sqlJob, statementsOf, warningsAtSynthesis } from '../../support/kubernetes';

const [FIRST, SECOND] = ['INSERT INTO b SELECT * FROM a', 'INSERT INTO c SELECT * FROM a'];
const ZONE = 'table.local-time-zone';
const run = (sql: string) => statementsOf(sqlJob(sql).stack);
const asSet = (...inserts: string[]) => `EXECUTE STATEMENT SET BEGIN\n${inserts.join(';\n')};\nEND`;

test.each([
  ['SET table.exec.resource.default-parallelism = 2', "SET 'table.exec.resource.default-parallelism' = '2'"],
  ['set a.dir=s3://bucket//x#y -- why\n', "SET 'a.dir' = 's3://bucket//x#y'"],
  ["SET 'a' = 10 s", "SET 'a' = '10 s'"],
  ['SET "a" = "b"', "SET 'a' = 'b'"],
  ["SET a='b'", "SET 'a' = 'b'"],
])('takes %s', (written, setting) => {
  expect(run(`${written}; ${FIRST}`)).toEqual([setting, FIRST]);
});

test('a password in a setting with no quotes is refused too', () => {
  expect(() => run(`SET s3.secret-key = hunter2; ${FIRST}`)).toThrow(/^(?!.*hunter2).*literal password/);
});

test('several INSERTs become one job, after all that they need', () => {
  const view = 'CREATE VIEW v AS SELECT 1';
  expect(run(`${FIRST}; ${view}; BEGIN STATEMENT SET; ${SECOND}; END;`)).toEqual([view, asSet(FIRST, SECOND)]);
});

test('a semicolon may be missing before a line that starts another statement', () => {
  const table = "CREATE TABLE a (`insert` INT) WITH ('k' = '1', 'k' = '2')";
  expect(run(`${table}\n\n  ${FIRST}\n${SECOND}`)).toEqual([table, asSet(FIRST, SECOND)]);
});

test('an INSERT keeps its meaning past a USE', () => {
  expect(run(`USE eu; ${FIRST}; USE us; ${SECOND}`).at(-1)).toBe(
    asSet('INSERT INTO `default_catalog`.`eu`.`b` SELECT * FROM `default_catalog`.`eu`.`a`', SECOND),
  );
});

test("what is only for Flink's SQL client is left out, and a query with a word", () => {
  const { stack, job } = sqlJob(`# notes\nSET a = 1; SET b = 2; RESET 'a'; SET;\nSELECT * FROM a; ${FIRST}; QUIT;`);
  expect(statementsOf(stack)).toEqual(["SET 'b' = '2'", FIRST]);
  expect(warningsAtSynthesis(job)).toEqual([expect.stringContaining('The query at line 3')]);
});

test('a setting that moves the checkpoints is told of', () => {
  const { job } = sqlJob(`SET state.checkpoints.dir = file:///tmp; ${FIRST}`);
  expect(warningsAtSynthesis(job)).toEqual([expect.stringContaining('may not go to its stateStorage')]);
});

test.each([
  [`${FIRST};\nDROP TABLE b; ${SECOND}`, 'the statement at line 2 of the SQL changes a table that it uses'],
  [`SET ${ZONE} = UTC; ${FIRST};\nSET ${ZONE} = Asia/Shanghai; ${SECOND}`, `line 2 of the SQL changes '${ZONE}'`],
  [`SET ${ZONE} = UTC; ${FIRST};\nRESET; ${SECOND}`, `line 2 of the SQL changes '${ZONE}'`],
  [`${FIRST};\nCREATE TEMPORARY VIEW a AS SELECT 1; ${SECOND}`, 'line 2 of the SQL changes a table that it uses'],
  [`CREATE VIEW a AS SELECT * FROM x; ${FIRST};\nDROP TABLE x; ${SECOND}`, 'line 2 of the SQL changes a table'],
  [`INSERT INTO b SELECT f(1);\nCREATE TEMPORARY FUNCTION F AS 'x.Y'; ${SECOND}`, "line 2 of the SQL changes 'f'"],
  [`${FIRST};\nLOAD MODULE hive; ${SECOND}`, 'line 2 of the SQL may change its meaning'],
  [`SET table.sql-dialect = hive; CREATE TABLE a (x INT);\nRESET; ${FIRST}`, 'line 2 of the SQL resets the dialect'],
  [`SET 'execution.state-recovery.path' = 's3://a/b'; ${FIRST}`, 'set restore to FlinkRestore.fromSnapshot'],
  [`SET 'execution.savepoint.path' = 's3://a/b'; ${FIRST}`, 'each update would rewind the job'],
  [`CREATE TABLE d AS SELECT 1; ${SECOND}`, 'it is not an INSERT'],
  [`USE CATALOG lake; ${FIRST}; USE other; ${SECOND}`, "the default database of 'lake'"],
  [`SET 'table.dml-sync' = 'true'; ${FIRST}; ${SECOND}`, 'one after another'],
  [`SET execution.runtime-mode = BATCH; ${FIRST}`, 'the runner only streams'],
  [`SOURCE tables.sql; ${FIRST}`, 'reads another file'],
])('refuses %s', (sql, message) => {
  expect(() => run(sql)).toThrow(message);
});

test('a setting between two INSERTs is taken if it changes no result, or is undone', () => {
  expect(run(`${FIRST}; SET pipeline.name = two; SET ${ZONE} = UTC; RESET '${ZONE}'; ${SECOND}`)).toEqual([
    "SET 'pipeline.name' = 'two'",
    asSet(FIRST, SECOND),
  ]);
});

test.each(['30 min', '1800000', 'PT30M', '0 s'])(
  "the script's checkpoint interval of %s is checked as the prop is",
  (interval) => {
    const { job, totals } = sqlJob(`SET 'execution.checkpointing.interval' = '${interval}'; ${FIRST}`);
    const options = {
      schema: 'x INT',
      delivery: Delivery.EXACTLY_ONCE,
      properties: { 'transaction.timeout.ms': '900000' },
    };
    expect(() => job.addSink('b', totals, options)).toThrow(/exactly-once sink 'b'/);
  },
);

describe('addKafkaTables()', () => {
  const table = (name: string, topic = name, { kind = '', brokers = 'one:9092' } = {}) =>
    `CREATE ${kind} TABLE ${name} (x INT) WITH ('connector' = 'kafka', 'topic' = '${topic}', 'properties.bootstrap.servers' = '${brokers}');`;
  const connected = (sql: string) => {
    const platform = sqlJob(sql);
    platform.job.addKafkaTables(platform.cluster);
    return platform;
  };

  test.each([
    [`${table('a')} ${table('c')} INSERT INTO b SELECT a.x FROM (a JOIN c ON a.x = c.x)`, ['a', 'c']],
    [`${table('a', 'temporary', { kind: 'TEMPORARY' })} ${table('a')} ${FIRST}`, ['temporary']],
    [`${table('old')} ALTER TABLE old RENAME TO a; ${FIRST}`, ['old']],
    [`${table('a')} ${table('x')} INSERT INTO b SELECT EXTRACT(DAY FROM x) FROM a`, ['a']],
  ])('grants the topics that %s reads', (sql, topics) => {
    const acls = aclsOf(connected(sql).stack).filter((acl) => acl.includes(' topic '));
    expect(acls.map((acl) => acl.split(' ').at(-1))).toEqual(topics);
  });

  test('tells of a script that copies a topic between two clusters', () => {
    const { job } = connected(`${table('a', 'orders')} ${table('b', 'orders', { brokers: 'two:9092' })} ${FIRST}`);
    expect(warningsAtSynthesis(job)).toEqual([expect.stringContaining("would copy the topic 'orders' into itself")]);
  });
});
