import { CfnResource, NestedStack, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import { Construct, DependencyGroup, IDependable } from 'constructs';
import { KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import { KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import { streams } from '../../../support/streams';
import { Readable } from '../../../support/template';

// `Readable` fails on a template that has a cycle.

const newRole = (scope: Construct) =>
  new iam.Role(scope, 'Role', { assumedBy: new iam.ServicePrincipal('pipes.amazonaws.com') });
const newPipe = (scope: Construct, ...needs: IDependable[]) =>
  new CfnResource(scope, 'Pipe', { type: 'AWS::Pipes::Pipe' }).node.addDependency(...needs);
const newFunction = (scope: Construct, vpc: ec2.IVpc) =>
  new lambda.Function(scope, 'Api', {
    vpc,
    runtime: lambda.Runtime.NODEJS_24_X,
    handler: 'index.handler',
    code: lambda.Code.fromInline('exports.handler = () => {}'),
  });

function awaitedBy(stack: Stack, id = 'Pipe'): string[] {
  const { resources } = new Readable(stack);
  return [...new Set<string>(resources[id].DependsOn.map((other: string) => resources[other].Type))].sort();
}

const [POLICY, TOPIC, RULE] = ['AWS::IAM::Policy', 'Custom::MskTopic', 'AWS::EC2::SecurityGroupIngress'];

test('a consumer waits for the topic, the policies and the rule', () => {
  const { stack, vpc, orders } = streams();
  newPipe(stack, orders.grantRead(newRole(stack), { peer: new ec2.SecurityGroup(stack, 'Pipes', { vpc }) }));
  expect(awaitedBy(stack)).toEqual([RULE, POLICY, TOPIC]);
});

test('with SCRAM it waits for the user, its ACLs and the endpoint that serves its secret', () => {
  const { stack, orders } = streams();
  newPipe(stack, orders.grantWrite(newRole(stack), { authentication: KafkaAuthentication.scram() }).dependable!);
  const expected = ['AWS::EC2::VPCEndpoint', POLICY, 'Custom::MskAcls', 'Custom::MskScramUser', TOPIC];
  expect(awaitedBy(stack)).toEqual(expect.arrayContaining(expected));
});

test('it waits for later grants, and for the managed policies that they overflow into', () => {
  const { stack, cluster, orders } = streams();
  const role = newRole(stack);
  newPipe(stack, orders.grantRead(role));
  for (let index = 0; index < 30; index++) cluster.addTopic(`t${index}`).grantRead(role);
  expect(awaitedBy(stack)).toEqual(['AWS::IAM::ManagedPolicy', TOPIC]);
  expect(new Readable(stack).resources.Pipe.DependsOn).toContain('KafkaTopict29Topic');
});

test('it waits for a topic that is declared, and granted by its name', () => {
  const { stack, cluster } = streams();
  const permissions = KafkaPermissions.onTopic('late', KafkaOperation.DESCRIBE);
  newPipe(stack, cluster.grant(newRole(stack), permissions));
  cluster.addTopic('late');
  expect(awaitedBy(stack)).toEqual([POLICY, TOPIC]);
});

test("it waits for a grant that itself waits for a job's sources", () => {
  const { stack, orders, totals, job } = streams();
  const totalsJob = job();
  newPipe(stack, totals.grantWrite(totalsJob));
  totalsJob.addSource('In', orders);
  expect(awaitedBy(stack)).toEqual(expect.arrayContaining([RULE, 'Custom::MskAcls', TOPIC]));
});

test.each([
  [true, [POLICY, TOPIC]],
  [false, [TOPIC]],
])('with an imported role that has mutable: %s, it waits for what exists', (mutable, expected) => {
  const { stack, orders } = streams();
  newPipe(stack, orders.grantRead(iam.Role.fromRoleName(stack, 'Role', 'pipes', { mutable })));
  expect(awaitedBy(stack)).toEqual(expected);
});

test('another stack and a nested stack wait as a whole', () => {
  const { app, stack, cluster, orders } = streams();
  const [roles, pipes] = ['Roles', 'Pipes'].map((id) => new Stack(app, id));
  const role = newRole(roles);
  const access = orders.grantRead(role);
  newPipe(pipes, access);
  newPipe(new NestedStack(roles, 'Inner'), access);
  // A later grant whose path is in a stack that follows the consumer's.
  const later = new Stack(app, 'Later');
  later.node.addDependency(pipes);
  const peer = ec2.SecurityGroup.fromSecurityGroupId(later, 'Peer', 'sg-1');
  cluster.importTopic('other').grantRead(role, { peer });

  expect(awaitedBy(roles, 'InnerNestedStackInnerNestedStackResource')).toEqual([POLICY]);
  expect(pipes.dependencies.map(({ node }) => node.id).sort()).toEqual([roles.node.id, stack.node.id]);
});

describe('a construct that holds parts of the grant that it depends on', () => {
  test.each([KafkaAuthentication.iam(), KafkaAuthentication.scram()])('a function', (authentication) => {
    const { app, stack, vpc, orders, totals } = streams();
    const api = newFunction(stack, vpc);
    const access = orders.grantRead(api, { authentication });
    api.node.addDependency(access, new DependencyGroup(totals.grantWrite(api)));
    newPipe(stack, access);
    app.synth();
    app.synth({ force: true });
    for (const id of ['Api', 'Pipe']) expect(awaitedBy(stack, id)).toEqual(expect.arrayContaining([RULE, TOPIC]));
  });

  test('an ECS service', () => {
    const { stack, vpc, orders } = streams();
    const taskDefinition = new ecs.FargateTaskDefinition(stack, 'Task');
    taskDefinition.addContainer('Main', { image: ecs.ContainerImage.fromRegistry('shop') });
    const cluster = new ecs.Cluster(stack, 'Ecs', { vpc });
    const peer = new ecs.FargateService(stack, 'Shop', { cluster, taskDefinition, minHealthyPercent: 100 });
    peer.node.addDependency(orders.grantRead(taskDefinition.taskRole, { peer }));
    expect(awaitedBy(stack, 'ShopService')).toEqual(expect.arrayContaining([RULE, POLICY, TOPIC]));
  });

  test('a job', () => {
    const { stack, orders, totals, job } = streams();
    const totalsJob = job();
    totalsJob.node.addDependency(totals.grantWrite(totalsJob));
    totalsJob.addSource('In', orders);
    expect(awaitedBy(stack, 'Totals')).toEqual(expect.arrayContaining([RULE, 'Custom::MskAcls', TOPIC]));
  });

  test("a construct of the user's, whose role names its queue", () => {
    const { stack, orders } = streams();
    const team = new Construct(stack, 'Team');
    const resources = [new sqs.Queue(team, 'Queue').queueArn];
    const statements = [new iam.PolicyStatement({ actions: ['sqs:SendMessage'], resources })];
    const inlinePolicies = { Send: new iam.PolicyDocument({ statements }) };
    const role = new iam.Role(team, 'Role', { assumedBy: new iam.AccountRootPrincipal(), inlinePolicies });
    newPipe(team);
    team.node.addDependency(orders.grantRead(role));
    expect(awaitedBy(stack, 'TeamPipe')).toEqual([POLICY, TOPIC]);
    expect(awaitedBy(stack, 'TeamQueue')).toEqual([]);
  });
});
