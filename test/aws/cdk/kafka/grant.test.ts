import { Stack } from 'aws-cdk-lib';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { ManagedKafkaEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import { streams } from '../../../support/streams';
import { Readable } from '../../../support/template';

const newFunction = (stack: Stack, props = {}) =>
  new lambda.Function(stack, 'Api', {
    runtime: lambda.Runtime.NODEJS_24_X,
    handler: 'index.handler',
    code: lambda.Code.fromInline('exports.handler = () => {}'),
    ...props,
  });

test('a Lambda function in another stack gets its rights, its path and its properties in one call', () => {
  const { app, vpc, orders } = streams();
  const stack = new Stack(app, 'Team');
  const api = newFunction(stack, { vpc });
  const access = orders.grantWrite(api);
  api.addEnvironment('BROKERS', access.bootstrapBrokers);
  const template = new Readable(stack);

  expect(template.statementsFor('ApiServiceRole', 'kafka-cluster:WriteData')[0].Resource).toMatch(/\/orders$/);
  expect(template.one('AWS::EC2::SecurityGroupIngress')).toMatchObject({
    SourceSecurityGroupId: '<ApiSecurityGroup.GroupId>',
    ToPort: 9098,
  });
  expect(access.properties).toMatchObject({
    'bootstrap.servers': access.bootstrapBrokers,
    'sasl.mechanism': 'AWS_MSK_IAM',
  });
  expect(access.secret).toBeUndefined();
  expect(template.resources.Api.DependsOn.join()).toMatch(/SecurityGroupInto.*WriteTopic/);
});

test('an ECS task gets one SCRAM user for all its grants, and a path from its service', () => {
  const { stack, vpc, orders, totals } = streams();
  const taskDefinition = new ecs.FargateTaskDefinition(stack, 'Task');
  taskDefinition.addContainer('Main', { image: ecs.ContainerImage.fromRegistry('shop') });
  const cluster = new ecs.Cluster(stack, 'Ecs', { vpc });
  const peer = new ecs.FargateService(stack, 'Shop', { cluster, taskDefinition, minHealthyPercent: 100 });
  const options = { peer, authentication: KafkaAuthentication.scram({ username: 'shop' }) };
  orders.grantWrite(taskDefinition.taskRole, options);
  const access = totals.grantRead(taskDefinition.taskRole, { ...options, groupId: 'shop' });
  const template = new Readable(stack);

  expect(template.one('Custom::MskAcls').Rules).toEqual([
    'Read Group Literal shop',
    'Read Topic Literal totals',
    'Write Topic Literal orders',
  ]);
  expect(template.statementsFor('TaskTaskRole', 'secretsmanager:GetSecretValue')).toHaveLength(1);
  expect(template.all('AWS::EC2::SecurityGroupIngress').at(-1)).toMatchObject({
    SourceSecurityGroupId: '<ShopSecurityGroup.GroupId>',
    ToPort: 9096,
  });
  expect(access.properties).toMatchObject({ 'group.id': 'shop', 'config.providers': 'secretsmanager' });
  expect(access.secret).toBeDefined();
  expect(template.typesBefore('ShopService')).toContain('Custom::MskScramUser');
});

test('a function outside the VPC is refused', () => {
  const { stack, orders } = streams();
  expect(() => orders.grantRead(newFunction(stack))).toThrow('Streams/Api: it has no security group');
});

test("CDK's Kafka event source works with a topic and a user, in isolated subnets", () => {
  const { stack, cluster, orders } = streams({ lambdaEventSources: true });
  const user = cluster.addUser('notifier');
  user.allowRead(orders, { groupId: 'notifier' });
  newFunction(stack).addEventSource(
    new ManagedKafkaEventSource({
      clusterArn: cluster.clusterArn,
      topic: orders.topicName,
      secret: user.secret,
      consumerGroupId: 'notifier',
      startingPosition: lambda.StartingPosition.TRIM_HORIZON,
    }),
  );
  const template = new Readable(stack);

  expect(template.one('AWS::Lambda::EventSourceMapping')).toMatchObject({
    EventSourceArn: '<Kafka.Arn>',
    Topics: ['orders'],
    SourceAccessConfigurations: [{ Type: 'SASL_SCRAM_512_AUTH', URI: '<KafkaUsernotifierSecret>' }],
  });
  expect(template.statementsFor('ApiServiceRole', 'kms:Decrypt')).toHaveLength(1);
  const own = '<KafkaSecurityGroup.GroupId>';
  expect(template.all('AWS::EC2::SecurityGroupIngress')).toContainEqual(
    expect.objectContaining({ GroupId: own, SourceSecurityGroupId: own, ToPort: 9096 }),
  );
  expect(template.ids('AWS::EC2::VPCEndpoint').join()).toMatch(/SecretsManager,.*Lambda,.*Sts$/);
});
