import { SecretV1 } from '@cdktf/provider-kubernetes/lib/secret-v1';
import { ExternalKafkaCluster, KafkaAuthentication, StrimziListener } from 'secure-kafka-constructs/kubernetes';
import { newJarJob, OAUTH_CLIENT, OAUTH_LISTENER, SECRET, strimzi, warningsOf } from '../../support/kubernetes';

const CLASH = /Strimzi overwrites or deletes the Secret '(own|events-clients-ca)'/;
const listeners = [
  StrimziListener.scram(),
  StrimziListener.oauth(OAUTH_LISTENER),
  StrimziListener.custom({ clientCa: { secretName: 'ca', key: 'tls.crt' } }),
];

test.each([
  ['its own password', KafkaAuthentication.scram({ password: { secretName: 'own', key: 'password' } })],
  ['its client secret', KafkaAuthentication.oauth({ ...OAUTH_CLIENT, username: 'own' })],
  ['its certificate', KafkaAuthentication.certificate({ secretName: 'own', commonName: 'own' })],
])('a user may not be named like the Secret of %s', (_, authentication) => {
  expect(() => strimzi({ listeners }).cluster.addUser('own', { authentication })).toThrow(CLASH);
});

test("nor like a Secret of the cluster's, of a job's or of the stack's, in whichever order", () => {
  expect(() => strimzi().cluster.addUser('events-clients-ca')).toThrow(CLASH);
  expect(() => strimzi({ listeners }).cluster.addUser('ca')).toThrow("needs its entry 'tls.crt'");

  const [first, second, third] = [strimzi(), strimzi(), strimzi()];
  first.cluster.addUser('own');
  expect(() => newJarJob(first.stack, { secretEnvironment: { WORD: SECRET } })).toThrow(CLASH);
  newJarJob(second.stack, { secretEnvironment: { WORD: SECRET } });
  expect(() => second.cluster.addUser('own')).toThrow(CLASH);
  third.cluster.addUser('own');
  new SecretV1(third.stack, 'Own', { metadata: { name: 'own', namespace: 'streams' } });
  expect(() => third.app.synth()).toThrow(CLASH);
});

test('others may read the password that Strimzi makes, and use the name in another namespace', () => {
  const { app, stack, cluster } = strimzi();
  const secretEnvironment = { WORD: { secretName: cluster.addUser('own').secretName!, key: 'password' } };
  newJarJob(stack, { secretEnvironment });
  newJarJob(stack, { namespace: 'other', secretEnvironment: { WORD: SECRET } }, 'Other');
  expect(() => app.synth()).not.toThrow();
});

test("a Secret that holds another's password may not be named like a user, though its entry is 'password'", () => {
  const password = { secretName: 'own', key: 'password' };
  const [first, second] = [strimzi(), strimzi()];
  for (const { cluster } of [first, second]) cluster.addUser('own');
  expect(() => first.cluster.addUser('other', { authentication: KafkaAuthentication.scram({ password }) })).toThrow(
    CLASH,
  );

  const partner = new ExternalKafkaCluster(second.stack, 'Partner', { bootstrapBrokers: 'kafka:9093' });
  const authentication = KafkaAuthentication.plain({ username: 'guest', password });
  const job = newJarJob(second.stack, { authentication, secretEnvironment: { DB: password } });
  expect(warningsOf(job)).toEqual([
    expect.stringContaining("The variable 'DB' gets the Kafka password of the user 'own'"),
  ]);
  expect(() => job.addSource('In', partner.importTopic('orders'))).toThrow(CLASH);
});
