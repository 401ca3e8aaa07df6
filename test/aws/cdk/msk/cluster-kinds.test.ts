import { RemovalPolicies, RemovalPolicy, Size, Tags } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as firehose from 'aws-cdk-lib/aws-kinesisfirehose';
import * as s3 from 'aws-cdk-lib/aws-s3';
import {
  BrokerSize,
  KafkaAuthentication,
  KafkaVersion,
  MskClusterProps,
  MskMetricsLevel,
  MskServerlessCluster,
} from 'secure-kafka-constructs/aws-cdk';
import { ENV, network, newCluster, newJob, streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

describe('Express brokers', () => {
  const express = (props: Partial<MskClusterProps> = {}, env: object = ENV) =>
    streams({ brokerSize: BrokerSize.EXPRESS_M7G_LARGE, ...props }, network({}, { env }));

  test('have no storage, no logs and only the settings that they take', () => {
    const template = new Readable(express().stack);
    const cluster = template.one('AWS::MSK::Cluster');
    expect([cluster.BrokerNodeGroupInfo.StorageInfo, cluster.LoggingInfo]).toEqual([undefined, undefined]);
    expect(template.one('AWS::MSK::Configuration').ServerProperties).toBe(
      'allow.everyone.if.no.acl.found=false\nauto.create.topics.enable=false\ntransaction.max.timeout.ms=3600000\n',
    );
  });

  test.each<[string, () => unknown]>([
    ['Express brokers need 3 subnets', () => express({}, {})],
    ['do not run Kafka 4.0.x.kraft', () => express({ kafkaVersion: KafkaVersion.V4_0_X_KRAFT })],
    ['volumeSize is 10, but Express brokers manage', () => express({ volumeSize: Size.gibibytes(10) })],
    ['tieredStorage is true', () => express({ tieredStorage: true })],
    ['an Express cluster keeps to itself', () => express({ brokerSettings: { 'min.insync.replicas': '1' } })],
    ['an Express cluster keeps 3 copies', () => express().cluster.addTopic('a', { replicationFactor: 2 })],
  ])('refuse: %s', (message, build) => {
    expect(build).toThrow(message);
  });
});

describe('a Serverless cluster', () => {
  const serverless = (props = {}, base = network()) => ({
    ...base,
    cluster: new MskServerlessCluster(base.stack, 'Kafka', { vpc: base.vpc, ...props }),
  });

  test('wires jobs with IAM, and has no key, no endpoint and no right over ACLs', () => {
    const { stack, vpc, cluster } = serverless();
    newJob(stack, vpc).addSource('In', cluster.addTopic('orders', { config: { 'retention.ms': '1000' } }));
    const template = new Readable(stack);

    expect(template.group('In')['sasl.mechanism']).toBe('AWS_MSK_IAM');
    expect([...template.ids('AWS::KMS::Key'), ...template.ids('AWS::EC2::VPCEndpoint')]).toEqual([]);
    expect(template.statementsFor('KafkaAdminRole', 'kafka-cluster:AlterCluster')).toEqual([]);
    expect(messagesOf(stack)).toEqual([]);
  });

  test('can be in several VPCs', () => {
    const base = network();
    serverless({ additionalVpcs: [{ vpc: new ec2.Vpc(base.stack, 'Second') }] }, base);
    expect(new Readable(base.stack).one('AWS::MSK::ServerlessCluster').VpcConfigs).toHaveLength(2);
  });

  test('warns that a change of its tags would replace it', () => {
    const { stack } = serverless();
    Tags.of(stack).add('release', '1');
    new Readable(stack);
    expect(messagesOf(stack).join()).toContain('any change to them replaces it');
  });

  test('refuses SCRAM, and the topic settings that it keeps to itself', () => {
    const { stack, vpc, cluster } = serverless();
    const job = newJob(stack, vpc, { authentication: KafkaAuthentication.scram() });
    expect(() => job.addSource('In', cluster.addTopic('a'))).toThrow('takes no scram authentication. Use iam.');
    expect(() => cluster.addUser('shop')).toThrow('takes no scram authentication');
    expect(() => cluster.addTopic('b', { config: { 'segment.ms': '1' } })).toThrow(
      'a Serverless cluster keeps to itself',
    );
  });
});

describe('standard brokers', () => {
  test('take tiered storage, autoscaling, throughput and Prometheus', () => {
    const template = new Readable(
      streams({
        brokerSize: BrokerSize.M7G_4XLARGE,
        tieredStorage: true,
        maxVolumeSize: Size.tebibytes(2),
        volumeThroughput: 500,
        metricsLevel: MskMetricsLevel.PER_BROKER,
        prometheusJmxExporter: true,
      }).stack,
    );
    expect(template.one('AWS::MSK::Cluster')).toMatchObject({
      StorageMode: 'TIERED',
      EnhancedMonitoring: 'PER_BROKER',
      OpenMonitoring: { Prometheus: { JmxExporter: { EnabledInBroker: true } } },
      BrokerNodeGroupInfo: { StorageInfo: { EBSStorageInfo: { ProvisionedThroughput: { VolumeThroughput: 500 } } } },
    });
    expect(template.one('AWS::ApplicationAutoScaling::ScalableTarget')).toMatchObject({
      ResourceId: '<Kafka.Arn>',
      MaxCapacity: 2048,
    });
  });

  test('log to a bucket that lets them in first, and to a tagged stream', () => {
    const base = network();
    const bucket = new s3.Bucket(base.stack, 'Logs');
    const destination = new firehose.S3Bucket(new s3.Bucket(base.stack, 'Archive'));
    const deliveryStream = new firehose.DeliveryStream(base.stack, 'Stream', { destination });
    const template = new Readable(
      streams({ brokerLogs: { bucket, bucketPrefix: 'kafka', deliveryStream } }, base).stack,
    );

    expect(template.one('AWS::MSK::Cluster').LoggingInfo.BrokerLogs).toEqual({
      CloudWatchLogs: { Enabled: false },
      Firehose: { Enabled: true, DeliveryStream: '<Stream>' },
      S3: { Enabled: true, Bucket: '<Logs>', Prefix: 'kafka' },
    });
    expect(template.resources.Kafka.DependsOn).toContain('LogsPolicy');
    expect(template.one('AWS::S3::BucketPolicy').PolicyDocument.Statement[0].Resource).toBe(
      '<Logs.Arn>/kafka/AWSLogs/<AccountId>/*',
    );
    expect(template.resources.Stream.Properties.Tags).toEqual([{ Key: 'LogDeliveryEnabled', Value: 'true' }]);
  });

  test('without SCRAM have no credentials key, and wire jobs with IAM', () => {
    const { stack, orders, job } = streams({ scramEnabled: false });
    job().addSource('In', orders);
    const template = new Readable(stack);
    expect(template.ids('AWS::KMS::Key')).toEqual(['KafkaEncryptionKey']);
    expect(template.group('In')['sasl.mechanism']).toBe('AWS_MSK_IAM');
  });

  test.each<[Partial<MskClusterProps>, string]>([
    [{ volumeThroughput: 300 }, 'kafka.m7g.large brokers take no provisioned throughput'],
    [{ volumeThroughput: 400, brokerSize: BrokerSize.M7G_2XLARGE }, 'from 250 to 312'],
    [{ maxVolumeSize: Size.gibibytes(100) }, 'maxVolumeSize in GiB is 100'],
    [{ volumeTargetPercent: 50 }, 'the volumes may not grow'],
    [{ tieredStorage: true, kafkaVersion: KafkaVersion.of('3.5.1') }, 'has no tiered storage'],
    [{ brokerLogs: { bucketPrefix: 'a' } }, 'and no bucket'],
    [{ configuration: { arn: 'arn', revision: 1 }, brokerSettings: {} }, 'both configuration and brokerSettings'],
  ])('refuse bad props (%#)', (props, message) => {
    expect(() => streams(props)).toThrow(message);
  });

  test('refuse a tiered topic where it cannot be one', () => {
    const config = { 'remote.storage.enable': 'true', 'cleanup.policy': 'compact' };
    expect(() => streams().cluster.addTopic('a', { config: { ...config, 'cleanup.policy': 'delete' } })).toThrow(
      'the cluster has no tiered storage',
    );
    expect(() => streams({ tieredStorage: true }).cluster.addTopic('a', { config })).toThrow('a compacted topic');
  });
});

describe('what a cluster stands on in its own stack', () => {
  const policies = (change: (base: ReturnType<typeof network>) => void, removalPolicy?: RemovalPolicy) => {
    const base = network();
    const securityGroups = [new ec2.SecurityGroup(base.stack, 'Mine', { vpc: base.vpc })];
    newCluster(base.stack, base.vpc, { securityGroups, removalPolicy });
    change(base);
    const { resources } = new Readable(base.stack);
    return ['Vpc', 'VpcIsolatedSubnet1Subnet', 'Mine'].map((id) => resources[id].DeletionPolicy);
  };

  test('is retained with it, so that the stack can be deleted', () => {
    expect(policies(() => undefined)).toEqual(Array(3).fill('RetainExceptOnCreate'));
  });

  test('is not retained when it is not', () => {
    expect(policies(() => undefined, RemovalPolicy.DESTROY)).toEqual(Array(3).fill(undefined));
    expect(policies(({ stack }) => RemovalPolicies.of(stack).destroy())).toEqual(Array(3).fill('Delete'));
  });
});
