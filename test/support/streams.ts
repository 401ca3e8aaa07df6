import { App, Stack, StackProps } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import {
  FlinkApplication,
  FlinkApplicationProps,
  FlinkCode,
  FlinkRuntime,
  KafkaVersion,
  MskCluster,
  MskClusterProps,
} from 'secure-kafka-constructs/aws-cdk';

export const ENV = { account: '111111111111', region: 'eu-west-1' };

/** A stack `Streams` with a VPC of isolated subnets. */
export function network(vpcProps: ec2.VpcProps = {}, stackProps: StackProps = {}, app = new App()) {
  const stack = new Stack(app, 'Streams', stackProps);
  const vpc = new ec2.Vpc(stack, 'Vpc', {
    subnetConfiguration: [{ name: 'Isolated', subnetType: ec2.SubnetType.PRIVATE_ISOLATED }],
    ...vpcProps,
  });
  return { app, stack, vpc };
}

export function newCluster(scope: Construct, vpc: ec2.IVpc, props: Partial<MskClusterProps> = {}, id = 'Kafka') {
  return new MskCluster(scope, id, { vpc, kafkaVersion: KafkaVersion.V3_9_X_KRAFT, ...props });
}

export function newJob(scope: Construct, vpc: ec2.IVpc, props: Partial<FlinkApplicationProps> = {}, id = 'Totals') {
  const code = FlinkCode.fromBucket(s3.Bucket.fromBucketName(scope, `${id}Jars`, 'jars'), 'totals.jar');
  return new FlinkApplication(scope, id, { vpc, runtime: FlinkRuntime.FLINK_1_20, code, ...props });
}

/** The same with a cluster `Kafka`, two topics, and a way to add jobs. */
export function streams(props: Partial<MskClusterProps> = {}, base = network()) {
  const { stack, vpc } = base;
  const cluster = newCluster(stack, vpc, props);
  const [orders, totals] = ['orders', 'totals'].map((name) => cluster.addTopic(name));
  const job = (jobProps?: Partial<FlinkApplicationProps>, id?: string, scope: Construct = stack) =>
    newJob(scope, vpc, jobProps, id);
  return { ...base, cluster, orders, totals, job };
}
