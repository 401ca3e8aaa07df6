import { Delivery } from 'secure-kafka-constructs';
import { DeployMode, JobFile, KafkaAuthorizer, SecretSource } from 'secure-kafka-constructs/yarn';
import { prefixed } from '../../../lib/core/client-properties/prefixed';
import { tempFile } from '../../support/files';
import { bundleOf, guest, kerberos, wantedIn, warningsOf } from '../../support/yarn';

const groupsIn = (script: string) => wantedIn(script).flatMap((grant) => grant.split(' Group ').slice(1));

const STORE = { truststore: { file: JobFile.fromGateway('ca.jks'), password: SecretSource.fromFile('password') } };

function wired(props = {}, options = {}, clusterProps = {}) {
  const { spark, orders, totals } = kerberos(clusterProps);
  const job = spark(props);
  job.addSource('In', orders, { groupId: 'totals', ...options });
  job.addSink('Out', totals);
  return bundleOf(job);
}

test('driver and executors log in to Kafka from a renamed copy of the keytab', () => {
  const { command, files, submit } = wired({ sparkConfiguration: { 'spark.driver.extraJavaOptions': '-Da=b' } });
  expect(files['files/jaas.conf']).toMatch(
    /^KafkaClient \{\n.*keyTab="kafka.keytab" principal="totals@A.COM";\n\};\n$/,
  );
  expect(command).toContain('--files jaas.conf,job.properties,kafka.keytab');
  expect(command).toContain('driver.extraJavaOptions=-Da=b -Djava.security.auth.login.config=jaas.conf');
  expect(command).toContain('executor.extraJavaOptions=-Djava.security.auth.login.config=jaas.conf');
  expect(submit.match(/^ {2}stage_keytab \S+(?=.*\/keys\/totals.keytab)/gm)).toHaveLength(2);
});

test.each([
  [DeployMode.CLUSTER, true, true],
  [DeployMode.CLUSTER, false, false],
  [DeployMode.CLIENT, true, false],
])('in %s mode with longRunning %s, detached is %s', (deployMode, longRunning, detached) => {
  const { command, submit } = wired({ deployMode, longRunning });
  expect(submit).toContain(`long_running=${longRunning}\ndetached=${detached}\n`);
  expect(command.includes('waitAppCompletion=false')).toBe(detached);
});

test('Structured Streaming gets its options, and the groups that it makes up', () => {
  const { properties, files } = wired({ stateDirectory: 'hdfs:///state/' });
  expect(properties).toMatchObject({
    'In.subscribe': 'orders',
    'In.groupIdPrefix': 'totals.spark',
    'In.kafka.sasl.kerberos.service.name': 'kafka',
    'Out.topic': 'totals',
    'Out.checkpointLocation': '/state/totals/Out',
  });
  expect(properties).not.toHaveProperty(['In.kafka.group.id']);
  expect(files['grants/kafka-acls.sh']).toContain('Read Group Prefixed totals.spark-');
});

test("a fixed group comes with the executors' own", () => {
  const { properties, files } = wired({}, { fixedGroup: true });
  expect(properties['In.kafka.group.id']).toBe('totals');
  expect(groupsIn(files['grants/kafka-acls.sh'])).toEqual(['Literal spark-executor-totals', 'Literal totals']);
});

test("Spark's own options are not given to Kafka's client, and do not replace derived ones", () => {
  const { spark, orders, totals } = kerberos();
  const job = spark({ stateDirectory: 'hdfs:///state' });
  const own = {
    startingOffsets: 'earliest',
    failondataloss: 'false',
    'kafkaConsumer.pollTimeoutMs': '9',
    aNewOption: '1',
  };
  job.addSource('In', orders, { properties: { ...own, 'max.poll.records': '5', 'kafka.acks': '1' } });
  job.addSink('Out', totals, { properties: { checkpointLocation: '/elsewhere' } });
  const { properties } = bundleOf(job);
  expect(properties).toMatchObject({
    ...prefixed('In', own),
    'In.kafka.max.poll.records': '5',
    'Out.checkpointLocation': '/state/totals/Out',
  });
  expect(Object.keys(properties).filter((key) => /kafka\..*([A-Z]|failon)/.test(key))).toEqual([]);
  expect(warningsOf(job)).toEqual([
    expect.stringContaining("a second 'kafka.'"),
    expect.stringContaining("'checkpointLocation' in"),
  ]);
});

describe('for Spark 2', () => {
  const sparkVersion = '2.4';
  const sentry = { authorizer: KafkaAuthorizer.sentry() };
  const warningsFor = (props: object, options: object, clusterProps: object) => {
    const { spark, orders } = kerberos(clusterProps);
    const job = spark(props);
    job.addSource('In', orders, options);
    return warningsOf(job).join();
  };

  test('a source names no group, and may use those that Spark makes up', () => {
    const { properties, files } = wired({ sparkVersion });
    expect(Object.keys(properties).filter((key) => /group/.test(key))).toEqual([]);
    expect(groupsIn(files['grants/kafka-acls.sh'])).toEqual(['Prefixed spark-kafka-source-']);
    expect(() => wired({ sparkVersion, kafkaDelegationTokens: true })).toThrow('fetches no delegation tokens');
  });

  test('under Sentry that takes every group, of which it warns, as it does when the version is not given', () => {
    const grants = wantedIn(wired({ sparkVersion }, {}, sentry).files['grants/sentry.sh']).join();
    expect(grants).toMatch(/^(?!.*idempotent).*Consumergroup=\*->action=read/);
    expect(warningsFor({ sparkVersion }, {}, sentry)).toContain('may read in every consumer group');
    expect(warningsFor({}, {}, sentry)).toContain('Set sparkVersion');
    expect(warningsFor({}, { fixedGroup: true }, sentry)).toBe('');
  });

  test('a PEM truststore is warned of', () => {
    expect(warningsFor({ sparkVersion }, {}, { truststore: { file: JobFile.fromGateway('ca.pem') } })).toContain(
      'Use a JKS file',
    );
  });
});

test('with delegation tokens, no keytab or JAAS file is shipped', () => {
  const { command, properties } = wired({ kafkaDelegationTokens: true });
  expect(command).toMatch(
    /--files job.properties --conf spark.kafka.clusters.[\w-]+.auth.bootstrap.servers=kafka.b.com:9093/,
  );
  expect(properties['In.kafka.sasl.mechanism']).toBe('SCRAM-SHA-512');
  expect(() => wired({ kafkaDelegationTokens: true, kafkaIdentity: guest })).toThrow('as its own identity');
  expect(() => wired({ kafkaDelegationTokens: true }, {}, STORE)).toThrow('on its command line');
});

test("HBase's class path and krb5.conf reach every JVM", () => {
  const props = {
    hbaseClasspath: ['/conf', '/lib/*'],
    realms: [{ name: 'A.COM', kdcs: ['kdc'] }],
    deployMode: DeployMode.CLIENT,
  };
  const { command, submit } = wired(props);
  expect(command.match(/(driver|executor).extraClassPath=\/conf:\/lib\/\*/g)).toHaveLength(2);
  expect(submit).toContain("classpath='/conf:/lib/*'");
  expect(command.match(/-Djava.security.krb5.conf=krb5.conf/g)).toHaveLength(3);
  expect(command).toMatch(/--files \S*,krb5.conf/);
});

test('what Spark cannot do is refused', () => {
  const { spark, totals } = kerberos();
  expect(() => spark().addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE })).toThrow('with no transactions');
  expect(() => wired({}, { properties: { 'auto.offset.reset': 'latest' } })).toThrow('Structured Streaming refuses');
  expect(() => wired({ sparkConfiguration: { 'spark.kerberos.keytab': 'a' } })).toThrow('Use identity');
});

describe('Envelope', () => {
  const envOf = (props = {}, clusterProps = {}, options = {}) => {
    const { envelope, orders, totals } = kerberos(clusterProps);
    const job = envelope(props);
    job.addSource('in', orders, { groupId: 'totals', ...options });
    job.addSink('out', totals);
    const { files, command } = bundleOf(job);
    expect(command).toMatch(/--files a.conf,env.conf,jaas.conf,kafka.keytab .* totals.jar a.conf $/);
    return files['files/env.conf'].split('\n');
  };

  test('gets a section for each flow, for Kafka and for Kudu', () => {
    expect(envOf({ kudu: { masters: ['a:7051', 'b:7051'], renewIntervalHours: 2 } })).toEqual(
      expect.arrayContaining([
        'env.in.topics = ["orders"]',
        'env.in.group.id = "totals"',
        'env.out.topic = "totals"',
        'env.kafka.parameter.security.protocol = "SASL_SSL"',
        'env.kudu.connection = "a:7051,b:7051"',
        'env.kudu.secure = true',
        'env.kudu.security.renew-interval = "2h"',
      ]),
    );
  });

  test("gets its truststore's password from submit.sh", () => {
    const { envelope, orders } = kerberos(STORE);
    const job = envelope();
    job.addSource('in', orders);
    const { files, submit } = bundleOf(job);
    expect(files['files/env.conf']).not.toContain('password');
    expect(submit.match(/(?<=^ {2}add_to_env_conf )\S+/gm)).toEqual(
      ['in', 'kafka'].map((id) => `env.${id}.parameter.ssl.truststore.password`),
    );
  });

  test('refuses what env.conf cannot hold, and a secure Kudu with no keytab', () => {
    expect(() => envOf({}, {}, { properties: { a: '${file:/a:b}' } })).toThrow('needs a config provider');
    expect(() => envOf({}, {}, { properties: { 'a b': '1' } })).toThrow('cannot be a key in env.conf');
    expect(() => envOf({}, {}, { properties: { sasl: '1' } })).toThrow('cannot have a value in env.conf beside');
    expect(() => envOf({ kudu: { masters: ['a'] }, longRunning: false })).toThrow('needs the keytab in cluster mode');
  });
});

test("Spark's own settings in a properties file are pointed to sparkConfiguration", () => {
  const job = kerberos().spark();
  job.addPropertiesFile(tempFile('spark-defaults.conf', 'spark.executor.memory 4g\nspark.executor.cores 2\nown 1\n'));
  expect(warningsOf(job)).toEqual([expect.stringMatching(/'spark.executor.memory' and 1 more.*sparkConfiguration/)]);
});
