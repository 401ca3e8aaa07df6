import { Delivery, KafkaShading } from 'secure-kafka-constructs';
import { ExternalKafkaCluster, KafkaAuthentication, StrimziListener } from 'secure-kafka-constructs/kubernetes';
import {
  aclsOf,
  newJarJob,
  newStack,
  OAUTH_CLIENT,
  OAUTH_LISTENER,
  objectOf,
  podOf,
  propertiesOf,
  resourcesOf,
  SECRET,
  strimzi,
  warningsOf,
} from '../../support/kubernetes';

const EVERY_LISTENER = {
  listeners: [
    StrimziListener.scram(),
    StrimziListener.mutualTls(),
    StrimziListener.oauth(OAUTH_LISTENER),
    StrimziListener.custom({ clientCa: SECRET }),
    StrimziListener.tls(),
    StrimziListener.plaintext(),
  ],
  superUsers: ['ANONYMOUS'],
};

function signIn(authentication?: KafkaAuthentication, jobProps = {}, clusterProps: object = EVERY_LISTENER) {
  const { stack, orders } = strimzi(clusterProps);
  const job = newJarJob(stack, { authentication, ...jobProps });
  job.addSource('In', orders);
  const user = resourcesOf(stack, 'KafkaUser')[0]?.manifest;
  return { stack, job, user, properties: propertiesOf(stack, 'In') };
}

test.each([
  [
    9095,
    KafkaAuthentication.scram({ username: 'totals' }),
    'totals',
    'scram-sha-512',
    {
      'sasl.mechanism': 'SCRAM-SHA-512',
      'sasl.jaas.config': expect.stringContaining('username="totals" password="<<totals/password>>";'),
    },
  ],
  [
    9094,
    KafkaAuthentication.mutualTls({ username: 'totals' }),
    'totals',
    'tls',
    {
      'ssl.keystore.key': '<<totals/user.key>>',
      'ssl.keystore.certificate.chain': '<<totals/user.crt>>',
    },
  ],
  [
    9097,
    KafkaAuthentication.certificate({ secretName: 'own', commonName: 'totals' }),
    'totals',
    'tls-external',
    {
      'ssl.keystore.key': '<<own/tls.key>>',
    },
  ],
  [
    9097,
    KafkaAuthentication.keystore({
      keystore: { secretName: 'own', key: 'a.jks' },
      password: SECRET,
      commonName: 'totals',
    }),
    'totals',
    'tls-external',
    {
      'ssl.keystore.type': 'JKS',
      'ssl.keystore.location': '<own/a.jks>',
      'ssl.key.password': '<<own/word>>',
    },
  ],
  [
    9096,
    KafkaAuthentication.oauth(OAUTH_CLIENT),
    'service-account-totals',
    undefined,
    {
      'sasl.jaas.config': expect.stringContaining('oauth.client.secret="<<own/word>>"'),
    },
  ],
  [9093, KafkaAuthentication.tls(), undefined, undefined, { 'security.protocol': 'SSL' }],
])('port %i gets its user, its mounts and its label', (port, authentication, name, type, expected) => {
  const { stack, user, properties } = signIn(authentication);
  expect(properties).toMatchObject({
    ...expected,
    'bootstrap.servers': `events-kafka-bootstrap.streams.svc:${port}`,
    'ssl.truststore.location': '<events-cluster-ca-cert/ca.crt>',
  });
  expect([user?.metadata.name, user?.spec.authentication?.type]).toEqual([name, type]);
  const { networkPolicyPeers } = objectOf(stack, 'Kafka').spec.kafka.listeners.find((it: any) => it.port === port);
  expect(podOf(stack).labels).toEqual(networkPolicyPeers[0].podSelector.matchLabels);
});

test('plaintext is used only when it is asked for by name, and mounts nothing', () => {
  const listeners = [StrimziListener.plaintext()];
  expect(() => signIn(undefined, {}, { listeners })).toThrow(
    'Streams/Totals: the authentication for Streams/Kafka is missing',
  );
  const { stack, properties } = signIn(KafkaAuthentication.plaintext(), {}, { listeners });
  expect(properties['security.protocol']).toBe('PLAINTEXT');
  expect(properties).not.toHaveProperty(['config.providers']);
  expect(podOf(stack).files).toEqual({});
});

test("class names follow the jar's shading, all but Strimzi's handler", () => {
  const { properties } = signIn(KafkaAuthentication.oauth(OAUTH_CLIENT), { kafkaShading: KafkaShading.of('my') });
  expect(properties).toMatchObject({
    'config.providers.dir.class': 'my.org.apache.kafka.common.config.provider.DirectoryConfigProvider',
    'sasl.jaas.config': expect.stringMatching(/^my\.org\.apache\.kafka\./),
    'sasl.login.callback.handler.class': expect.stringMatching(/^io\.strimzi\./),
  });
});

test('a job gets exactly the ACLs of its flows', () => {
  const { stack, orders, totals } = strimzi();
  const job = newJarJob(stack);
  job.addSource('In', orders, { groupId: 'totals' });
  job.addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE, transactionalIdPrefix: 'totals' });
  expect(aclsOf(stack)).toEqual([
    'Read group literal totals',
    'Read topic literal orders',
    'Write topic literal totals',
    'Write transactionalId prefix totals-',
  ]);
});

describe('a job in another namespace', () => {
  test('is told which Secrets it lacks, and what to do', () => {
    expect(() => signIn(KafkaAuthentication.scram({ username: 'totals' }), { namespace: 'billing' })).toThrow(
      /'billing', and cannot mount the Secrets 'events-cluster-ca-cert' and 'totals'.*Run it in 'streams'.*secretsCopied/,
    );
  });

  test("has to be admitted, and its user stays in the cluster's", () => {
    const job = { namespace: 'billing', secretsCopied: true };
    expect(() => signIn(undefined, job)).toThrow("Add 'billing' to the cluster's clientNamespaces");
    expect(signIn(undefined, job, { clientNamespaces: ['billing'] }).user.metadata.namespace).toBe('streams');
  });
});

describe('outside Strimzi', () => {
  const external = (authentication?: KafkaAuthentication) => {
    const stack = newStack();
    const trustedCertificates = { secretName: 'ca', key: 'ca.jks' };
    const cluster = new ExternalKafkaCluster(stack, 'Other', { bootstrapBrokers: 'a:9093', trustedCertificates });
    const job = newJarJob(stack);
    job.addSink('Out', cluster.importTopic('totals'), { authentication });
    return { stack, job };
  };

  test("a job uses the user's Secrets, and synthesis says which ACLs it needs", () => {
    const { stack, job } = external(
      KafkaAuthentication.existingScram({ username: 'u', password: SECRET, sha256: true }),
    );
    expect(propertiesOf(stack, 'Out')).toMatchObject({
      'sasl.mechanism': 'SCRAM-SHA-256',
      'sasl.jaas.config': expect.stringContaining('password="<<own/word>>"'),
      'ssl.truststore.type': 'JKS',
    });
    expect(resourcesOf(stack, 'KafkaUser')).toEqual([]);
    expect(warningsOf(job)).toEqual([expect.stringContaining("has to allow 'Write Topic Literal totals'")]);
  });

  test('no user can be made', () => {
    expect(() => external(KafkaAuthentication.scram())).toThrow('Use KafkaAuthentication.existingScram()');
  });

  test('a password in place of a Secret is refused, and not shown', () => {
    expect(() => external(KafkaAuthentication.plain({ username: 'u', password: 'hunter2' as any }))).toThrow(
      /^(?!.*hunter2).*password is missing, or does not name an entry of a Secret/,
    );
  });
});

test.each([
  [
    KafkaAuthentication.mutualTls(),
    {},
    'has no mutualTls listener. Give the cluster one, or authenticate on one that it has: scram',
  ],
  [KafkaAuthentication.certificate({ secretName: 'own' }), EVERY_LISTENER, 'commonName is required'],
  [KafkaAuthentication.oauth({ ...OAUTH_CLIENT, tokenEndpoint: 'http://a' }), EVERY_LISTENER, 'must be an https URL'],
  [KafkaAuthentication.scram({ username: 'Totals' }), {}, "user name 'Totals' may hold only"],
  [KafkaAuthentication.existingScram({ username: 'u', password: SECRET, sha256: true }), {}, 'only SCRAM-SHA-512'],
])('refuses sign-in %#', (authentication, clusterProps, message) => {
  expect(() => signIn(authentication, {}, clusterProps)).toThrow(message);
});

test('a job has one identity on a cluster, and no two jobs share one', () => {
  const { stack, orders, totals } = strimzi(EVERY_LISTENER);
  const authentication = KafkaAuthentication.scram({ username: 'totals' });
  const job = newJarJob(stack, { authentication });
  job.addSource('In', orders);
  expect(() => job.addSink('Out', totals, { authentication: KafkaAuthentication.tls() })).toThrow('in two ways');
  expect(() => newJarJob(stack, { authentication }, 'Other').addSource('In', orders)).toThrow('share their grants');
});

test('a provided property is read from its mount, and a token that nothing would resolve is refused', () => {
  const { stack, orders } = strimzi();
  const job = newJarJob(stack);
  job.addSource('In', orders, { providedProperties: { 'my.password': SECRET } });
  expect(propertiesOf(stack, 'In')['my.password']).toBe('<<own/word>>');
  expect(() => job.addSource('Other', orders, { properties: { a: '${vault:b:c}' } })).toThrow("provider 'vault'");
});
