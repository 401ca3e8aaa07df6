/** @needs kafka terraform kubernetes strimzi flink-1.20 release */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TerraformVariable } from 'cdktf';
import fc from 'fast-check';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { awkwardText } from '../support/awkward-text';
import { SEEDED } from '../support/owner';
import { Kubernetes } from './harness/kubernetes';
import { eventually } from './harness/tools/wait';
import { RELEASES } from './releases';
import { expectToArrive, records, use } from './support';
import { Build, checkKubernetesUpgrade, STATELESS, streamsStack } from './upgrades/kubernetes';

const kubernetes = use(Kubernetes.start);
const admin = () => kubernetes.strimzi.clusters.get('events')!.brokers.admin;
const apply = (build: Build, variables = {}) => kubernetes.terraform.apply(streamsStack(build), variables);

checkKubernetesUpgrade(kubernetes, RELEASES[0]);

test('by default, Terraform refuses to destroy the cluster, and a topic that is removed keeps its records', async () => {
  await expect(kubernetes.terraform.destroy('Streams')).rejects.toThrow('Instance cannot be destroyed');
  await apply((_, cluster) =>
    ['orders', 'Totals_EU'].forEach((name) => cluster.addTopic(name, { deletionProtection: false })),
  );
  await apply(() => undefined);
  expect(kubernetes.api.all().map(({ kind }) => kind)).toEqual(['KafkaNodePool', 'Kafka']);
  expect(await admin().read('Totals_EU')).toEqual(records(0, 10));
});

describe('awkward text comes whole through Terraform, Kubernetes, the runner, Flink and JAAS', () => {
  const texts = [...new Set(fc.sample(awkwardText, SEEDED))];
  // What has the form of a config provider's token is one, so it cannot stand in a client's properties.
  const names = texts.filter((text) => !/\$\{[^}]*:[^}]*\}/.test(text)).slice(0, 25);
  const byKey = (prefix: string, values: string[]) =>
    Object.fromEntries(values.map((text, index) => [`${prefix}${index}`, text]));
  const quoted = (text: string) => `'${text.replaceAll("'", "''")}'`;
  const tables = () =>
    JSON.parse(readFileSync(join(kubernetes.flink.jobs.get('texts')!.pod.root, 'tables.json'), 'utf8'));
  const [before, inside, after] = [0, 100, 200].map((start) => texts.slice(start, start + 40));

  test('as records that a statement set inserts', async () => {
    await apply(
      (stack, cluster, namespace) => {
        const values = (part: string[]) =>
          `VALUES ${part.map((text) => `(CAST(${quoted(text)} AS STRING))`).join(', ')}`;
        const mixed = inside.map(
          (_, index) => before[index] + new TerraformVariable(stack, `v${index}`, {}).stringValue + after[index],
        );
        const job = new k8s.FlinkSqlDeployment(stack, 'Texts', {
          namespace,
          deploymentName: 'texts',
          runner: k8s.SqlRunner.V0_4_0,
          sql: k8s.FlinkSql.fromInline(`
            set 'pipeline.name'='it''s; named'; -- a comment; with 'a quote
            BEGIN STATEMENT SET;
              INSERT INTO Texts ${values(before)};
              INSERT INTO Latest SELECT id, CASE WHEN COUNT(*) > 1 THEN 'many' END FROM (VALUES (7), (7)) AS t(id) GROUP BY id;
            END`),
          environment: { ...byKey('PLAIN', texts), ...byKey('MIXED', mixed) },
          ...STATELESS,
        });
        job.addSink('Texts', cluster.addTopic('texts'), { schema: 'line STRING', format: k8s.TableFormat.RAW });
        job.addSink('Latest', cluster.addTopic('latest'), {
          schema: 'id INT, size STRING',
          keyColumns: ['id'],
          upsert: true,
        });
        const connectorOptions = { ...byKey('plain', texts), ...byKey('mixed', mixed) };
        job.addSource('Unused', cluster.importTopic('texts'), { schema: 'line STRING', connectorOptions });
        for (const [index, username] of names.entries()) {
          const other = new k8s.ExternalKafkaCluster(stack, `Other${index}`, { bootstrapBrokers: 'localhost:9' });
          const authentication = k8s.KafkaAuthentication.plain({
            username,
            password: { secretName: 'own', key: 'word' },
          });
          job.addSource(`Other${index}`, other.importTopic('unused'), { schema: 'line STRING', authentication });
        }
      },
      byKey('v', inside),
    );
    expect((await kubernetes.flink.jobs.get('texts')!.job.settled)?.failure).toBeUndefined();
    await expectToArrive(admin(), 'texts', [...before].sort());
    await eventually(async () => expect(await admin().read('latest')).toContain('{"id":7,"size":"many"}'));
  });

  const mixed = inside.map((text, index) => before[index] + text + after[index]);

  test("as variables and as a table's options, around the values of tokens too", () => {
    expect(kubernetes.flink.jobs.get('texts')!.pod.env).toMatchObject({
      ...byKey('PLAIN', texts),
      ...byKey('MIXED', mixed),
    });
    expect(tables().Unused).toMatchObject({ ...byKey('plain', texts), ...byKey('mixed', mixed) });
  });

  test('as user names', () => {
    expect(names.map((_, index) => tables()[`Other${index}`].jaas.username)).toEqual(names);
  });
});
