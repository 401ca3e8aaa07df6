/** @needs kafka aws flink-1.20 providers terraform kubernetes strimzi */
import { once } from 'node:events';
import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { Stack } from 'aws-cdk-lib';
import { TerraformStack } from 'cdktf';
import { Delivery, KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import { KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { NAMESPACE, volumeClaim } from '../../examples/kubernetes/supporting-objects';
import { Kubernetes } from './harness/kubernetes';
import { eventually } from './harness/tools/wait';
import { platform, propertiesOf } from './stacks';
import { expectToArrive, records, synthesise, synthesiseStack, use, useCloud } from './support';
import { someOf } from './variants';

const QUICK_DISCOVERY = { 'partition.discovery.interval.ms': '500' };

describe('a Managed Flink source over a prefix', () => {
  const cloud = useCloud();
  const admin = () => cloud.cluster('Platform').brokers.admin;
  let assembly: string;

  async function fill(topic: string, values: string[]) {
    await admin().createTopic(topic);
    await admin().write(topic, values);
  }

  beforeAll(async () => {
    assembly = synthesise((app) => {
      const { cluster, totals, job } = platform(app);
      cluster.addTopic('cdc.first');
      const relay = job(new Stack(app, 'Team'), { authentication: KafkaAuthentication.scram({ username: 'relay' }) });
      // The job's code reads the group Input0.
      const options = { groupId: 'relay', properties: QUICK_DISCOVERY, propertyLayout: { Input0: { '*': '*' } } };
      relay.addSource('Changes', cluster.topicsWithPrefix('cdc.'), options);
      relay.addSink('Output0', totals);
    });
    await cloud.cloudFormation.deploy(assembly, 'Platform');
    await admin().write('cdc.first', records(0, 10));
  });

  test('does not deploy without the rule for its group', async () => {
    const edit = (template: any) => {
      const acls = propertiesOf(template, 'Custom::MskAcls');
      acls.Rules = acls.Rules.filter((rule: string) => !rule.startsWith('Read Group'));
      propertiesOf(template, 'AWS::SSM::Parameter').Value = [acls.Principal, ...acls.Rules].join('\n');
    };
    await expect(cloud.whileJobFails(cloud.cloudFormation.deploy(assembly, 'Team', { edit }))).rejects.toThrow(
      'GroupAuthorizationException',
    );
  });

  test('picks up a topic that is made while it runs, and none that is one letter outside', async () => {
    await cloud.cloudFormation.deploy(assembly, 'Team');
    // The job that failed to deploy may have copied them too.
    const expectCopies = (count: number) =>
      eventually(async () => expect([...new Set(await admin().read('totals'))]).toEqual(records(0, count)));
    await expectCopies(10);
    await fill('cdcXoutside', ['outside']);
    await fill('cdc.later', records(10, 20));

    await expectCopies(20);
    expect(cloud.application('Team').failures).toEqual([]);
    expect(await admin().aclsOf('User:relay')).toEqual([
      'READ GROUP LITERAL relay',
      'READ TOPIC PREFIXED cdc.',
      'WRITE TOPIC LITERAL totals',
    ]);
  });

  test('is refused one letter outside the prefix, and inside it without its rule', async () => {
    const client = (await cloud.application('Team').client('Input0')).with({ 'enable.auto.commit': 'false' });
    expect(await client.topics()).toEqual(['cdc.first', 'cdc.later', 'totals']);
    await expect(client.read('cdcXoutside')).rejects.toThrow('TopicAuthorizationException');
    await expect(
      admin().without('User:relay', 'READ TOPIC PREFIXED cdc.', () => client.read('cdc.later')),
    ).rejects.toThrow('TopicAuthorizationException');
  });
});

describe('a Flink SQL job on Strimzi, from a prefix to a list, with POOLING', () => {
  const RULES = [
    'READ GROUP LITERAL router',
    'READ TOPIC LITERAL even',
    'READ TOPIC LITERAL odd',
    'READ TOPIC PREFIXED cdc.',
    'WRITE TOPIC LITERAL even',
    'WRITE TOPIC LITERAL odd',
    'WRITE TRANSACTIONAL_ID PREFIXED router-',
  ];
  const kubernetes = use(Kubernetes.start);
  const admin = () => kubernetes.strimzi.clusters.get('events')!.brokers.admin;
  const principal = () =>
    `User:${kubernetes.api.all('KafkaUser').find((it) => it.metadata.name !== 'ui')!.metadata.name}`;

  test('commits each record to the topic that it names, and finds a topic that is made later', async () => {
    const folder = synthesiseStack((app) => {
      const stack = new TerraformStack(app, 'Streams');
      new KubernetesProvider(stack, 'Kubernetes');
      const cluster = new k8s.StrimziCluster(stack, 'Kafka', {
        namespace: NAMESPACE,
        clusterName: 'events',
        kafkaVersion: k8s.KafkaVersion.V4_2_0,
        nodePools: [{ name: 'nodes', replicas: 1 }],
      });
      const [even, odd] = ['even', 'odd', 'cdc.first'].map((name) => cluster.addTopic(name));
      cluster
        .addUser('ui')
        .allow(KafkaPermissions.observer(), KafkaPermissions.onGroupPrefix('ui-', KafkaOperation.READ));
      const job = new k8s.FlinkSqlDeployment(stack, 'Router', {
        namespace: NAMESPACE,
        deploymentName: 'router',
        runner: k8s.SqlRunner.V0_4_0,
        sql: k8s.FlinkSql.fromInline(
          `INSERT INTO Routed SELECT line, IF(CAST(line AS INT) % 2 = 0, 'even', 'odd') FROM Changes`,
        ),
        stateStorage: k8s.StateStorage.fromVolumeClaim('state'),
        dependsOn: [volumeClaim(stack, 'state')],
        checkpointIntervalSeconds: 1,
      });
      const format = k8s.TableFormat.RAW;
      job.addSource('Changes', cluster.topicsWithPrefix('cdc.'), {
        schema: 'line STRING',
        format,
        groupId: 'router',
        properties: QUICK_DISCOVERY,
      });
      job.addSink('Routed', cluster.topicList([even, odd]), {
        schema: 'line STRING, `topic` STRING METADATA',
        format,
        delivery: Delivery.EXACTLY_ONCE,
        transactionalIdPrefix: 'router',
        poolTransactionalIds: true,
      });
      return stack;
    });
    await kubernetes.terraform.apply(folder);
    await admin().write('cdc.first', ['1', '2']);
    await expectToArrive(admin(), 'odd', ['1']);
    await admin().createTopic('cdc.later');
    await admin().write('cdc.later', ['3', '4']);

    await expectToArrive(admin(), 'odd', ['1', '3']);
    await expectToArrive(admin(), 'even', ['2', '4']);
    expect(await admin().aclsOf(principal())).toEqual(RULES);
  });

  test("gives a user's rules on the cluster and on all topics to the broker", async () => {
    expect(await admin().aclsOf('User:ui')).toEqual(
      expect.arrayContaining([
        'DESCRIBE CLUSTER LITERAL kafka-cluster',
        'DESCRIBE TOPIC LITERAL *',
        'READ GROUP PREFIXED ui-',
      ]),
    );
  });

  /** Starts the job anew, with records to route. */
  async function restart(values = ['5', '6']) {
    await kubernetes.flink.jobs.get('router')!.job.kill();
    await admin().write('cdc.first', values);
    return kubernetes.flink.start(kubernetes.api.all('FlinkDeployment')[0]);
  }

  // The two topics of the list have the same rules.
  const DISTINCT = RULES.filter((rule) => !/ (even|cdc\.)$/.test(rule));
  someOf(DISTINCT, (rule) => rule === 'READ TOPIC LITERAL odd')('fails without %s', async (rule) => {
    const { failure } = await admin().without(principal(), rule, async () => (await restart()).ended);
    expect(failure).toMatch(/(Topic|Group|TransactionalId)AuthorizationException/);
  });

  test('finds no topic to read without the rule for its prefix', async () => {
    await admin().without(principal(), 'READ TOPIC PREFIXED cdc.', async () => {
      const job = await restart(['7']);
      expect(await job.settled).toBeUndefined();
      // Had the job read the record, these would have committed it.
      for (let count = 0; count < 3; count++) await once(job.events, 'checkpoint');
      expect(await admin().read('odd')).not.toContain('7');
    });
    await eventually(async () => expect(await admin().read('odd')).toContain('7'));
  });
});
