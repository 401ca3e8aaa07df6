import { Delivery, FlinkVersion, KafkaShading } from 'secure-kafka-constructs';
import { JobFile, KerberosKafkaCluster, SecretSource } from 'secure-kafka-constructs/yarn';
import { CERTIFICATES, tempFile } from '../../support/files';
import { jarFile, job, SHADED } from '../../support/jars';
import { bundleOf, guest, identity, kerberos, warningsOf } from '../../support/yarn';

const password = SecretSource.fromEnvironment('PASSWORD');

function wired(props = {}, clusterProps = {}, options = {}) {
  const { flink, orders, totals } = kerberos(clusterProps);
  const job = flink(props);
  job.addSource('In', orders, { groupId: 'totals', ...options });
  job.addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE, transactionalIdPrefix: 'totals' });
  return bundleOf(job);
}

test.each([
  [FlinkVersion.V1_19, 'run-application', 'state.checkpoints.dir'],
  [FlinkVersion.V1_20, 'run-application', 'execution.checkpointing.dir'],
  [FlinkVersion.V2_0, 'run', 'execution.checkpointing.dir'],
])('%j is submitted with %s', (flinkVersion, verb, key) => {
  const { submit, command } = wired({ flinkVersion });
  expect(submit).toContain(`\nverb=${verb}\n`);
  expect(command).toContain(`-D${key}=hdfs:///state/totals/checkpoints`);
});

test("one identity serves Kafka through Flink's login context, and job.properties is shipped", () => {
  const { command, properties } = wired();
  expect(command).toMatch(
    /contexts=Client,KafkaClient .*ship-files=job.properties;internal.p12 .* totals.jar --properties.file job.properties/,
  );
  expect(properties).toMatchObject({
    'In.topic': 'orders',
    'In.kafka.group.id': 'totals',
    'Out.sink.transactional-id-prefix': 'totals',
    'Out.kafka.transaction.timeout.ms': '900000',
    'kafka.security.protocol': 'SASL_SSL',
    'kafka.sasl.kerberos.service.name': 'kafka',
    'kafka.group.id': 'totals',
  });
  expect(properties).not.toHaveProperty(['kafka.sasl.jaas.config']);
});

test('the shared keys leave out what the flows differ in', () => {
  const { app, flink, orders, totals } = kerberos();
  const job = flink();
  job.addSource('A', orders, { properties: { 'fetch.min.bytes': '9' } });
  job.addSource('B', totals);
  const shared = () => Object.keys(bundleOf(job).properties).filter((key) => key.startsWith('kafka.'));
  expect(shared().join()).toMatch(/^(?!.*(group\.id|fetch)).*bootstrap/);
  job.addSink('C', new KerberosKafkaCluster(app, 'Other', { bootstrapBrokers: 'other:9093' }).importTopic('a'));
  expect(shared()).toEqual([]);
  expect(Object.keys(bundleOf(job).files).filter((name) => name.includes('kafka-acls-'))).toHaveLength(2);
});

test('a second identity has its keytab shipped, its own JAAS entry and the grants', () => {
  const { command, properties, files } = wired({ kafkaIdentity: guest });
  expect(command).toMatch(/contexts=Client .*ship-files=job.properties;kafka.keytab/);
  expect(properties['In.kafka.sasl.jaas.config']).toContain('keyTab="kafka.keytab" principal="guest@B.COM";');
  expect(files['grants/kafka-acls.sh']).toContain('User:guest');
});

describe('krb5.conf', () => {
  const [a, b] = [
    { name: 'A.COM', kdcs: ['kdc.a.com'] },
    { name: 'B.COM', kdcs: ['kdc.b.com:88'], domains: ['.b.com'] },
  ];

  test("has both realms, with Hadoop's as the default", () => {
    const { files, submit } = wired({ kafkaIdentity: guest, realms: [b, a] });
    expect(files['files/krb5.conf']).toMatch(
      /default_realm = A.COM[^]*kdc = kdc.b.com:88[^]*\.b\.com = B.COM\n {2}kafka.b.com = B.COM/,
    );
    expect(submit).toMatch(/^ {2}merge_krb5_conf$/m);
  });

  test("extends the gateway's if Hadoop's realm is not described", () => {
    const { files, submit } = wired({ kafkaIdentity: guest, realms: [b] });
    expect(files['files/krb5.conf']).not.toContain('default_realm');
    expect(submit).toMatch(/^ {2}merge_krb5_conf$/m);
  });

  test.each([
    [[a, { ...b, domains: undefined }], "realm 'B.COM' has no domains"],
    [[{ ...a, domains: ['kafka.b.com'] }, b], "'kafka.b.com' is in both A.COM and B.COM"],
    [[a, a], 'is described twice'],
    [[{ ...a, kdcs: ['a\n[plugins]'] }], 'is not in the form of'],
  ])('refuses %j', (realms, message) => {
    expect(() => wired({ kafkaIdentity: guest, realms })).toThrow(message);
  });
});

describe('a truststore', () => {
  const withStore = (truststore: object, props = {}) => wired(props, { truststore });

  test('that is an asset is shipped as plain PEM, however it was saved', () => {
    const file = JobFile.fromAsset(tempFile('ca', Buffer.from(`\uFEFF${CERTIFICATES[0]}`, 'utf16le')));
    const { files, properties } = withStore({ file });
    expect(properties['kafka.ssl.truststore.type']).toBe('PEM');
    expect(files[`files/${properties['kafka.ssl.truststore.location']}`]).toMatch(/^-----BEGIN CERTIFICATE/);
  });

  test('has its password read from a shipped file, by the shaded provider', () => {
    const store = { file: JobFile.fromGateway('ca.p12'), password };
    const { properties, command } = withStore(store, { kafkaShading: KafkaShading.of('my') });
    const [, file] = /^\$\{dir:\.:(.*)\}$/.exec(properties['kafka.ssl.truststore.password'])!;
    expect(command).toMatch(new RegExp(`ship-files=\\S*${file}`));
    expect(properties['kafka.config.providers.dir.class']).toMatch(/^my\./);
  });

  test('finds that shading in a local jar', () => {
    const jar = JobFile.fromAsset(jarFile(job(SHADED)));
    const { properties } = withStore({ file: JobFile.fromGateway('ca.p12'), password }, { jar });
    expect(properties['kafka.config.providers.dir.class']).toMatch(/^org\.apache\.flink\.kafka\.shaded\./);
  });

  test('that is PKCS12 needs one', () => {
    expect(() => withStore({ file: JobFile.fromGateway('ca.p12') })).toThrow('would read as empty');
  });
});

test("the registry gets its login context, and its password only in submit.sh's private copy", () => {
  const truststore = { file: JobFile.fromGateway('ca.jks'), password };
  const use = (schemaRegistry?: object) => wired({}, { schemaRegistry }, { useSchemaRegistry: true });
  const { command, properties, submit } = use({ url: 'https://registry', truststore });
  expect(command).toContain('contexts=Client,KafkaClient,RegistryClient');
  expect(Object.keys(properties).filter((key) => key.startsWith('schema.'))).toEqual([
    'schema.registry.client.ssl.trustStorePath',
    'schema.registry.url',
  ]);
  expect(submit).toContain('add_property schema.registry.client.ssl.trustStorePassword');
  expect(() => use({ url: 'https://registry' })).toThrow('needs a truststore and its password');
  expect(() => use()).toThrow('Give it a schemaRegistry');
});

test("the metrics reporter gets the brokers, the second identity and its topic's grant", () => {
  const { flink, totals } = kerberos();
  const job = flink({ kafkaIdentity: guest });
  job.addMetricsReporter(totals, { intervalSeconds: 5 });
  const { command, files } = bundleOf(job);
  expect(command).toMatch(
    /kafka.bootstrap.servers=kafka.b.com:9093 .*interval=5 SECONDS .*sasl.jaas.config=.*kafka.topic=totals/,
  );
  expect(files['grants/kafka-acls.sh']).toContain('User:guest Write Topic Literal totals');
  expect(command).toMatch(/^(?!.*kafka\.class=).*kafka.factory.class=\S+KafkaMetricsReporterFactory /);
});

test("a reporter's class, from which Flink loads nothing, is warned of", () => {
  const warningsFor = (flinkConfiguration: Record<string, string>) =>
    warningsOf(kerberos().flink({ flinkConfiguration }));
  expect(warningsFor({ 'metrics.reporter.jmx.class': 'a' })).toEqual([
    expect.stringContaining("in 'metrics.reporter.jmx.factory.class'"),
  ]);
  expect(warningsFor({ 'metrics.reporter.jmx.factory.class': 'a' })).toEqual([]);
});

test('the order of calls changes nothing', () => {
  const build = (order: number[]) => {
    const { flink, orders, totals } = kerberos();
    const job = flink();
    const calls = [
      () => job.addSource('In', orders, { providedProperties: { a: password } }),
      () => job.addSink('Out', totals),
    ];
    order.forEach((index) => calls[index]());
    return bundleOf(job).files;
  };
  expect(build([1, 0])).toEqual(build([0, 1]));
});

test.each([
  [{ identity: { ...identity, principal: 'totals' } }, "the principal of identity 'totals' is not in the form"],
  [{ identity: { ...identity, username: '*' } }, 'the username of identity'],
  [{ identity: { ...identity, principal: 'hadoop/_HOST@A.COM' } }, 'Give it a kafkaIdentity'],
  [{ flinkVersion: FlinkVersion.of('1.18') }, 'from 1.19 on'],
  [{ stateDirectory: '/state' }, 'stateDirectory'],
  [{ jar: 'totals.jar' }, 'is not a JobFile'],
  [{ jar: JobFile.fromAsset('nowhere.jar') }, 'is not a file'],
  [{ files: [JobFile.fromGateway('/etc/krb5.conf')] }, "'krb5.conf', is taken"],
  [{ files: [JobFile.fromGateway('/other/totals.jar')] }, "'totals.jar', is taken"],
  [{ files: [JobFile.fromAsset(tempFile('a.kt', Buffer.from('05020000003a', 'hex')))] }, 'holds a key'],
  [{ flinkConfiguration: { 'yarn.ship-files': 'a' } }, 'Use files'],
  [{ flinkConfiguration: { a: '1', 'a.b': '2' } }, "'a' cannot have a value beside 'a.b'"],
  [{ properties: { 'kafka.acks': '1' } }, "is for Kafka's clients"],
  [{ properties: { 'In.topic': 'other' } }, 'is derived'],
  [{ properties: { a: '${Token[TOKEN.1]}' } }, 'known only at deployment'],
  [{ checkpointIntervalSeconds: 900 }, 'would lose records'],
])('refuses props %#', (props, message) => {
  expect(() => wired(props)).toThrow(new RegExp(`^Totals: .*${message}`));
});

test.each([
  { identity: { ...identity, keytab: 'hunter2' } },
  { identity: { ...identity, keytab: SecretSource.fromEnvironment('hunter2=') } },
  { properties: { 'db.password': 'hunter2' } },
  { flinkConfiguration: { 'security.ssl.rest.key-password': 'hunter2' } },
  { args: ['--password', 'hunter2'] },
])('refuses the secret in %j, and does not show it', (props) => {
  expect(() => wired(props)).toThrow(/^Totals: (?!.*hunter2)/);
});

test.each([
  [{}, undefined, []],
  [{ 'META-INF/MANIFEST.MF': '' }, undefined, ['has no Main-Class']],
  [{ 'META-INF/MANIFEST.MF': '' }, 'com.example.Job', []],
  [{}, 'com.example.Gone', ["main class 'com.example.Gone' is not in its jar"]],
])('a jar with %j and the entry class %s is warned of with %j', (changes, entryClass, messages) => {
  const jar = JobFile.fromAsset(jarFile({ ...job(), ...changes }));
  expect(warningsOf(kerberos().flink({ jar, entryClass }))).toEqual(messages.map((it) => expect.stringContaining(it)));
});
