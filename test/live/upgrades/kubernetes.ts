import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { TerraformStack, TerraformVariable } from 'cdktf';
import { Delivery, FlinkVersion } from 'secure-kafka-constructs';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { Kubernetes } from '../harness/kubernetes';
import { releasedLibrary } from '../releases';
import { expectToArrive, records, relayJar, synthesiseStack } from '../support';

export type Build = (stack: TerraformStack, cluster: k8s.StrimziCluster, namespace: string) => void;

export const STATELESS = { upgradeMode: k8s.UpgradeMode.STATELESS, checkpointIntervalSeconds: 1 };

/** A stack `Streams` with the library's defaults for the cluster `events`, and whatever `build` adds. */
export function streamsStack(build: Build, library = k8s): string {
  return synthesiseStack((app) => {
    const stack = new TerraformStack(app, 'Streams');
    new KubernetesProvider(stack, 'Kubernetes');
    // A token, so that one stands inside every address.
    const namespace = new TerraformVariable(stack, 'namespace', { default: 'streams' }).stringValue;
    const nodePools = [{ name: 'nodes', replicas: 1 }];
    const props = { namespace, clusterName: 'events', kafkaVersion: library.KafkaVersion.V4_2_0, nodePools };
    build(stack, new library.StrimziCluster(stack, 'Kafka', props), namespace);
    return stack;
  });
}

function relayStack(library: typeof k8s): string {
  return streamsStack((stack, cluster, namespace) => {
    const job = new library.FlinkDeployment(stack, 'Relay', {
      namespace,
      image: 'example/relay:1',
      flinkVersion: FlinkVersion.V1_20,
      jarUri: 'local:///opt/flink/usrlib/relay.jar',
      authentication: library.KafkaAuthentication.scram({ password: { secretName: 'own', key: 'word' } }),
      ...STATELESS,
    });
    job.addSource('Input0', cluster.addTopic('orders'));
    job.addSink('Output0', cluster.addTopic('Totals_EU'), { delivery: Delivery.AT_LEAST_ONCE });
  }, library);
}

/** Applies a job with a release's library, and then with today's. It leaves ten records in the topic `Totals_EU`. */
export function checkKubernetesUpgrade(kubernetes: Kubernetes, commit: string): void {
  const admin = () => kubernetes.strimzi.clusters.get('events')!.brokers.admin;

  test('a jar on Flink 1.20 moves records with its mounted property files and a password of our own', async () => {
    kubernetes.flink.images.set('example/relay:1', relayJar('FLINK-1_20'));
    kubernetes.api.putSecret('streams', 'own', { word: 'chosen-by-us' });
    await kubernetes.terraform.apply(relayStack(releasedLibrary(commit, 'kubernetes')));
    await admin().write('orders', records(0, 5));
    await expectToArrive(admin(), 'Totals_EU', records(0, 5));
  });

  test(`what the release ${commit} applied is updated to today's, with no object replaced and no spec changed`, async () => {
    const versions = () =>
      kubernetes.api.all().map(({ kind, metadata, data }) => [kind, metadata.uid, metadata.generation, data]);
    const before = versions();
    await kubernetes.terraform.apply(relayStack(k8s));
    expect(versions()).toEqual(before);
    expect(await kubernetes.terraform.changes('Streams')).toEqual([]);
    await admin().write('orders', records(5, 10));
    await expectToArrive(admin(), 'Totals_EU', records(0, 10));
  });
}
