import { Fn, Stack, Validations } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import {
  EmrCluster,
  FlinkApplication,
  IMskCluster,
  MskCluster,
  MskServerlessCluster,
  MskUser,
} from 'secure-kafka-constructs/aws-cdk';

/** Gives the reason for each finding that cdk-nag's AwsSolutions pack makes on this library's constructs. */
export function acknowledgeFindings(stack: Stack): void {
  for (const construct of stack.node.findAll()) {
    if (construct instanceof MskCluster || construct instanceof MskServerlessCluster) acknowledgeCluster(construct);
    if (construct instanceof FlinkApplication) acknowledgeJob(construct);
    if (construct instanceof EmrCluster) acknowledgeEmr(construct);
    if (construct instanceof MskUser) {
      acknowledge(construct, 'SMG4', 'Rotating in place would lock a running client out. A new generation rotates.');
    }
    if (construct.node.id === 'SecureKafkaFlinkRunner') acknowledgeRuntime(construct);
    if (construct.node.id.startsWith('KafkaEndpoints')) {
      acknowledge(construct, 'EC23', "The rule cannot read the VPC's CIDR block, which is all that the group admits.");
    }
  }
}

/** For an exactly-once sink that signs in with IAM. */
export function acknowledgeTransactions(job: FlinkApplication, cluster: IMskCluster, prefix: string): void {
  const ids = `transactional-id/${inArns(cluster)}/${prefix}-*`;
  wildcard(job, 'kafka', ids, 'Flink makes a new transactional id under its prefix at each checkpoint.');
}

function inArns({ clusterName, clusterArn }: IMskCluster): string {
  return `${clusterName}/${Fn.select(2, Fn.split('/', clusterArn))}`;
}

function acknowledgeCluster(cluster: IMskCluster): void {
  const { clusterName } = cluster;
  const [admin, provider] = [cluster.node.findChild('Admin'), cluster.node.findChild('Provider')];
  const topics = `topic/${inArns(cluster)}/*`;
  acknowledgeRuntime(admin);
  acknowledgeRuntime(provider);
  acknowledge(admin, 'IAM5[Resource::*]', 'Lambda takes the rights to join a VPC on no narrower resource.');
  wildcard(admin, 'kafka', topics, 'Topics of this cluster are declared in other stacks too.');
  wildcard(provider, 'secretsmanager', `secret:AmazonMSK_${clusterName}_*`, 'Users are declared in other stacks too.');
  wildcard(provider, 'ssm', `parameter/secure-kafka/${clusterName}/acls/*`, 'ACLs are declared in other stacks too.');
  wildcard(provider, 'cloudformation', 'stack/*', 'It reads whether the stack that calls it is rolling back.');
}

function acknowledgeJob(job: FlinkApplication): void {
  acknowledge(job.role, 'IAM5[Resource::*]', 'Managed Flink takes the rights to join a VPC on no narrower resource.');
  wildcard(job.role, 'logs', 'log-group:*', 'DescribeLogGroups cannot be limited to one group.');
  wildcard(
    job.role,
    'logs',
    `log-group:${job.logGroup.logGroupName}:*`,
    "These are the streams of the job's own group.",
  );
}

function acknowledgeEmr(cluster: EmrCluster): void {
  const policy = 'arn:<AWS::Partition>:iam::aws:policy/service-role/AmazonEMRServicePolicy_v2';
  acknowledge(
    cluster,
    `IAM4[Policy::${policy}]`,
    'AWS keeps it in step with EMR, and it acts only on tagged resources.',
  );
  acknowledge(cluster, 'EMR2', 'The example keeps no logs, so that destroying it leaves no bucket.');
  acknowledge(cluster, 'EMR4', 'The disks are encrypted. The rule does not look inside EncryptionConfiguration.');
  acknowledge(cluster, 'EMR5', "That needs your own certificates. The job's traffic has TLS of its own.");
  acknowledge(cluster, 'SMG4', 'The KDC takes its password once, when the cluster starts.');
}

function acknowledgeRuntime(handler: IConstruct): void {
  acknowledge(handler, 'L1', 'The handlers are tested on Node 24, which Lambda supports.');
}

function wildcard(role: IConstruct, service: string, resource: string, reason: string): void {
  const stack = Stack.of(role);
  acknowledge(role, `IAM5[Resource::${asNagShows(stack.resolve(stack.formatArn({ service, resource })))}]`, reason);
}

function acknowledge(scope: IConstruct, rule: string, reason: string): void {
  Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}

function asNagShows(value: string | Record<string, unknown>): string {
  if (typeof value === 'string') return value;
  if (value.Ref) return `<${value.Ref}>`;
  const join = value['Fn::Join'] as [string, (typeof value)[]] | undefined;
  return join ? join[1].map(asNagShows).join(join[0]) : JSON.stringify(value);
}
