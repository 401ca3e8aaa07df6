import { CfnParameter, RemovalPolicy, Size } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import { BrokerSize, KafkaVersion } from 'secure-kafka-constructs/aws-cdk';
import { ENV, network, newCluster, streams } from '../../../support/streams';
import { Readable } from '../../../support/template';

const settingsOf = (template: Readable) => template.one('AWS::MSK::Configuration').ServerProperties.split('\n');

describe('by default', () => {
  let template: Readable;
  beforeAll(() => (template = new Readable(streams({}, network({}, { env: ENV })).stack)));

  test('takes only TLS clients that sign in, and encrypts and logs', () => {
    expect(template.one('AWS::MSK::Cluster')).toMatchObject({
      KafkaVersion: '3.9.x.kraft',
      NumberOfBrokerNodes: 3,
      ClientAuthentication: { Sasl: { Scram: { Enabled: true } }, Unauthenticated: { Enabled: false } },
      EncryptionInfo: {
        EncryptionAtRest: { DataVolumeKMSKeyId: '<KafkaEncryptionKey.Arn>' },
        EncryptionInTransit: { ClientBroker: 'TLS', InCluster: true },
      },
      LoggingInfo: { BrokerLogs: { CloudWatchLogs: { Enabled: true, LogGroup: '<KafkaLogs>' } } },
    });
  });

  test('denies without an ACL, creates no topic by itself, and survives the loss of a zone', () => {
    expect(settingsOf(template)).toEqual(
      expect.arrayContaining([
        'allow.everyone.if.no.acl.found=false',
        'auto.create.topics.enable=false',
        'default.replication.factor=3',
        'min.insync.replicas=2',
      ]),
    );
  });

  test('is retained with all that it needs', () => {
    const kept = Object.keys(template.resources).filter((id) => /^Retain/.test(template.resources[id].DeletionPolicy));
    expect(kept).toEqual(
      expect.arrayContaining(
        ['', 'EncryptionKey', 'CredentialsKey', 'Configuration', 'SecurityGroup', 'Logs'].map((id) => `Kafka${id}`),
      ),
    );
  });

  test('has an admin that may touch no record, and calls nothing but the brokers', () => {
    const actions = template.statements('KafkaAdminRole').flatMap((statement) => statement.Action);
    expect(actions.filter((action) => !/^(kafka-cluster|logs|ec2):/.test(action))).toEqual([]);
    expect(actions.filter((action) => /Data|\*/.test(action))).toEqual([]);
    expect(template.all('AWS::EC2::SecurityGroupEgress').map((rule) => rule.ToPort)).toEqual([9098, 9096]);
  });
});

test('takes its size, storage, keys and settings from props', () => {
  const { stack, vpc } = network();
  newCluster(stack, vpc, {
    clusterName: 'events',
    brokerCount: 4,
    brokerSize: BrokerSize.of('kafka.m5.xlarge'),
    volumeSize: Size.tebibytes(1),
    encryptionKey: new kms.Key(stack, 'Mine'),
    brokerSettings: { 'log.retention.hours': '24', 'auto.create.topics.enable': 'true' },
    removalPolicy: RemovalPolicy.DESTROY,
  });
  const template = new Readable(stack);
  expect(template.one('AWS::MSK::Cluster')).toMatchObject({
    ClusterName: 'events',
    NumberOfBrokerNodes: 4,
    BrokerNodeGroupInfo: { InstanceType: 'kafka.m5.xlarge', StorageInfo: { EBSStorageInfo: { VolumeSize: 1024 } } },
    EncryptionInfo: { EncryptionAtRest: { DataVolumeKMSKeyId: '<Mine.Arn>' } },
  });
  expect(settingsOf(template)).toEqual(
    expect.arrayContaining(['log.retention.hours=24', 'auto.create.topics.enable=true']),
  );
  expect(template.resources.KafkaCredentialsKey.DeletionPolicy).toBe('Delete');
  expect(template.resources.Mine.DeletionPolicy).toBe('Retain');
});

test('lets values that are known only at deployment pass', () => {
  const { stack, vpc } = network();
  const text = new CfnParameter(stack, 'Text').valueAsString;
  const brokerCount = new CfnParameter(stack, 'Count', { type: 'Number' }).valueAsNumber;
  newCluster(stack, vpc, { clusterName: text, brokerCount }).addTopic('orders', { replicationFactor: 3 });
  expect(new Readable(stack).one('AWS::MSK::Cluster')).toMatchObject({
    ClusterName: '<Text>',
    NumberOfBrokerNodes: '<Count>',
  });
});

test('synthesises while its VPC has yet to be looked up', () => {
  const { stack } = network({}, { env: ENV });
  newCluster(stack, ec2.Vpc.fromLookup(stack, 'Found', { vpcName: 'shared' })).addTopic('a', { replicationFactor: 3 });
  expect(new Readable(stack).ids('AWS::MSK::Cluster')).toEqual(['Kafka']);
});

test.each([
  [{ clusterName: 'my_cluster' }, "clusterName 'my_cluster' may hold only letters, digits and '-'. Try 'mycluster'."],
  [{ clusterName: 'x'.repeat(65) }, 'has 65 characters, and the limit is 64'],
  [{ brokerCount: 3 }, 'brokerCount is 3, but must be a multiple of the 2 zones. Try 4.'],
  [{ volumeSize: Size.tebibytes(17) }, 'is 17408, but must be a whole number from 1 to 16384'],
  [{ kafkaVersion: undefined }, 'kafkaVersion undefined is not a version of MSK'],
  [{ kafkaVersion: KafkaVersion.of('latest') }, "kafkaVersion 'latest' is not a version of MSK"],
  [{ brokerSize: BrokerSize.of('m5.large') }, "brokerSize 'm5.large' is not an instance type of MSK"],
  [{ brokerSettings: { 'super.users': 'User:me' } }, 'is one that MSK keeps to itself'],
  [{ brokerSettings: { 'default.replication.factor': '3' } }, 'each copy needs a broker and the cluster has 2'],
  [{ brokerSettings: { 'min.insync.replicas': '3' } }, 'no write could be acknowledged'],
  [{ securityGroups: [] }, 'securityGroups has 0 entries'],
  [{ removalPolicy: RemovalPolicy.SNAPSHOT }, "removalPolicy 'snapshot' is not known"],
])('refuses %j', (props, message) => {
  expect(() => streams(props)).toThrow(/^Streams\/Kafka: /);
  expect(() => streams(props)).toThrow(message);
});

test('refuses a VPC with one zone', () => {
  expect(() => streams({}, network({ maxAzs: 1 }))).toThrow('1 subnet(s) in 1 zone(s), and MSK needs 2 or 3');
});

test('refuses keys that MSK cannot use', () => {
  const { stack, vpc } = network({}, { env: ENV });
  const withKey = (credentialsKey: kms.IKey) => () =>
    newCluster(stack, vpc, { credentialsKey }, `Kafka${credentialsKey.node.id}`);
  const rsa = new kms.Key(stack, 'Rsa', { keySpec: kms.KeySpec.RSA_2048 });
  const far = kms.Key.fromKeyArn(stack, 'Far', 'arn:aws:kms:us-east-1:111111111111:key/1');

  expect(withKey(kms.Alias.fromAliasName(stack, 'Alias', 'alias/aws/secretsmanager'))).toThrow('is an alias');
  expect(withKey(rsa)).toThrow('a symmetric key is needed');
  expect(withKey(far)).toThrow('is in region us-east-1');
});
