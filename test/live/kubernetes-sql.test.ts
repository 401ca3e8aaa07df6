/** @needs kafka terraform kubernetes strimzi postgres */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { TerraformResource, TerraformStack } from 'cdktf';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { object } from '../../examples/kubernetes/supporting-objects';
import { Kubernetes } from './harness/kubernetes';
import { startPostgres } from './harness/tools/postgres';
import { eventually } from './harness/tools/wait';
import { expectToArrive, synthesiseStack, use } from './support';

const kubernetes = use(Kubernetes.start);
const admin = () => kubernetes.strimzi.clusters.get('events')!.brokers.admin;
const namespace = 'flink';
const PASSWORD = `s3"cr;et{{Pa55}}'$1\\x`;
let postgres: Awaited<ReturnType<typeof startPostgres>>;

beforeAll(async () => {
  kubernetes.terraform.savesPlans = true;
  postgres = await startPostgres(kubernetes.workspace, PASSWORD);
  postgres.query('CREATE TABLE totals (customer TEXT PRIMARY KEY, total INT)');
  kubernetes.api.putSecret(namespace, 'shop', { password: PASSWORD });
  kubernetes.api.putSecret(namespace, 'other', { password: 'not-for-the-job' });
});

// As someone wrote it for Flink's SQL client and a broker on their laptop.
const script = ({ where = '', copy = true }) => `
  SET parallelism.default = 1;
  CREATE DATABASE IF NOT EXISTS shop;
  USE shop;
  CREATE TABLE orders (customer STRING, price INT) WITH (
    'connector' = 'kafka',
    'topic' = 'orders',
    'properties.bootstrap.servers' = '<brokers>',
    'properties.security.protocol' = 'SASL_PLAINTEXT',
    'properties.sasl.jaas.config' = 'org.apache.kafka.common.security.plain.PlainLoginModule required username="a" password="b";',
    'properties.group.id' = 'totals',
    'format' = 'csv',
    'csv.field-delimiter' = ';'
  );
  CREATE TABLE copies WITH ('topic' = 'copies', 'sink.delivery-guarantee' = 'exactly-once') LIKE orders;
  CREATE TABLE totals (customer STRING, total INT, PRIMARY KEY (customer) NOT ENFORCED) WITH (
    'connector' = 'jdbc', 'url' = '${postgres.url}', 'table-name' = 'totals',
    'username' = 'shop', 'password' = '\${env:DB_PASSWORD}'
  );
  SELECT * FROM orders;
  INSERT INTO totals SELECT customer, SUM(price) FROM orders ${where} GROUP BY customer;
  INSERT INTO names SELECT customer FROM orders;
  ${copy ? 'INSERT INTO copies SELECT * FROM orders;' : ''}`;

function apply(sql: Parameters<typeof script>[0], props: Partial<k8s.FlinkSqlDeploymentProps> = {}, timeout?: string) {
  const folder = synthesiseStack((app) => {
    const stack = new TerraformStack(app, 'Shop');
    new KubernetesProvider(stack, 'Kubernetes');
    const cluster = new k8s.StrimziCluster(stack, 'Kafka', {
      ...{ namespace, clusterName: 'events', kafkaVersion: k8s.KafkaVersion.V4_2_0 },
      nodePools: [{ name: 'nodes', replicas: 1 }],
    });
    const spec = { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Gi' } } };
    const job = new k8s.FlinkSqlDeployment(stack, 'Totals', {
      ...{ namespace, deploymentName: 'totals', runner: k8s.SqlRunner.V0_4_0, checkpointIntervalSeconds: 1 },
      sql: k8s.FlinkSql.fromInline(script(sql)),
      secretEnvironment: { DB_PASSWORD: { secretName: 'shop', key: 'password' } },
      stateStorage: k8s.StateStorage.fromVolumeClaim('state'),
      dependsOn: [object(stack, 'v1 PersistentVolumeClaim', 'state', { spec })],
      ...props,
    });
    job.addSink('names', cluster.addTopic('names'), { schema: 'customer STRING', format: k8s.TableFormat.RAW });
    job.addKafkaTables(cluster);
    for (const name of ['orders', 'copies']) cluster.addTopic(name);
    if (timeout) (job.node.defaultChild as TerraformResource).addOverride('timeouts.create', timeout);
    return stack;
  });
  return kubernetes.terraform.apply(folder);
}

const expectTotals = (...rows: string[]) =>
  eventually(() => expect(postgres.query('SELECT * FROM totals ORDER BY customer')).toEqual(rows));
const acls = async () => (await admin().acls()).map((acl) => acl.replace(/.* ALLOW /, '').replace(/ Shop-.*/, ''));

test('a password that the runner would misread stops the pod, and the first apply fails', async () => {
  await expect(apply({}, {}, '3s')).rejects.toThrow('timed out');
  const error = () => kubernetes.api.all('FlinkDeployment')[0].status.error;
  await eventually(() => expect(error()).toBeDefined());
  expect(error()).toContain(`Write ' as '', $ as \\$ and \\ as \\\\.`);
});

test("the corrected apply goes through, and the script's own tables move records over SCRAM and into PostgreSQL", async () => {
  kubernetes.api.secret(namespace, 'shop').password = PASSWORD.replace(/[\\$]/g, '\\$&').replaceAll("'", "''");
  await apply({}, { restartNonce: 1 });
  await admin().write('orders', ['ann;2', 'bob;5', 'ann;3']);

  await expectTotals('ann|5', 'bob|5');
  await expectToArrive(admin(), 'copies', ['ann;2', 'ann;3', 'bob;5']);
  await expectToArrive(admin(), 'names', ['ann', 'ann', 'bob']);
  expect(await acls()).toEqual([
    'READ GROUP LITERAL totals',
    'READ TOPIC LITERAL orders',
    'WRITE TOPIC LITERAL copies',
    'WRITE TOPIC LITERAL names',
    'WRITE TRANSACTIONAL_ID PREFIXED',
  ]);
  const { serviceAccount } = kubernetes.api.all('FlinkDeployment')[0].spec;
  expect(await kubernetes.api.server.mayRead(namespace, serviceAccount, 'other')).toBe(false);
});

test('Terraform refuses to rename the job, and to take a sink away before the savepoint', async () => {
  await expect(apply({}, { deploymentName: 'renamed' })).rejects.toThrow(/before_removing_a_job\["Totals/);
  await expect(apply({ copy: false })).rejects.toThrow(/permission to write copies, Shop-.* Set deferAclRevocation/);
  expect(await acls()).toContain('WRITE TOPIC LITERAL copies');
});

const changed = { where: 'WHERE price < 100', copy: false };
let savepoint: string;

test('a job that cannot restore its state fails the apply, and has taken its savepoint with all its ACLs', async () => {
  await expect(apply(changed, { deferAclRevocation: true })).rejects.toThrow(
    /FlinkDeployment totals is not ready: it is FAILED.*Cannot map checkpoint\/savepoint state/,
  );
  savepoint = kubernetes.flink.jobs.get('totals')!.savepoint!;
  expect(await acls()).toContain('WRITE TOPIC LITERAL copies');
});

test("with no restore it starts afresh from its group's offsets, and the next apply revokes the ACLs", async () => {
  await apply(changed, { deferAclRevocation: true, restore: k8s.FlinkRestore.NONE });
  await admin().write('orders', ['bob;1', 'cy;500']);
  await eventually(async () => expect(await admin().read('names')).toContain('cy'));
  expect(postgres.query("SELECT * FROM totals WHERE customer = 'cy'")).toEqual([]);
  expect(await acls()).toEqual(['READ GROUP LITERAL totals', 'READ TOPIC LITERAL orders', 'WRITE TOPIC LITERAL names']);
});

test('the old script goes back to its savepoint', async () => {
  await apply({}, { restore: k8s.FlinkRestore.fromSnapshot(savepoint) });
  await expectTotals('ann|5', 'bob|6', 'cy|500');
  expect(await kubernetes.terraform.changes('Shop')).toEqual([]);
});

test('the password is in no object, plan, state or log', async () => {
  const { logs } = kubernetes.workspace;
  const texts = [
    JSON.stringify(kubernetes.api.all()),
    await kubernetes.terraform.plan('Shop'),
    kubernetes.terraform.state('Shop'),
    ...readdirSync(logs).map((name) => readFileSync(join(logs, name), 'utf8')),
  ];
  expect(texts.join()).toContain('Executing:\nCREATE TABLE totals');
  expect(texts.filter((text) => text.includes('Pa55'))).toHaveLength(0);
});
