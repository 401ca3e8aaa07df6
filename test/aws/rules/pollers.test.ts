import { CfnParameter, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { KafkaDlq, SqsDlq } from 'aws-cdk-lib/aws-lambda-event-sources';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import { TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as tf from 'secure-kafka-constructs/aws-terraform';
import { aclsIn, all, awsStack, msk, newApplication, statementsOf, vpc } from '../../support/aws-terraform';
import { configurationOf } from '../../support/kubernetes';
import { streams } from '../../support/streams';
import { messagesOf, Readable } from '../../support/template';

const usesOf = ({ node }: Construct) =>
  node.metadata.filter(({ type }) => type === 'secure-kafka:access').map(({ data }) => [data.topic, data.reads]);
const USES = [
  ['orders', true],
  ['orders-dlq', false],
];

function poll({ stack, orders }: ReturnType<typeof streams>, props: Partial<cdk.MskEventSourceProps> = {}) {
  const code = lambda.Code.fromInline('exports.handler = () => {}');
  const api = new lambda.Function(stack, 'Api', {
    runtime: lambda.Runtime.NODEJS_24_X,
    handler: 'index.handler',
    code,
  });
  api.addEventSource(new cdk.MskEventSource(orders, { startingPosition: lambda.StartingPosition.LATEST, ...props }));
  return api;
}

function pollInTerraform({ stack, orders }: ReturnType<typeof msk>, props: Partial<tf.MskEventSourceProps>) {
  const client = new tf.KafkaClient(stack, 'Api', { roleName: 'api' });
  const startingPosition = tf.StartingPosition.LATEST;
  new tf.MskEventSource(stack, 'Source', { topic: orders, client, functionName: 'api', startingPosition, ...props });
  return client;
}

describe('a topic for failed records, in CDK', () => {
  const writable = (stack: Stack) =>
    new Readable(stack).statementsFor('ApiServiceRole', 'kafka-cluster:WriteData').map(({ Resource }) => Resource);

  test.each(['orders-dlq', 'kafka://orders-dlq'])('%s may be written, and exists before the mapping', (name) => {
    const base = streams();
    const api = poll(base, { onFailure: new KafkaDlq(name) });
    base.cluster.addTopic('orders-dlq');
    const template = new Readable(base.stack);
    const [mapping] = template.ids('AWS::Lambda::EventSourceMapping');

    expect(writable(base.stack)).toEqual([expect.stringMatching(/\/orders-dlq$/)]);
    expect(template.resources[mapping].DependsOn.join()).toMatch(/WriteTopicordersdlq.*KafkaTopicordersdlq/);
    expect(usesOf(api)).toEqual(USES);
  });

  test('a SCRAM user gets the ACL', () => {
    const base = streams();
    poll(base, { onFailure: new KafkaDlq('orders-dlq'), authentication: cdk.KafkaAuthentication.scram() });
    expect(new Readable(base.stack).one('Custom::MskAcls').Rules).toContain('Write Topic Literal orders-dlq');
  });

  test.each(['kafka://', ''])('its name may be known only at deployment, after %j', (prefix) => {
    const base = streams();
    poll(base, { onFailure: new KafkaDlq(prefix + new CfnParameter(base.stack, 'Failed').valueAsString) });
    const policies = Object.values(Template.fromStack(base.stack).findResources('AWS::IAM::Policy'));
    expect(policies.filter((policy) => /WriteData.*"Ref":"Failed"/.test(JSON.stringify(policy)))).toHaveLength(1);
  });

  test('a queue is no topic, and the source cannot be its own destination', () => {
    const base = streams();
    poll(base, { onFailure: new SqsDlq(new sqs.Queue(base.stack, 'Failed')) });
    expect(writable(base.stack)).toEqual([]);
    expect(() => poll(streams(), { onFailure: new KafkaDlq('orders') })).toThrow("failed records of 'orders' to that");
  });
});

describe('a topic for failed records, in Terraform', () => {
  const onFailureArn = 'kafka://orders-dlq';

  test('may be written, exists before the mapping, and takes a provider that knows it', () => {
    const base = msk();
    const client = pollInTerraform(base, { onFailureArn });
    base.cluster.addTopic('orders-dlq');
    base.app.synth();
    const configuration = configurationOf(base.stack);
    const [mapping] = all(configuration, 'lambda_event_source_mapping');

    expect(statementsOf(configuration, 'Api')).toContainEqual(
      expect.objectContaining({
        Action: expect.arrayContaining(['kafka-cluster:WriteData']),
        Resource: [expect.stringMatching(/\/orders-dlq$/)],
      }),
    );
    expect(mapping.destination_config.on_failure.destination_arn).toBe(onFailureArn);
    expect(mapping.depends_on.filter((each: string) => each.includes('orders-dlq'))).toHaveLength(2);
    expect(configuration.terraform.required_providers.aws.version).toContain('6.28.0');
    expect(usesOf(client)).toEqual(USES);
  });

  test('a SCRAM user gets the ACL, also for a name that is a variable', () => {
    const base = msk();
    const name = new TerraformVariable(base.stack, 'failed', {}).stringValue;
    pollInTerraform(base, { onFailureArn: `kafka://${name}`, authentication: tf.KafkaAuthentication.scram() });
    expect(aclsIn(base.stack)).toContainEqual(expect.stringMatching(/Write Topic Literal .*var\.failed/));
  });

  test.each([
    [{ onFailureArn: 'kafka://orders' }, "failed records of 'orders' to that"],
    [{ onFailureArn: 'kafka://a b' }, "'a b'"],
    [{ onFailureArn, onFailureKeyArn: 'arn:aws:kms:eu-west-1:111111111111:key/1' }, 'a topic has no key of its own'],
  ])('%j is refused', (props, message) => expect(() => pollInTerraform(msk(), props)).toThrow(message));
});

describe("a job in the brokers' own group, in CDK", () => {
  const resourcesOf = (stack: Stack) => Object.entries<any>(Template.fromStack(stack).toJSON().Resources);
  const isFromItself = ({ GroupId, SourceSecurityGroupId, SourceGroupId }: any = {}) =>
    GroupId && JSON.stringify(GroupId) === JSON.stringify(SourceSecurityGroupId ?? SourceGroupId);
  const rulesIn = (stack: Stack) =>
    resourcesOf(stack).filter(([, { Properties }]) => isFromItself(Properties) && Properties.ToPort === 9096);
  const keepersIn = (stack: Stack) =>
    resourcesOf(stack).filter(([, { Properties }]) => isFromItself(Properties) && Properties.Kind);

  function join(base: ReturnType<typeof streams>, scope: Construct = base.stack, props = {}) {
    const job = base.job({ securityGroups: base.cluster.connections.securityGroups, ...props }, 'Totals', scope);
    job.addSource('In', base.orders);
    job.addSink('Out', base.totals);
    return base;
  }

  test.each([
    ['before', () => join(streams({ lambdaEventSources: true }))],
    ['after', (base = join(streams())) => (poll(base), base)],
  ])('shares the rule of pollers that came %s it, and a keeper takes over from its own', (_when, program) => {
    const [[pollersRule]] = rulesIn(streams({ lambdaEventSources: true }).stack);
    const [[oldKeeper, old]] = keepersIn(join(streams()).stack);
    const { stack } = program();
    const keepers = keepersIn(stack);

    expect(rulesIn(stack).map(([id]) => id)).toEqual([pollersRule]);
    expect(resourcesOf(stack).find(([, { Type }]) => Type.endsWith('::Application'))![1].DependsOn).toContain(
      pollersRule,
    );
    // The old keeper puts the rule back only if it is deleted, and finds another for the same groups and port.
    expect(keepers.map(([, { Properties }]) => Properties)).toEqual([{ ...old.Properties, Rule: pollersRule }]);
    expect(keepers[0][0]).not.toBe(oldKeeper);
    expect(messagesOf(stack)).toEqual([expect.stringContaining('secure-kafka:mergedRule')]);
  });

  test('in other stacks has no rule, and a keeper that never revokes that of the pollers', () => {
    const base = streams({ lambdaEventSources: true });
    const teams = ['A', 'B'].map((id) => new Stack(base.app, id));
    teams.forEach((team) => join(base, team));
    expect([base.stack, ...teams].map((stack) => rulesIn(stack).length)).toEqual([1, 0, 0]);
    expect(keepersIn(base.stack)).toEqual([]);
    expect(keepersIn(teams[0]).map(([, { DeletionPolicy }]) => DeletionPolicy)).toEqual(['Retain']);
    expect(messagesOf(teams[0]).join()).not.toContain('duplicateRule');
  });

  test('may leave its rules to the pollers', () => {
    const base = streams({ lambdaEventSources: true });
    expect(rulesIn(join(base, base.stack, { securityGroupRules: false }).stack)).toHaveLength(1);
    expect(messagesOf(base.stack)).toEqual([]);
  });
});

describe("a job in the brokers' own group, in Terraform", () => {
  const rulesIn = (stack: any) =>
    ['ingress', 'egress'].map(
      (way) =>
        all(stack, `vpc_security_group_${way}_rule`).filter(
          (rule) => rule.to_port === 9096 && rule.security_group_id === rule.referenced_security_group_id,
        ).length,
    );

  test.each([
    ['the same stack', false],
    ['another stack', true],
  ])('shares the rules of the pollers, in %s', (_where, isApart) => {
    const { app, stack, cluster, orders } = msk({ lambdaEventSources: true });
    const team = isApart ? awsStack(app, 'Team') : stack;
    newApplication(team, { securityGroupIds: [cluster.securityGroupId] }).addSource('In', orders);
    expect([rulesIn(stack), rulesIn(team)]).toEqual([[1, 1], isApart ? [0, 0] : [1, 1]]);
  });

  test('shares them with the pollers of a second cluster in that group', () => {
    const props = { lambdaEventSources: true, securityGroupIds: ['sg-1'] };
    const { stack } = msk(props);
    const other = new tf.MskCluster(stack, 'Other', { ...props, vpc, kafkaVersion: tf.KafkaVersion.V3_9_X_KRAFT });
    newApplication(stack, { securityGroupIds: ['sg-1'] }).addSource('In', other.addTopic('a'));
    expect(rulesIn(stack)).toEqual([1, 1]);
  });
});
