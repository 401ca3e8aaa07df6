/** @needs kafka aws flink-1.20 providers terraform aws-provider kubernetes release */
import { readFileSync } from 'node:fs';
import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { Delivery, FlinkVersion } from 'secure-kafka-constructs';
import { MskCluster, MskTopicOptions } from 'secure-kafka-constructs/aws-terraform';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { ScramStack } from '../../examples/terraform/scram-stack';
import { trustBrokers } from '../../lib/rehearsal/machine/certificates';
import { arn } from './harness/aws/account';
import { Kubernetes } from './harness/kubernetes';
import { AwsProvider } from './harness/terraform/aws-provider';
import { eventually } from './harness/tools/wait';
import { RELEASES } from './releases';
import { checkScramExample } from './scram-checks';
import { completed, expectToArrive, records, relayJar, synthesiseStack, use, useCloud } from './support';
import { expectTerraformUpgrade, VARIABLES } from './upgrades/terraform';

const cloud = useCloud({ withAllBrokers: true });
const kubernetes = use(async () => Kubernetes.start(await AwsProvider.start(cloud)));
const inventoried = () => [...cloud.platform.inventory].map(({ id }) => id);
let existing: string[];
const brokers = () => [...cloud.msk.clusters.values()][0].brokers.admin;

function apply(generation = 1, more?: (cluster: MskCluster, stack: ScramStack) => unknown) {
  const folder = synthesiseStack((app) => {
    const stack = new ScramStack(app, 'Scram', generation);
    more?.(stack.node.findChild('Kafka') as MskCluster, stack);
    return stack;
  });
  return kubernetes.terraform.apply(folder, VARIABLES);
}

const putJar = (path: string) => cloud.platform.moto.putObject('jars', 'relay.jar', readFileSync(path));

test(`what the release ${RELEASES[0]} applied is upgraded to today's, with nothing replaced or restarted`, async () => {
  existing = inventoried();
  await expectTerraformUpgrade(cloud, kubernetes.terraform, RELEASES[0]);
});

const deployed = checkScramExample(cloud, async () => {
  await putJar(completed(relayJar('FLINK-1_20')));
  return apply();
});

test('a second plan is empty', async () => {
  expect(await kubernetes.terraform.changes('Scram')).toEqual([]);
});

test('a rotation moves the job to its new user before the old one goes', async () => {
  const { job, shop } = deployed;
  kubernetes.terraform.savesPlans = true;
  await apply(2).finally(() => (kubernetes.terraform.savesPlans = false));
  await shop.write('orders', records(1000, 1010));
  await expectToArrive(shop, 'totals', records(0, 1010));
  expect(job.operations.map(({ status }) => status)).toEqual(Array(3).fill('SUCCESSFUL'));
  expect(job.failures).toEqual([]);
  const principals = new Set((await brokers().acls()).map((acl) => acl.split(' ')[0]));
  expect([...principals]).toEqual([expect.stringMatching(/\.g2$/), 'User:shop']);
});

test('no password is in the plan or the state', async () => {
  const text = kubernetes.terraform.state('Scram') + (await kubernetes.terraform.plan('Scram'));
  for (const secret of [deployed.outputs.ShopSecret, deployed.job.group('Input0')['credentials.secret']]) {
    const { password } = await cloud.secret(secret);
    expect(password).toMatch(/^[a-zA-Z0-9]{48}$/);
    expect(text).toContain(secret);
    expect(text).not.toContain(password);
  }
});

test('a topic grows and loses a setting, cannot shrink, and is deleted only if it says so', async () => {
  const withTopics = (options: MskTopicOptions) =>
    apply(2, (cluster) => [cluster.addTopic('kept', options), cluster.addTopic('dropped', { keepData: false })]);
  await withTopics({ partitions: 1, config: { 'retention.ms': '60000' } });
  await withTopics({ partitions: 2 });
  expect(await brokers().topic('kept')).toEqual({ partitions: 2, replicationFactor: 2, config: {} });
  await expect(withTopics({ partitions: 1 })).rejects.toThrow(/cannot\s+shrink/);
  await apply(2);
  await eventually(async () => expect(await brokers().topics()).toEqual(['kept', 'orders', 'totals']));
});

test("a job on Kubernetes reads and writes with IAM, as its service account's role", async () => {
  const oidcProviderArn = arn('iam', 'oidc-provider/eks.example.com/id/1');
  kubernetes.flink.images.set('example/relay:1', completed(relayJar('FLINK-1_20'), '--only', 'iam'));
  kubernetes.flink.identityOf = ({ metadata }: any) => {
    const claims = {
      'eks.example.com/id/1:sub': `system:serviceaccount:${metadata.namespace}:${metadata.name}`,
      'eks.example.com/id/1:aud': 'sts.amazonaws.com',
    };
    const { iam, gateway } = cloud.platform;
    const session = iam.assume(metadata.annotations['eks.amazonaws.com/role-arn'], oidcProviderArn, undefined, claims);
    return { env: gateway.environment(session), jvmOptions: trustBrokers() };
  };
  await apply(2, (cluster, stack) => {
    new KubernetesProvider(stack, 'Kubernetes');
    const job = new k8s.FlinkDeployment(stack, 'Pods', {
      namespace: 'streams',
      image: 'example/relay:1',
      flinkVersion: FlinkVersion.V1_20,
      jarUri: 'local:///relay.jar',
      upgradeMode: k8s.UpgradeMode.STATELESS,
      checkpointIntervalSeconds: 1,
      authentication: k8s.KafkaAuthentication.iam({ oidcProviderArn }),
    });
    job.addSource('Input0', cluster.importTopic('totals'));
    job.addSink('Output0', cluster.addTopic('copies'), { delivery: Delivery.AT_LEAST_ONCE });
  });
  await expectToArrive(brokers(), 'copies', records(0, 1010));
});

test('is destroyed with nothing left', async () => {
  await kubernetes.terraform.destroy('Scram');
  expect(inventoried()).toEqual(existing);
});
