import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { FlinkSqlDeploymentProps, SqlRunner, TableFormat } from 'secure-kafka-constructs/kubernetes';
import { secretCheckCommand } from '../../../lib/kubernetes/sql/secret-check';
import { objectOf, podOf, SECRET, sqlJob, statementsOf, tableIn, warningsAtSynthesis } from '../../support/kubernetes';
import { SEEDED } from '../../support/owner';

const COPY = 'INSERT INTO b SELECT * FROM a';
const REFERENCE = '{{secret:streams/own/word}}';
const table = (options: string) => `CREATE TABLE b (id INT) WITH ('connector' = 'jdbc', ${options}); ${COPY}`;
const withSecret = (sql: string, props: Partial<FlinkSqlDeploymentProps> = {}) =>
  sqlJob(sql, {
    runner: SqlRunner.of('own:1', SqlRunner.V0_4_0.flinkVersion),
    secretEnvironment: { PW: SECRET, OTHER: { secretName: 'other', key: 'word' } },
    environment: { HOST: "d'b" },
    ...props,
  });

test.each(['${env:PW}', '${PW}'])('%s is read by the runner, which may get that Secret and no other', (variable) => {
  const { stack, job } = withSecret(table(`'password' = '${variable}', 'url' = 'jdbc:\${HOST}'`));
  expect(tableIn(stack, 'b')).toMatchObject({ password: REFERENCE, url: "jdbc:d'b" });
  expect(objectOf(stack, 'Role').rules.filter(({ resources }: any) => resources.includes('secrets'))).toEqual([
    { apiGroups: [''], resources: ['secrets'], resourceNames: ['own'], verbs: ['get'] },
  ]);
  expect(podOf(stack).initContainers[0].env.map(({ name }: any) => name)).toEqual(['PW']);
  expect(warningsAtSynthesis(job)).toEqual([]);
});

test('a job that reads none has no such right, and no further container', () => {
  const { stack } = withSecret(COPY);
  expect(JSON.stringify(objectOf(stack, 'Role'))).not.toContain('secrets');
  expect(podOf(stack).initContainers).toBeUndefined();
});

test("a derived table's schema registry gets its password that way too", () => {
  const { stack, job, orders } = withSecret(COPY);
  const format = TableFormat.avroConfluent('http://registry', { 'basic-auth.user-info': 'me:${env:PW}' });
  job.addSource('a', orders, { schema: 'id INT', format });
  expect(tableIn(stack, 'a')['value.avro-confluent.basic-auth.user-info']).toBe(`me:${REFERENCE}`);
});

test("what Kafka's own provider resolves, and text in a query, stay as they are", () => {
  const sql = table("'properties.config.providers' = 'env', 'properties.ssl.key.password' = '${env:PW}'");
  expect(statementsOf(withSecret(`${sql} WHERE c = '\${env:PW}'`).stack).join()).not.toContain('{{secret');
});

test.each([
  [table("'password' = '${env:MISSING}'"), "Name its Secret under 'MISSING' in secretEnvironment"],
  [table("'password' = 'hunter2'"), "Write '${env:NAME}' in its place"],
  [
    table("'url' = 'jdbc:postgresql://db/shop?password=${env:PW}'"),
    'Flink prints in its errors, and would hold a password',
  ],
  [
    table("'avro-confluent.properties.basic.auth.user.info' = 'me:${env:PW}'"),
    "Use the format's 'basic-auth.user-info'",
  ],
  [`${COPY} /*+ OPTIONS('password' = '\${env:PW}') */`, 'where Flink prints it'],
  [`CREATE CATALOG c WITH ('type' = 'hive', 'password' = '\${PW}'); ${COPY}`, 'where Flink prints it'],
  [`CREATE DATABASE d WITH ('password' = '\${PW}'); ${COPY}`, 'where Flink prints it'],
  [`SET 's3.secret-key' = '\${env:PW}'; ${COPY}`, 'the runner reads no Secret'],
])('refuses %s', (sql, message) => {
  expect(() => statementsOf(withSecret(sql).stack)).toThrow(message);
});

test.each([
  [table("'username' = '${env:PW}'"), {}, 'Flink prints in its errors'],
  [table("'url' = '${DB_URL}'"), {}, 'nothing would fill in'],
  [`USE CATALOG lake; ${table("'password' = '${PW}'")}`, {}, 'stored in its catalog, with its secret'],
  [table("'password' = '${PW}'"), { serviceAccountName: 'flink' }, "needs permission to get the Secrets 'own'"],
])('warns of %s', (sql, props, message) => {
  expect(warningsAtSynthesis(withSecret(sql, props).job)).toEqual([expect.stringContaining(message)]);
});

test('the check before Flink starts passes exactly the values that are escaped, and prints none', () => {
  const [program, ...args] = secretCheckCommand(['PW']);
  const escaped = (text: string) => text.replace(/[\\$]/g, '\\$&').replaceAll("'", "''");
  const text = fc.string({ unit: fc.constantFrom(...`'\\$"; \n*é`), maxLength: 4 });
  fc.assert(
    fc.property(text, fc.boolean(), (raw, escapes) => {
      const value = `Pa55${escapes ? escaped(raw) : raw}`;
      const { status, stderr } = spawnSync(program, args, { env: { ...process.env, PW: value }, encoding: 'utf8' });
      expect(status === 0).toBe(escaped(value.replace(/\\(.)|'(')/gs, '$1$2')) === value);
      expect(stderr).not.toContain('Pa55');
    }),
    { ...SEEDED, numRuns: 80 },
  );
});

test('an option with thousands of variables takes no time to speak of', () => {
  const before = process.cpuUsage();
  const { stack } = withSecret(table(`'token' = '${'${PW}'.repeat(2400)}'`));
  expect(statementsOf(stack).join().split('{{secret:')).toHaveLength(2401);
  expect(process.cpuUsage(before).user).toBeLessThan(2e6);
});
