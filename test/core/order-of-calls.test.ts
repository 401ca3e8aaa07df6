import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Delivery, KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as terraform from 'secure-kafka-constructs/aws-terraform';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { SEEDED } from '../support/owner';
import { AnyPlatform, PLATFORMS } from '../support/platforms';
import { folderOf } from '../support/synthesis';
import { filesIn } from '../support/yarn';

type Call = (platform: AnyPlatform, jobs: any[]) => unknown;

const describing = (prefix: string) => KafkaPermissions.onTopicPrefix(prefix, KafkaOperation.DESCRIBE);

/** The job `Totals` has the cluster's default authentication, and the sink of `Audit` chooses another. */
const common = (authentication?: object): Call[] => [
  ({ orders }, [job]) => job.addSource('In', orders),
  ({ cluster }, [job]) => job.addSource('Late', cluster.topicsWithPrefix('late.')),
  ({ totals }, [job]) => job.addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE }),
  ({ cluster }, [job]) => job.allow(cluster, describing('a.')),
  ({ totals }, [, audit]) => audit.addSink('Out', totals, { authentication }),
  ({ cluster }, [, audit]) => audit.allow(cluster, describing('b.')),
  ({ cluster }) => cluster.addTopic('late.orders'),
];
const ON_AWS: Call[] = [
  (_, [job]) => job.addPropertyGroup('Own', { key: 'value' }),
  (_, [job]) => job.addMonitoring(),
  (_, [job]) => job.outputProperties(),
  (_, [job]) => job.addSchemaRegistry('Registry', { registryName: 'events' }),
  ({ cluster, orders }) => cluster.addUser('shop').allowWrite(orders),
];

const jsonIn = (folder: string, file: string) => JSON.parse(readFileSync(join(folder, file), 'utf8'));

// Terraform takes its `moved` blocks in any order, and so does `explain` its notes.
function configurationIn(folder: string) {
  const { moved = [], ...others } = jsonIn(folder, 'stacks/Streams/cdk.tf.json');
  return { ...others, moved: moved.map((move: object) => JSON.stringify(move)).sort() };
}
const bundlesIn = (folder: string) => ({ ...filesIn(folder), 'secure-kafka.json': undefined });

const CASES: Record<string, { calls: Call[]; read: (folder: string) => unknown; cluster?: object }> = {
  cdk: {
    calls: [
      ...common(cdk.KafkaAuthentication.iam()),
      ...ON_AWS,
      // Python and Java read each field of a grant's result at once.
      ({ orders }, [job]) =>
        job.addPropertyGroup('Replies', { ...{ ...orders.grantWrite(job) }.properties, acks: '1' }),
    ],
    read: (folder) => jsonIn(folder, 'Streams.template.json'),
  },
  terraform: { calls: [...common(terraform.KafkaAuthentication.iam()), ...ON_AWS], read: configurationIn },
  kubernetes: { calls: common(k8s.KafkaAuthentication.scram({ username: 'audit' })), read: configurationIn },
  yarn: { calls: common(), read: bundlesIn },
};

test.each(Object.keys(CASES))('on %s, the order of independent calls changes no resource', (name) => {
  const { calls, read } = CASES[name];
  const outputOf = (ordered: Call[]) => {
    const platform = PLATFORMS[name]();
    const jobs = ['Totals', 'Audit'].map((id) => platform.job({}, id));
    for (const call of ordered) call(platform, jobs);
    return read(folderOf(platform));
  };
  const expected = outputOf(calls);
  expect(JSON.stringify(expected)).toMatch(/late\.orders/);

  const orders = fc.shuffledSubarray(calls, { minLength: calls.length });
  const sameOutput = fc.property(orders, (ordered) => expect(outputOf(ordered)).toEqual(expected));
  fc.assert(sameOutput, { ...SEEDED, numRuns: 5, examples: [[calls.toReversed()]], endOnFailure: true });
});
