/** @needs sql-judge */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { jdkTool } from '../../lib/rehearsal/machine/tools';
import { QUICK_JVM } from '../../lib/rehearsal/machine/workspace';
import { tempFile } from '../support/files';
import { aclsOf, sqlJob, statementsOf } from '../support/kubernetes';
import { sqlJudgeClasspath } from './harness/tools/software';

// Flink's planner compiles each script as it was written, and as the library has rewritten it. The plans have to agree.

const table = (name: string, topic: string, kind = '') =>
  `CREATE ${kind}TABLE ${name} (a STRING) WITH ('connector' = 'kafka', 'topic' = '${topic}', 'format' = 'csv', 'properties.bootstrap.servers' = 'b:1', 'scan.startup.mode' = 'earliest-offset')`;
const ZONE = 'table.local-time-zone';

const OPENING = [
  'CREATE DATABASE eu',
  "CREATE CATALOG lake WITH ('type' = 'generic_in_memory', 'default-database' = 'raw')",
  ...['default_catalog.default_database', 'default_catalog.eu', 'lake.`raw`'].flatMap((place, index) => [
    ...['a', 'b', 'c', 'sink'].map((name) => table(`${place}.${name}`, `${name}-${index}`)),
    `CREATE VIEW ${place}.v AS SELECT * FROM ${place}.c`,
    `CREATE FUNCTION ${place}.mark AS 'harness.SqlJudge$${index === 1 ? 'Two' : 'One'}'`,
  ]),
];
const BETWEEN = [
  ...[`SET '${ZONE}' = 'Asia/Shanghai'`, `SET '${ZONE}' = 'America/Lima'`, `RESET '${ZONE}'`, 'RESET'],
  ...["SET 'table.exec.state.ttl' = '1 h'", "SET 'pipeline.name' = 'mine'"],
  ...['USE eu', 'USE lake.`raw`', 'USE default_catalog.default_database'],
  ...['a', 'c', 'sink'].map((name) => table(`IF NOT EXISTS ${name}`, `temporary-${name}`, 'TEMPORARY ')),
  `DROP TEMPORARY TABLE IF EXISTS a`,
  `${table('IF NOT EXISTS d', 'temporary-d', 'TEMPORARY ')};${table('IF NOT EXISTS d', 'd')};CREATE TEMPORARY VIEW IF NOT EXISTS v AS SELECT * FROM d`,
  'CREATE TEMPORARY VIEW IF NOT EXISTS v AS SELECT * FROM b',
  'ALTER VIEW v AS SELECT * FROM b',
  'ALTER TABLE b RENAME TO x;ALTER TABLE c RENAME TO b;ALTER TABLE x RENAME TO c',
  "ALTER TABLE b SET ('topic' = 'altered')",
  "CREATE TEMPORARY SYSTEM FUNCTION IF NOT EXISTS mark AS 'harness.SqlJudge$Two'",
  'CREATE VIEW IF NOT EXISTS unused AS SELECT 1 AS one',
];
const INSERTS = [
  'SELECT * FROM a',
  'SELECT * FROM v',
  'SELECT CAST(TO_TIMESTAMP_LTZ(0, 3) AS STRING) FROM b',
  "SELECT mark('x') FROM a",
  'SELECT a.a FROM (a JOIN b ON a.a = b.a)',
  'SELECT x.a FROM ((SELECT * FROM c) x JOIN b ON x.a = b.a), v WHERE v.a = x.a',
  'SELECT TRIM(BOTH FROM a) FROM b WHERE a IS DISTINCT FROM a || a',
  'WITH a (z) AS (SELECT * FROM c) SELECT z FROM a',
].map((query) => `INSERT INTO sink ${query}`);

const round = fc.tuple(fc.array(fc.constantFrom(...BETWEEN), { maxLength: 2 }), fc.constantFrom(...INSERTS));
const scripts = fc
  .sample(fc.array(round, { minLength: 1, maxLength: 3 }), { seed: 27, numRuns: 90 })
  .map((rounds) => rounds.flat(2).flatMap((text) => text.split(';')));

function rewritten(script: string[]) {
  try {
    const { stack, job, cluster } = sqlJob([...OPENING, ...script].join(';\n'));
    job.addKafkaTables(cluster);
    return { statements: statementsOf(stack), acls: aclsOf(stack).filter((acl) => acl.includes(' topic ')) };
  } catch (error: any) {
    expect(error.message).toMatch(/at line \d+ of the SQL cannot be joined/);
    return undefined;
  }
}

function judge(all: string[][]): { plans?: string[]; error?: string }[] {
  const [input, output] = [tempFile('scripts.json', JSON.stringify(all)), tempFile('plans.json', '')];
  const args = [...QUICK_JVM, '-Duser.timezone=UTC', '-cp', sqlJudgeClasspath(), 'harness.SqlJudge', input, output];
  execFileSync(jdkTool('java'), args, { stdio: 'ignore' });
  return JSON.parse(readFileSync(output, 'utf8'));
}

/** A plan has no options of a temporary table, so those have their topics by their names. */
const topicOf = ({ identifier, resolvedTable }: any) =>
  resolvedTable?.options.topic ?? `temporary-${identifier.split('`').at(-2)}`;

/** A plan's nodes, with each table as its topic. */
function meaningOf(plan: string): any[] {
  return JSON.parse(plan).nodes.map(({ type, description, state, scanTableSource, dynamicTableSink }: any) => ({
    ...{ type, description, state },
    reads: scanTableSource && topicOf(scanTableSource.table),
    writes: dynamicTableSink && topicOf(dynamicTableSink.table),
  }));
}

test('a rewritten script means what the original meant and is granted its very topics, or is refused with its line', () => {
  const accepted = scripts.flatMap((script) => [rewritten(script) ?? []].flat().map((ours) => ({ script, ...ours })));
  const results = judge(accepted.flatMap(({ script, statements }) => [[...OPENING, ...script], statements]));
  let compared = 0;
  for (const [index, { script, acls }] of accepted.entries()) {
    const [original, ours] = results.slice(2 * index);
    if (original.error) continue;
    compared++;
    const meaning = original.plans!.map(meaningOf);
    const used = meaning
      .flat()
      .flatMap(({ reads, writes }) => (reads ? `Read ${reads}` : writes ? `Write ${writes}` : []));
    const granted = acls.flatMap((acl) => acl.match(/Read|Write/g)!.map((it) => `${it} ${acl.split(' ').at(-1)}`));
    expect({ script, error: ours.error, meaning: ours.plans?.map(meaningOf), granted: granted.sort() }).toEqual({
      script,
      meaning,
      granted: [...new Set(used)].sort(),
    });
  }
  expect(compared).toBeGreaterThan(50);
  expect(scripts.length - accepted.length).toBeGreaterThan(10);
});
