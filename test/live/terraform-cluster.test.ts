/** @needs kafka aws private-ca terraform aws-provider */
import { MskConfiguration } from '@cdktf/provider-aws/lib/msk-configuration';
import { Stack } from 'aws-cdk-lib';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { VPC } from './harness/aws/existing-vpc';
import { PRIVATE_CA_ARN } from './harness/aws/msk-cluster';
import { terraformOn } from './harness/terraform/aws-provider';
import { terraformStack } from './stacks';
import { records, synthesise, synthesiseStack, use, useCloud } from './support';

const cloud = useCloud({ withAllBrokers: true });
const terraform = use(() => terraformOn(cloud));
const cluster = () => [...cloud.msk.clusters.values()][0];
const described = (): any => cluster().describe(false);

/** Six brokers, and a job that holds their addresses and is not started. */
const platform = (props: Partial<aws.MskClusterProps> = {}) =>
  synthesiseStack((app) => {
    const stack = terraformStack(app, 'Platform');
    const vpc = { vpcId: VPC.id, subnetIds: VPC.subnetIds.slice(0, 2) };
    const kafkaVersion = aws.KafkaVersion.V3_9_X_KRAFT;
    const kafka = new aws.MskCluster(stack, 'Kafka', { vpc, kafkaVersion, brokerCount: 6, ...props });
    kafka.publish('/platform/kafka');
    const code = aws.FlinkCode.fromBucket({ bucketName: 'jars', key: 'job.jar' });
    const job = new aws.FlinkApplication(stack, 'Job', {
      vpc,
      code,
      runtime: aws.FlinkRuntime.FLINK_1_20,
      running: false,
    });
    job.addSource('Input0', kafka.addTopic('orders'));
    return stack;
  });

test('a second plan is empty with six brokers, of which MSK names another three each time', async () => {
  await terraform.apply(platform({ certificateAuthorityArns: [PRIVATE_CA_ARN], prometheusJmxExporter: true }));
  const named = () => cluster().bootstrapBrokers().bootstrapBrokerStringSaslScram.split(',').sort();
  expect(named()).not.toEqual(named());
  expect(await terraform.changes('Platform')).toEqual([]);
});

test('mTLS and an exporter go off with their props, the job is left alone, and the next plan is empty', async () => {
  await terraform.apply(platform());
  expect(terraform.planned.filter((change) => change.includes('Job'))).toEqual([]);
  expect(described().ClientAuthentication).toMatchObject({
    Tls: { Enabled: false },
    Sasl: { Scram: { Enabled: true } },
  });
  expect(described().OpenMonitoring.Prometheus.JmxExporter).toEqual({ EnabledInBroker: false });
  expect(await terraform.changes('Platform')).toEqual([]);
});

test('a CDK stack gets a topic and a user on the cluster that Terraform published', async () => {
  const assembly = synthesise((app) => {
    const kafka = cdk.MskCluster.fromParameter(new Stack(app, 'Team'), 'Kafka', '/platform/kafka');
    kafka.addUser('shop').allowWrite(kafka.addTopic('payments'));
  });
  await cloud.cloudFormation.deploy(assembly, 'Team');

  const [secret] = [...cluster().users].find(([, name]) => name === 'shop')!;
  const shop = await cloud.scramClient(cluster().bootstrapBrokers().bootstrapBrokerStringSaslScram, secret);
  await shop.write('payments', records(0, 3));
  expect(await cluster().brokers.admin.read('payments')).toEqual(records(0, 3));
  await expect(shop.write('orders', ['x'])).rejects.toThrow('TopicAuthorizationException');
});

test('a Terraform stack that declares the same user fails, and leaves it as it was', async () => {
  const [acls, users] = [await cluster().brokers.admin.acls(), [...cluster().users]];
  const other = synthesiseStack((app) => {
    const stack = terraformStack(app, 'Other');
    const kafka = aws.MskCluster.fromParameter(stack, 'Kafka', '/platform/kafka');
    kafka.addUser('shop').allowWrite(kafka.importTopic('orders'));
    return stack;
  });
  await expect(terraform.apply(other)).rejects.toThrow(/acls\/shop.*ParameterAlreadyExists/);
  expect([await cluster().brokers.admin.acls(), [...cluster().users]]).toEqual([acls, users]);
});

test('a cluster with no job or user is given a configuration of its own, before the old one is deleted', async () => {
  const bare = (hasOwn: boolean) =>
    synthesiseStack((app) => {
      const stack = terraformStack(app, 'Bare');
      const own = new MskConfiguration(stack, 'Own', { name: 'own', serverProperties: 'num.partitions=2' });
      new aws.MskCluster(stack, 'Kafka', {
        vpc: { vpcId: VPC.id, subnetIds: VPC.subnetIds.slice(0, 2) },
        kafkaVersion: aws.KafkaVersion.V3_9_X_KRAFT,
        scramEnabled: false,
        configuration: hasOwn ? { arn: own.arn, revision: own.latestRevision } : undefined,
      });
      return stack;
    });
  await terraform.apply(bare(false));
  await terraform.apply(bare(true));
  expect(Object.keys(terraform.resources('Bare')).filter((it) => it.includes('msk_configuration'))).toEqual([
    'aws_msk_configuration.Own',
  ]);
});
