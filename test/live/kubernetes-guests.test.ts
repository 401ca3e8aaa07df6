/** @needs kafka terraform kubernetes strimzi */
import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { TerraformResource, TerraformStack } from 'cdktf';
import { FlinkVersion } from 'secure-kafka-constructs';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { newJarJob, newSqlJob, newStack, objectOf } from '../support/kubernetes';
import { Kubernetes } from './harness/kubernetes';
import { synthesiseStack, use } from './support';
import { streamsStack } from './upgrades/kubernetes';

// A team's stack on a cluster that another app owns.

const kubernetes = use(Kubernetes.start);
const namespace = 'streams';
const topics = () => kubernetes.strimzi.clusters.get('events')!.brokers.admin.topics();
const identities = () => kubernetes.api.all().map(({ kind, metadata }) => `${kind} ${metadata.name} ${metadata.uid}`);

function applyTeam(build: (stack: TerraformStack, imported: () => k8s.IStrimziCluster) => unknown) {
  const folder = synthesiseStack((app) => {
    const stack = new TerraformStack(app, 'Team');
    new KubernetesProvider(stack, 'Kubernetes');
    let cluster: k8s.IStrimziCluster;
    build(stack, () => (cluster ??= k8s.StrimziCluster.fromClusterName(stack, 'Kafka', 'events', { namespace })));
    return stack;
  });
  return kubernetes.terraform.apply(folder);
}

function addJob(stack: TerraformStack, id: string, topic: k8s.IKafkaTopic, deletionProtection = true) {
  const job = new k8s.FlinkDeployment(stack, id, {
    ...{ namespace, image: 'example/relay:1', flinkVersion: FlinkVersion.V1_20, jarUri: 'local:///relay.jar' },
    ...{ deploymentName: 'relay', running: false, stateStorage: k8s.StateStorage.fromUri('s3://state/flink') },
    authentication: k8s.KafkaAuthentication.scram({ username: 'relay' }),
    deletionProtection,
  });
  job.addSource('In', topic, { groupId: 'relay' });
  return job;
}

beforeAll(async () => {
  await kubernetes.terraform.apply(streamsStack(() => undefined));
  await applyTeam((stack, cluster) => {
    addJob(stack, 'Old', cluster().addTopic('ledger', { adopt: true }));
    cluster().addUser('shop');
  });
});

test('a job and a user are renamed with nothing destroyed', async () => {
  const before = identities();
  const address = Object.keys(kubernetes.terraform.resources('Team')).find((it) =>
    /^kubernetes_manifest.Old_\w{8}$/.test(it),
  )!;
  await applyTeam((stack, cluster) => {
    const job = addJob(stack, 'New', cluster().addTopic('ledger', { adopt: true }));
    (job.node.defaultChild as TerraformResource).moveFromId(address);
    new k8s.StrimziUser(stack, 'Shop', { cluster: cluster(), username: 'shop' });
  });
  expect(identities()).toEqual(before);
});

test.each<[string, Parameters<typeof applyTeam>[0], string]>([
  ['the imported cluster', (_, cluster) => cluster().importTopic('ledger'), 'Instance cannot be destroyed'],
  ['nothing of the library', () => undefined, 'Provider configuration not present'],
])('its topic and its job are not removed from a stack that keeps only %s', async (_, build, refusal) => {
  const before = identities();
  const message = await applyTeam(build).catch((error) => error.message);
  for (const text of [refusal, 'before_removing_a_topic', 'before_removing_a_job']) expect(message).toContain(text);
  expect([identities(), await topics()]).toEqual([before, ['ledger']]);
});

test('once their protection is off, the stack can be emptied', async () => {
  await applyTeam((stack, cluster) =>
    addJob(stack, 'New', cluster().addTopic('ledger', { adopt: true, deletionProtection: false }), false),
  );
  await applyTeam(() => undefined);
  expect(
    kubernetes.api
      .all()
      .map(({ kind }) => kind)
      .sort(),
  ).toEqual(['Kafka', 'KafkaNodePool']);
});

test('an apply fails while Strimzi says that it has reverted a scale-down', async () => {
  const message = 'Reverting scale-down of KafkaNodePool nodes by changing number of replicas to 3';
  const conditions = [
    { type: 'Warning', status: 'True', reason: 'ScaleDownPreventionCheck', message },
    { type: 'Ready', status: 'True' },
  ];
  const path = `/apis/kafka.strimzi.io/v1/namespaces/${namespace}/kafkas/events/status`;
  await kubernetes.api.server.call('PATCH', path, { status: { conditions } });
  await expect(kubernetes.terraform.apply(streamsStack(() => undefined))).rejects.toThrow(/Reverting\s+scale-down/);
});

describe('in a namespace that enforces the Pod Security Standard restricted', () => {
  const call = (path: string, body: object) => kubernetes.api.server.call('POST', `/api/v1/namespaces${path}`, body);
  beforeAll(async () => {
    await call('', { metadata: { name: 'hardened', labels: { 'pod-security.kubernetes.io/enforce': 'restricted' } } });
    await call('/hardened/serviceaccounts', { metadata: { name: 'default' } });
  });

  const stateStorage = k8s.StateStorage.fromVolumeClaim('state');
  const podTemplate = { spec: { tolerations: [{ key: 'spot', operator: 'Exists' }], nodeSelector: { disk: 'ssd' } } };
  const SQL = "CREATE TABLE t (a INT) WITH ('connector' = 'jdbc', 'password' = '${DB}'); INSERT INTO t SELECT 1";
  const secretEnvironment = { DB: { secretName: 'db', key: 'word' } };

  describe.each<[string, (stack: TerraformStack, props: object) => unknown]>([
    ['a jar', newJarJob],
    ['SQL with an init container', (stack, props) => newSqlJob(stack, SQL, { ...props, secretEnvironment })],
  ])('the pod of %s', (_, addTo) => {
    function admit(podSecurity?: k8s.PodSecurity) {
      const stack = newStack();
      addTo(stack, { podSecurity, stateStorage, podTemplate });
      const { image, podTemplate: pod } = objectOf(stack, 'FlinkDeployment').spec;
      // Flink adds the image.
      const containers = pod.spec.containers.map((container: object) => ({ ...container, image }));
      const body = { metadata: { name: 'job' }, spec: { ...pod.spec, containers } };
      return call('/hardened/pods?dryRun=All&fieldValidation=Strict', body);
    }

    test('is refused without podSecurity', () => expect(admit()).rejects.toThrow('violates PodSecurity'));

    test.each(Object.values(k8s.PodSecurity))('is admitted with %s', async (podSecurity) => {
      expect((await admit(podSecurity)).spec.nodeSelector).toEqual({ disk: 'ssd' });
    });
  });
});
