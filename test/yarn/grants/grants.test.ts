import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Delivery } from 'secure-kafka-constructs';
import { KafkaAuthorizer, KerberosKafkaCluster } from 'secure-kafka-constructs/yarn';
import { SCHEMAS, withSchemas } from '../../support/schemas';
import { bundleOf, guest, hostWith, kerberos, wantedIn } from '../../support/yarn';

function underRanger(props = {}) {
  const schemaRegistry = { url: 'http://registry', rangerService: 'schema-registry' };
  const { flink, orders, totals } = kerberos({ authorizer: KafkaAuthorizer.ranger('kafka'), schemaRegistry });
  const job = flink(props);
  job.addSource('In', orders, { groupId: 'totals', useSchemaRegistry: true });
  job.addSink('Out', totals, {
    delivery: Delivery.EXACTLY_ONCE,
    transactionalIdPrefix: 'totals',
    useSchemaRegistry: true,
  });
  const { files } = bundleOf(job);
  const policies = Object.keys(files)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(files[name]));
  return { policies };
}

test("Ranger gets a policy for each resource, and the registry's go to the identity that signs in there", () => {
  const summaries = underRanger({ kafkaIdentity: guest }).policies.map(
    ({ resources, policyItems: [{ users, accesses }] }) => {
      const path = Object.entries<any>(resources).map(([kind, { values }]) => `${kind}=${values}`);
      return `${users} ${accesses.map(({ type }: any) => type)} ${path.join(' ')}`;
    },
  );
  expect(summaries.sort()).toEqual([
    'guest consume consumergroup=totals',
    'guest consume topic=orders',
    'guest publish topic=totals',
    'guest publish transactionalid=totals-*',
    'totals create,read schema-group=* schema-metadata=totals',
    'totals create,read schema-group=* schema-metadata=totals schema-branch=* schema-version=*',
    'totals read schema-group=* schema-metadata=orders',
    'totals read schema-group=* schema-metadata=orders schema-branch=* schema-version=*',
  ]);
});

test('two jobs name the policy of one topic alike', () => {
  const names = (props = {}) => underRanger(props).policies.map(({ name }) => name);
  expect(names({ identity: guest, jobName: 'other' })).toEqual(names());
});

withSchemas("Ranger's policies")("Ranger's service definitions", () => {
  test('have each chain of resources, and allow each access on it', () => {
    for (const { service, resources, policyItems } of underRanger().policies) {
      const definition = JSON.parse(readFileSync(join(SCHEMAS!, `ranger/ranger-servicedef-${service}.json`), 'utf8'));
      const chain = Object.keys(resources).map((name) => definition.resources.find((it: any) => it.name === name));
      const leaf = chain.at(-1);
      expect(chain.map(({ parent }) => parent)).toEqual(['', ...chain.slice(0, -1).map(({ name }) => name)]);
      expect(
        String(leaf.isValidLeaf) === 'true' || !definition.resources.some((it: any) => it.parent === leaf.name),
      ).toBe(true);
      expect(chain.map(({ matcherOptions }) => String(matcherOptions.wildCard))).toEqual(chain.map(() => 'true'));
      const allowed = leaf.accessTypeRestrictions ?? definition.accessTypes.map(({ name }: any) => name);
      expect(allowed).toEqual(expect.arrayContaining(policyItems[0].accesses.map(({ type }: any) => type)));
    }
  });
});

test.each([
  ['Ranger', { authorizer: KafkaAuthorizer.ranger('kafka') }, {}, true],
  ['Sentry', { authorizer: KafkaAuthorizer.sentry() }, {}, true],
  ['ACLs on Kafka 2.5', { kafkaVersion: '2.5.0' }, {}, true],
  ['ACLs on a current Kafka', {}, {}, false],
  ['Sentry on Kafka 0.10', { authorizer: KafkaAuthorizer.sentry(), kafkaVersion: '0.10' }, {}, false],
  [
    'Ranger, for a producer that is not idempotent',
    { authorizer: KafkaAuthorizer.ranger('kafka') },
    { 'enable.idempotence': 'false' },
    false,
  ],
])('under %s, whether a writer may write idempotently follows', (_, props, properties, expected) => {
  const { flink, totals } = kerberos(props);
  const job = flink();
  job.addSink('Out', totals, { properties });
  const [, script] = Object.entries(bundleOf(job).files).find(([name]) => /^grants.*\.sh$/.test(name))!;
  expect(wantedIn(script).some((grant) => /idempotent_?write/i.test(grant))).toBe(expected);
});

test('a script leaves alone what the job needs through another construct for the same brokers', () => {
  const { app, flink, orders } = kerberos();
  const job = flink();
  job.addSink('A', orders);
  for (const [id, host] of [
    ['Alias', 'kafka.b.com:9094'],
    ['Other', 'other:9093'],
  ]) {
    job.addSink(id, new KerberosKafkaCluster(app, id, { bootstrapBrokers: host }).importTopic(id));
  }
  const listing = ['orders', 'Alias', 'Other'].flatMap((topic) => [
    `Current ACLs for resource \`Topic:LITERAL:${topic}\`: `,
    ...['User:totals', 'GrantedBy:_/totals/totals'].map(
      (it) => ` \t${it} has Allow permission for operations: Write from hosts: * `,
    ),
  ]);
  const host = hostWith({ 'kafka-acls': `cat <<'END'\n${listing.join('\n')}\nEND` });
  const { folder, files } = bundleOf(job);
  const script = join(
    folder,
    Object.keys(files).find((name) => name.startsWith('grants/kafka-acls-Kafka'))!,
  );

  // The listing is in the form of Kafka 2.0, whose tool calls ZooKeeper.
  const { output, calls } = host.run([script, '--adopt', '--authorizer-properties', 'zookeeper.connect=zk']);
  expect(output).toBe('- User:totals Write Topic Literal Other\n' + `${basename(script)}: done.\n`);
  expect(calls.join()).not.toContain('--bootstrap-server');
});

test('Sentry cannot serve an exactly-once sink', () => {
  const { flink, totals } = kerberos({ authorizer: KafkaAuthorizer.sentry() });
  expect(() => flink().addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE })).toThrow(
    'It has no prefixes. Use Delivery.AT_LEAST_ONCE.',
  );
});
