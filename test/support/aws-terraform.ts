import { AwsProvider } from '@cdktf/provider-aws/lib/provider';
import { App, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { tempFolder } from './files';
import { configurationOf } from './kubernetes';

export const vpc = { vpcId: 'vpc-1', subnetIds: ['subnet-1', 'subnet-2', 'subnet-3'] };

export function awsStack(app = new App({ outdir: tempFolder() }), id = 'Streams') {
  const stack = new TerraformStack(app, id);
  new AwsProvider(stack, 'Aws');
  return stack;
}

export function newApplication(scope: Construct, props: Partial<aws.FlinkApplicationProps> = {}, id = 'Totals') {
  const code = aws.FlinkCode.fromBucket({ bucketName: 'jars', key: 'totals.jar' });
  return new aws.FlinkApplication(scope, id, { vpc, runtime: aws.FlinkRuntime.FLINK_1_20, code, ...props });
}

/** A stack `Streams` with a cluster `Kafka` and two topics. */
export function msk(props: Partial<aws.MskClusterProps> = {}, stack = awsStack()) {
  const cluster = new aws.MskCluster(stack, 'Kafka', { vpc, kafkaVersion: aws.KafkaVersion.V3_9_X_KRAFT, ...props });
  const [orders, totals] = ['orders', 'totals'].map((name) => cluster.addTopic(name));
  return { app: stack.node.root as App, stack, cluster, orders, totals };
}

/** A stack, or its configuration. Working that out is slow, so a test that asks many questions does it once. */
type Source = TerraformStack | { resource?: Record<string, object> };

/** A stack's resources of one type, which has no `aws_`, each with its name. */
export function all(stack: Source, type: string): any[] {
  const { resource } = stack instanceof TerraformStack ? configurationOf(stack) : stack;
  return Object.entries<any>(resource?.[`aws_${type}`] ?? {}).map(([key, it]) => ({
    ...it,
    key,
  }));
}

export function groupsOf(stack: Source): Record<string, Record<string, string>> {
  const groups = all(stack, 'kinesisanalyticsv2_application')[0].application_configuration.environment_properties
    .property_group;
  return Object.fromEntries(groups.map((group: any) => [group.property_group_id, group.property_map]));
}

/** Each expression as `<>`. */
export function blanked(template: string): string {
  return template.replace(/(?<!\$)\$\{(?:[^{}]|\{[^{}]*\})*\}/g, '<>').replaceAll('$${', '${');
}

export function statementsOf(stack: Source, keyPrefix: string): any[] {
  const policies = all(stack, 'iam_role_policy').filter(({ key }) => key.startsWith(keyPrefix));
  return policies.flatMap(({ policy }) => JSON.parse(blanked(policy)).Statement);
}

export function aclsIn(stack: Source): string[] {
  const acls = all(stack, 'lambda_invocation').filter(({ triggers }) => triggers?.Rule);
  return acls.map(({ triggers }) => `${triggers.Principal} ${triggers.Rule}`).sort();
}
