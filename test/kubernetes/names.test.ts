import { TerraformResource } from 'cdktf';
import { KafkaAuthentication, StrimziUser } from 'secure-kafka-constructs/kubernetes';
import { newJarJob, newStrimzi, resourcesOf, strimzi, warningsAtSynthesis } from '../support/kubernetes';

test('two objects of one name in a namespace are refused', () => {
  const { stack, cluster } = strimzi();
  newJarJob(stack, { deploymentName: 'totals' });
  newJarJob(stack, { deploymentName: 'totals', namespace: 'other' }, 'Elsewhere');
  expect(() => newJarJob(stack, { deploymentName: 'totals' }, 'Twin')).toThrow(
    /Streams\/Twin: the FlinkDeployment 'totals' is already declared by Streams\/Totals.*deploymentName/,
  );
  cluster.addUser('shop');
  expect(() => newStrimzi(stack, { clusterName: 'second' }, 'Second').addUser('shop')).toThrow(
    /KafkaUser 'shop'.*username/,
  );
});

test('a renamed job or user keeps the address of all but the object that moveFromId() moves', () => {
  const [before, after] = ['Old', 'New'].map((id) => {
    const { stack, cluster, orders } = strimzi();
    const authentication = KafkaAuthentication.scram({ username: 'totals' });
    newJarJob(stack, { deploymentName: 'totals', authentication }, id).addSource('In', orders);
    if (id === 'Old') cluster.addUser('shop');
    else new StrimziUser(stack, 'Shop', { cluster, username: 'shop' });
    return resourcesOf(stack);
  });
  const moved = after.filter(({ address }) => !before.some((old) => old.address === address));
  expect(moved.map(({ manifest }) => manifest.kind)).toEqual(['FlinkDeployment']);
});

test('a moved job is told which names come from its path', () => {
  const { stack, orders } = strimzi();
  const job = newJarJob(stack, { deploymentName: 'totals' });
  job.addSource('In', orders);
  (job.node.defaultChild as TerraformResource).moveFromId('kubernetes_manifest.Old_1A2B3C4D');
  expect(warningsAtSynthesis(job)).toEqual([expect.stringContaining("the groupId of 'In', the username")]);
});
