import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Delivery, FlinkVersion, KafkaPermissions, KafkaShading } from 'secure-kafka-constructs';
import { DeployMode, JobFile, KafkaAuthorizer, SecretSource, YarnApp } from 'secure-kafka-constructs/yarn';
import { tempFolder } from '../../../support/files';
import { guest, identity, kerberos } from '../../../support/yarn';
import { beside, from, Scene, testProps } from './scenes';

const newKit = () => ({ app: new YarnApp({ outdir: tempFolder() }) });
type Kit = ReturnType<typeof newKit>;

const file = (name: string) => JobFile.fromGateway(`/opt/${name}`);
const WORD = SecretSource.fromFile('/keys/word');
const REGISTRY = { url: 'https://registry.example.com', truststore: { file: file('a.jks'), password: WORD } };
const REALM = { name: 'A.COM', kdcs: ['kdc.a.com'] };
const EXACTLY_ONCE = { delivery: Delivery.EXACTLY_ONCE };

function flink({ app }: Kit, props: object = {}, cluster: object = {}, source: object = {}, sink: object = {}) {
  const platform = kerberos(cluster, app);
  const job = platform.flink(props);
  job.addSource('In', platform.orders, source);
  job.addSink('Out', platform.totals, { ...EXACTLY_ONCE, ...sink });
  return { ...platform, job };
}
function spark({ app }: Kit, props: object = {}, source: object = {}) {
  const { spark: newJob, orders } = kerberos({}, app);
  newJob({ stateDirectory: 'hdfs:///state', ...props }).addSource('In', orders, source);
}
const withRegistry = (kit: Kit, props: object, source: object = { useSchemaRegistry: true }) =>
  flink(kit, {}, { authorizer: KafkaAuthorizer.ranger('cm_kafka'), schemaRegistry: { ...REGISTRY, ...props } }, source);

const scenes: Scene<Kit>[] = [
  { of: 'YarnAppProps', build: (kit) => flink(kit), none: { outdir: 'elsewhere' } },
  {
    of: 'KerberosKafkaClusterProps',
    build: (kit, props) => flink(kit, {}, props),
    none: { schemaRegistry: REGISTRY, realm: 'A.COM', kafkaVersion: '3.9' },
    named: { topicCreator: 'admin' },
    restarts: { maxTransactionTimeoutMs: 600_000, serviceName: 'events', truststore: { file: file('trust.jks') } },
    widens: { authorizer: KafkaAuthorizer.ranger('cm_kafka'), grantOwner: 'team', tls: false },
    loses: { bootstrapBrokers: 'other.b.com:9093' },
  },
  {
    of: 'YarnTruststore',
    build: (kit, props) => flink(kit, {}, { truststore: { file: file('a.jks'), ...props } }),
    restarts: { file: file('b.jks'), password: WORD },
  },
  {
    of: 'SchemaRegistry',
    build: (kit, props) => withRegistry(kit, props),
    harmless: { rangerService: 'other' },
    restarts: { url: 'https://other.example.com', truststore: { file: file('b.jks'), password: WORD } },
  },
  {
    of: 'SchemaOptions',
    build: (kit, options) => withRegistry(kit, {}, options),
    restarts: { useSchemaRegistry: true },
  },
  {
    of: 'FlinkJobProps',
    build: (kit, props) => flink(kit, props, {}, { providedProperties: { 'client.rack': WORD } }),
    restarts: {
      allowNonRestoredState: true,
      args: ['--fast'],
      checkpointIntervalSeconds: 10,
      configurationFolders: ['/etc/hbase/conf'],
      entryClass: 'a.Main',
      files: [file('a.txt')],
      flinkConfiguration: { 'restart-strategy.type': 'none' },
      flinkVersion: from(FlinkVersion.V1_19, FlinkVersion.V1_20),
      folders: [file('data')],
      jar: file('other.jar'),
      kafkaIdentity: guest,
      kafkaShading: KafkaShading.FLINK_SQL_CONNECTOR,
      krb5Conf: file('krb5.conf'),
      loginContexts: ['Own'],
      maxParallelism: beside({ parallelism: 4 }, 128),
      parallelism: 8,
      properties: { window: '5' },
      queue: 'streams',
      realms: [REALM],
    },
    widens: { internalTls: false },
    loses: { identity: guest, jobName: 'other', stateDirectory: 'hdfs:///other' },
  },
  {
    of: 'KerberosIdentity',
    build: (kit, props) => flink(kit, { identity: { ...identity, ...props } }),
    none: { group: 'streams' },
    harmless: { username: 'other' },
    restarts: { keytab: WORD },
    loses: { principal: 'other@A.COM' },
  },
  {
    of: 'KerberosRealm',
    build: (kit, props) => flink(kit, { realms: [{ ...REALM, ...props }] }),
    restarts: { name: 'C.COM', kdcs: ['kdc2.a.com'], domains: ['.a.com'] },
  },
  {
    of: 'FlinkSourceOptions',
    build: (kit, options) => flink(kit, {}, {}, options),
    none: { shared: true },
    restarts: {
      properties: { 'fetch.min.bytes': '2' },
      propertyKeys: { brokers: 'kafka.bootstrap.servers' },
      providedProperties: { 'client.rack': WORD },
    },
    named: { groupId: 'other' },
  },
  {
    of: 'FlinkSinkOptions',
    build: (kit, options) => flink(kit, {}, {}, {}, options),
    restarts: { properties: { 'linger.ms': '5' } },
    named: { poolTransactionalIds: true },
    loses: { delivery: Delivery.NONE, transactionalIdPrefix: 'own' },
  },
  {
    of: 'MetricsReporterOptions',
    build(kit, options) {
      const { job, cluster } = flink(kit);
      job.addMetricsReporter(cluster.importTopic('metrics'), options);
    },
    restarts: { intervalSeconds: 5 },
  },
  {
    of: 'SparkJobProps',
    build: (kit, props) => spark(kit, props),
    restarts: {
      application: file('other.jar'),
      deployMode: DeployMode.CLIENT,
      hbaseClasspath: ['/opt/hbase/*'],
      jars: [file('a.jar')],
      kafkaDelegationTokens: true,
      longRunning: false,
      mainClass: 'a.Main',
      properties: { window: '5' },
      sparkConfiguration: { 'spark.executor.memory': '4g' },
      sparkVersion: '3.5',
    },
    loses: { stateDirectory: 'hdfs:///other' },
  },
  { of: 'SparkSourceOptions', build: (kit, options) => spark(kit, {}, options), named: { fixedGroup: true } },
  {
    of: 'EnvelopeJobProps KuduOptions',
    build: ({ app }, { pipeline = file('a.conf'), kudu = { masters: ['kudu:7051'] }, ...options }) =>
      kerberos({}, app).envelope({ pipeline, kudu: { ...kudu, ...options } }),
    restarts: {
      pipeline: file('b.conf'),
      kudu: { masters: ['other:7051'] },
      masters: ['other:7051'],
      renewIntervalHours: 2,
      secure: false,
    },
  },
];
testProps({ entry: 'yarn', scenes, newKit });

const allowing =
  (permissions: (topic: (name: string) => any, options: any) => KafkaPermissions): Scene<Kit>['build'] =>
  ({ app }, options) => {
    const { cluster } = kerberos({}, app);
    cluster.addUser('shop').allow(permissions((name) => cluster.importTopic(name), options));
  };
const topics = (
  topic: (name: string) => any,
  { outputTopics = [], inputTopics = ['in'], sinkConnectors = {} }: any,
) => ({
  outputTopics: outputTopics.map(topic),
  inputTopics: inputTopics.map(topic),
  sinkConnectors: Object.fromEntries(Object.entries<string>(sinkConnectors).map(([name, it]) => [name, topic(it)])),
});
const WORKER = { groupId: 'connect', configTopic: 'configs', offsetTopic: 'offsets', statusTopic: 'status' };

// The options of every platform, which are tried here on the quickest.
const ofCore: Scene<Kit>[] = [
  ...scenes
    .filter(({ of }) => /^Flink(Source|Sink)Options$/.test(of))
    .map((it) => ({ ...it, of: it.of.replace('Flink', '') })),
  {
    of: 'TopicOptions',
    build: ({ app }, options) => kerberos({}, app).cluster.addTopic('a', options),
    refused: { config: { 'retention.ms': '1' }, partitions: 12, replicationFactor: 2 },
  },
  {
    of: 'ReadOptions WriteOptions',
    build({ app }, { transactionalIdPrefix, ...options }) {
      const { cluster, orders } = kerberos({}, app);
      const user = cluster.addUser('shop');
      user.allowRead(orders, options);
      user.allowWrite(orders, { transactionalIdPrefix });
    },
    none: { shared: true },
    named: { groupId: 'own' },
    widens: { transactionalIdPrefix: 'own-' },
  },
  {
    of: 'ConnectWorkerOptions',
    build: allowing((topic, options) =>
      KafkaPermissions.connectWorker({ ...WORKER, ...options, ...topics(topic, options) }),
    ),
    named: {
      groupId: 'a',
      configTopic: 'a',
      offsetTopic: 'a',
      statusTopic: 'a',
      outputTopics: ['a'],
      sinkConnectors: { own: 'a' },
    },
  },
  {
    of: 'StreamsApplicationOptions',
    build: allowing((topic, options) =>
      KafkaPermissions.streamsApplication({ applicationId: 'count', ...options, ...topics(topic, options) }),
    ),
    named: { inputTopics: ['a'], outputTopics: ['a'] },
    widens: { applicationId: 'other', exactlyOnce: true },
  },
  {
    of: 'PropertiesFileOptions',
    build(kit, options) {
      const path = join(tempFolder(), 'job.properties');
      writeFileSync(path, 'window=5\nmode=fast\n');
      flink(kit).job.addPropertiesFile(path, options);
    },
    restarts: { groupId: 'Own', exclude: ['mode'] },
  },
];
testProps({ entry: 'core', scenes: ofCore, results: 'DeclaredTopic GrantedPermission', newKit });
