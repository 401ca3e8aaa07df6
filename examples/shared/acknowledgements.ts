import { Fn, Stack, Validations } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import { FlinkApplication, MskCluster, MskUser } from 'secure-kafka-constructs/aws-cdk';

/** Gives the reason for each finding that cdk-nag's AwsSolutions pack makes on this library's constructs. */
export function acknowledgeFindings(stack: Stack): void {
  for (const construct of stack.node.findAll()) {
    if (construct instanceof MskCluster) acknowledgeCluster(construct);
    if (construct instanceof FlinkApplication) acknowledgeJob(construct);
    if (construct instanceof MskUser) {
      acknowledge(
        construct,
        'SMG4',
        'A running client keeps its old password, so rotating in place would lock it out.',
      );
    }
    if (construct.node.id === 'SecureKafkaFlinkRunner') acknowledgeRuntime(construct);
    if (construct.node.id.startsWith('KafkaEndpoints')) {
      acknowledge(construct, 'EC23', "The rule cannot read the VPC's CIDR block, which is all that the group admits.");
    }
  }
}

function acknowledgeCluster(cluster: MskCluster): void {
  const { clusterName, clusterArn } = cluster;
  const [admin, provider] = [cluster.node.findChild('Admin'), cluster.node.findChild('Provider')];
  const topics = `topic/${clusterName}/${Fn.select(2, Fn.split('/', clusterArn))}/*`;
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

function acknowledgeRuntime(handler: IConstruct): void {
  acknowledge(handler, 'L1', 'The handlers are tested on Node 24, which Lambda supports.');
}

export function wildcard(role: IConstruct, service: string, resource: string, reason: string): void {
  const stack = Stack.of(role);
  acknowledge(role, `IAM5[Resource::${asNagShows(stack.resolve(stack.formatArn({ service, resource })))}]`, reason);
}

export function acknowledge(scope: IConstruct, rule: string, reason: string): void {
  Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}

function asNagShows(value: string | Record<string, unknown>): string {
  if (typeof value === 'string') return value;
  if (value.Ref) return `<${value.Ref}>`;
  if (value['Fn::ImportValue']) return String(value['Fn::ImportValue']);
  const join = value['Fn::Join'] as [string, (typeof value)[]] | undefined;
  return join ? join[1].map(asNagShows).join(join[0]) : JSON.stringify(value);
}
