import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LambdaFunction } from '@cdktf/provider-aws/lib/lambda-function';
import { TerraformStack, TerraformVariable } from 'cdktf';
import { Delivery, KafkaPermissions } from 'secure-kafka-constructs';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { aclsIn, all, awsStack, groupsOf, msk, newApplication, vpc } from '../../support/aws-terraform';
import { CERTIFICATES, tempFile } from '../../support/files';
import { configurationOf } from '../../support/kubernetes';
import { warningsIn } from '../../support/platforms';

const { KafkaAuthentication: auth, KafkaClient, StartingPosition } = aws;
const KEY = 'arn:aws:kms:eu-west-1:111111111111:key/1';
const OWN = { secretName: 'own' };
const PLAIN = { authentication: auth.plain(OWN) };

const newClient = (stack: TerraformStack, props = {}) => new KafkaClient(stack, 'Api', { roleName: 'api', ...props });
const dataOf = (stack: TerraformStack, start: string) =>
  Object.entries<any>(configurationOf(stack).resource.terraform_data).find(([name]) => name.startsWith(start))!;
const granted = (stack: TerraformStack): string[] => dataOf(stack, 'Api_')[1].depends_on;

function outside(props: Partial<aws.ExternalKafkaClusterProps> = {}) {
  const stack = awsStack();
  const cluster = new aws.ExternalKafkaCluster(stack, 'Kafka', { bootstrapBrokers: 'a:9093', ...props });
  return { stack, cluster, orders: cluster.importTopic('orders') };
}

describe('Kafka outside MSK', () => {
  test.each<[string, (it: ReturnType<typeof outside>) => unknown]>([
    [
      'the authentication for Streams/Kafka is missing',
      ({ stack, orders }) => newApplication(stack).addSource('In', orders),
    ],
    ['takes no iam authentication', ({ stack, cluster, orders }) => cluster.grantRead(newClient(stack), orders)],
    [
      'a SCRAM user cannot be created',
      ({ stack, orders }) => newApplication(stack).addSource('In', orders, { authentication: auth.scram() }),
    ],
    [
      'Streams/Kafka is not on MSK',
      ({ stack, cluster }) => new aws.MskTopic(stack, 'Topic', { cluster, topicName: 'a' }),
    ],
    [
      'must be an https URL',
      ({ stack, orders }) =>
        newApplication(stack).addSource('In', orders, {
          authentication: auth.oauth({ tokenEndpoint: 'http://id', secret: OWN }),
        }),
    ],
    ['is not host:port', () => outside({ bootstrapBrokers: 'a' })],
    ["starts with 'sg-'", () => outside({ securityGroupId: 'brokers' })],
  ])('refuses with "%s"', (message, program) => expect(() => program(outside())).toThrow(message));

  test("keeps a transaction within the brokers' limit", () => {
    const { stack, orders } = outside({ maxTransactionTimeoutMs: 600_000 });
    newApplication(stack, PLAIN).addSink('Out', orders, { delivery: Delivery.EXACTLY_ONCE });
    expect(groupsOf(stack).Out['transaction.timeout.ms']).toBe('600000');
  });

  test.each([
    [auth.plain(OWN), 'takes no plain authentication'],
    [auth.existingScram({ ...OWN, encryptionKeyArn: KEY }, { sha256: true }), 'MSK has only SCRAM-SHA-512'],
  ])('has methods that MSK refuses', (authentication, message) => {
    const { stack, orders } = msk();
    expect(() => newApplication(stack, { authentication }).addSource('In', orders)).toThrow(message);
  });
});

describe('a local truststore', () => {
  const der = tempFile('ca.der', new X509Certificate(CERTIFICATES[0]).raw);

  test("is uploaded once, as Kafka reads it, before the job starts, and comes before the job's own", () => {
    const { stack, orders } = outside({ truststore: aws.Truststore.fromFile(der, 'stores') });
    const job = newApplication(stack, {
      ...PLAIN,
      truststore: aws.Truststore.fromBucket({ bucketName: 'other', key: 'a.jks' }),
    });
    job.addSource('In', orders);
    job.addSink('Out', orders);
    const app = stack.node.root as ReturnType<typeof msk>['app'];
    app.synth();

    const objects = Object.entries<any>(configurationOf(stack).resource.aws_s3_object);
    const [[address, { key, source }]] = objects;
    expect(objects).toHaveLength(1);
    expect(readFileSync(join(app.outdir, 'stacks/Streams', source), 'utf8')).toBe(
      new X509Certificate(CERTIFICATES[0]).toString(),
    );
    expect(groupsOf(stack).In).toMatchObject({
      'ssl.truststore.type': 'PEM',
      'truststore.bucket': 'stores',
      'truststore.path': key,
    });
    expect(all(stack, 'kinesisanalyticsv2_application')[0].depends_on).toContain(`aws_s3_object.${address}`);
  });

  test.each([
    [tempFile('ca.p12', Buffer.from('30820000020103' + '2a864886f70d010706', 'hex')), 'stores', 'is encrypted'],
    [der, 's3://stores', 'is not the name of a bucket'],
  ])('is refused if it could not be used', (path, bucketName, message) => {
    const { stack, orders } = outside({ truststore: aws.Truststore.fromFile(path, bucketName) });
    expect(() => newApplication(stack, PLAIN).addSource('In', orders)).toThrow(message);
  });
});

describe('a grant', () => {
  test('gives something to wait for, which covers the topic, the path and later grants', () => {
    const { stack, orders, totals } = msk();
    const client = newClient(stack, { securityGroupId: 'sg-1' });
    const { dependsOn, secret } = orders.grantRead(client);
    new LambdaFunction(stack, 'Function', { functionName: 'api', role: 'arn', dependsOn });
    totals.grantWrite(client);

    expect(secret).toBeUndefined();
    expect(all(stack, 'lambda_function').find(({ key }) => key === 'Function').depends_on).toEqual([
      expect.stringMatching(/^terraform_data\.Api_/),
    ]);
    for (const part of [
      /TopicCheck-orders/,
      /TopicCheck-totals/,
      /policy.*ReadTopic/,
      /policy.*WriteTopic/,
      /ingress_rule.*9098/,
      /egress_rule.*9098/,
    ]) {
      expect(granted(stack)).toContainEqual(expect.stringMatching(part));
    }
  });

  test('waits for the managed policies that take the place of too many inline ones', () => {
    const { app, stack, cluster } = msk();
    const client = newClient(stack);
    for (let index = 0; index < 40; index++) cluster.grantRead(client, cluster.importTopic(`topic-${index}`));
    app.synth();
    expect(
      granted(stack)
        .filter((it) => it.startsWith('aws_iam_role_policy'))
        .map((it) => it.split('.')[0]),
    ).toEqual(['aws_iam_role_policy_attachment']);
  });

  test("keeps config providers' tokens as text in the user's own resource", () => {
    const { stack, cluster, orders } = outside();
    const secretName = new TerraformVariable(stack, 'name', {}).stringValue;
    const { properties, secret } = cluster.grantRead(newClient(stack), orders, {
      authentication: auth.plain({ secretName }),
    });
    const variables = { KAFKA: JSON.stringify(properties) };
    new LambdaFunction(stack, 'Function', { functionName: 'api', role: 'arn', environment: { variables } });

    expect(secret).toEqual({ secretName });
    expect(all(stack, 'lambda_function')[0].environment.variables.KAFKA).toContain(
      'password=\\"${"$"}{secretsmanager:${var.name}:password}\\"',
    );
  });

  test("to a bare role opens no path and says nothing, and changes nothing in the cluster's stack", () => {
    const { app, stack, orders } = msk();
    const before = configurationOf(stack).resource;
    const team = awsStack(app, 'Team');
    orders.grantWrite(newClient(team), { authentication: auth.scram({ username: 'api' }) });

    expect(aclsIn(team)).toEqual(['User:api Write Topic Literal orders']);
    expect(all(team, 'vpc_security_group_ingress_rule')).toEqual([]);
    expect(configurationOf(stack).resource).toEqual(before);
    expect(warningsIn(app)).toEqual([]);
  });

  test('has the same addresses in any order', () => {
    const resourcesOf = (names: string[]) => {
      const { stack, cluster } = msk();
      const client = newClient(stack, { securityGroupId: 'sg-1' });
      names.forEach((name) => cluster.grantRead(client, cluster.importTopic(name), { groupId: name }));
      return configurationOf(stack).resource;
    };
    expect(resourcesOf(['a', 'b'])).toEqual(resourcesOf(['b', 'a']));
  });

  test("takes a role's name from its ARN", () => {
    const roleArn = 'arn:aws:iam::111111111111:role/team/api';
    expect(new KafkaClient(awsStack(), 'Api', { roleArn }).roleName).toBe('api');
  });

  test.each<[string, (it: ReturnType<typeof msk>) => unknown]>([
    ['Streams/Api: it names no role', ({ stack }) => new KafkaClient(stack, 'Api', {})],
    ['both roleName and roleArn', ({ stack }) => newClient(stack, { roleArn: 'arn' })],
    ["roleArn 'api' is not a role's ARN", ({ stack }) => new KafkaClient(stack, 'Api', { roleArn: 'api' })],
    ['and not an ARN', ({ stack }) => newClient(stack, { roleName: 'arn:aws:iam::111111111111:role/api' })],
    ["'Streams/Totals' is not a KafkaClient", ({ stack, orders }) => orders.grantRead(newApplication(stack))],
    ['is on Streams/Kafka', ({ stack, cluster }) => cluster.grantRead(newClient(stack), outside().orders)],
    [
      'in two ways',
      ({ stack, cluster, orders }) => {
        const client = newClient(stack);
        orders.grantRead(client);
        cluster.grant(client, KafkaPermissions.observer(), { authentication: auth.scram() });
      },
    ],
  ])('is refused with "%s"', (message, program) => expect(() => program(msk())).toThrow(message));
});

describe('an event source', () => {
  function polling(props: Partial<aws.MskEventSourceProps> = {}, streams = msk(), stack = streams.stack) {
    const own = {
      topic: streams.orders,
      client: newClient(stack),
      functionName: 'api',
      startingPosition: StartingPosition.LATEST,
    };
    new aws.MskEventSource(stack, 'Source', { ...own, ...props });
    return { ...streams, own, mapping: all(stack, 'lambda_event_source_mapping')[0] };
  }
  const endpointsIn = (stack: TerraformStack) =>
    all(stack, 'vpc_endpoint')
      .map((it) => it.service_name.split('.').at(-1))
      .sort();

  test('is created after the topic, the rights, the path and the endpoints', () => {
    const { mapping } = polling();
    const parts = [
      /Topic-orders/,
      /policy.*Poll/,
      /policy.*DescribeConfigs/,
      /ingress_rule.*9098/,
      /egress_rule.*9098/,
      /egress_rule.*443/,
      /endpoint.*Lambda/,
      /endpoint.*Sts/,
    ];
    for (const part of parts) expect(mapping.depends_on).toContainEqual(expect.stringMatching(part));
  });

  test('passes its options on, as text and as the provider reads them back', () => {
    const { mapping } = polling({
      startingPosition: StartingPosition.AT_TIMESTAMP,
      startingPositionTimestamp: 1_700_000_000,
      batchSize: 7,
      maxBatchingWindowSeconds: 3,
      enabled: false,
      filters: [{ value: { price: ['${a}'] } }],
    });
    expect(mapping).toMatchObject({
      starting_position_timestamp: '2023-11-14T22:13:20Z',
      batch_size: 7,
      maximum_batching_window_in_seconds: 3,
      enabled: false,
      filter_criteria: { filter: [{ pattern: '{"value":{"price":["$${a}"]}}' }] },
    });
  });

  test('looks up the ARN of an existing secret, and is replaced when its method changes', () => {
    const { stack, mapping } = polling({
      authentication: auth.existingScram({ ...OWN, encryptionKeyArn: KEY }, { username: 'own' }),
    });
    const [name, trigger] = dataOf(stack, 'Source_');
    expect(mapping.source_access_configuration[0].uri).toMatch(/^\$\{data\.aws_secretsmanager_secret\..*\.arn\}$/);
    expect(mapping.lifecycle.replace_triggered_by).toEqual([`terraform_data.${name}`]);
    expect(trigger.triggers_replace).toEqual({ method: 'scram' });
  });

  test('in another stack needs lambdaEventSources, which opens the path by itself', () => {
    const closed = msk();
    expect(() => polling({}, closed, awsStack(closed.app, 'Team'))).toThrow('Set lambdaEventSources to true');
    expect(endpointsIn(closed.stack)).toEqual(['secretsmanager']);
    expect(endpointsIn(msk({ lambdaEventSources: true }).stack)).toEqual(['lambda', 'secretsmanager', 'sts']);
    expect(() => polling({}, msk({ lambdaEventSources: false }))).toThrow("does not admit Lambda's pollers");
  });

  test("keeps to the cluster's choice of endpoints, and of their subnets", () => {
    const vpcEndpoints = {
      lambdaApi: aws.ServiceEndpoint.NONE,
      sts: aws.ServiceEndpoint.existing('sg-7'),
      subnetIds: ['subnet-9'],
    };
    const { stack } = polling({}, msk({ vpcEndpoints }));
    expect(all(stack, 'vpc_endpoint')).toMatchObject([{ subnet_ids: ['subnet-9'] }]);
    expect(all(stack, 'vpc_security_group_ingress_rule')).toContainEqual(
      expect.objectContaining({ security_group_id: 'sg-7', from_port: 443 }),
    );
    const second = () =>
      new aws.MskServerlessCluster(stack, 'Other', { vpc, vpcEndpoints: { subnetIds: ['subnet-8'] } });
    expect(second).toThrow('Give each cluster of the VPC the same');
  });

  test('on an imported cluster leaves the path to the owner, and says so', () => {
    const stack = awsStack();
    const clusterArn = 'arn:aws:kafka:eu-west-1:111111111111:cluster/shared/1-2';
    const cluster = aws.MskCluster.fromClusterAttributes(stack, 'Kafka', { clusterArn, bootstrapBrokersIam: 'b:9098' });
    polling({ topic: cluster.importTopic('orders') }, msk(), stack);
    expect(warningsIn(stack)).toEqual([expect.stringContaining('Its owner has to admit those to the brokers')]);
  });

  test.each<[Partial<aws.MskEventSourceProps>, string]>([
    [{ startingPosition: undefined }, 'Streams/Source: startingPosition is required'],
    [{ startingPosition: StartingPosition.AT_TIMESTAMP }, 'Give the timestamp with AT_TIMESTAMP'],
    [{ startingPosition: StartingPosition.AT_TIMESTAMP, startingPositionTimestamp: 1.7e12 }, 'in seconds'],
    [{ batchSize: 10_001 }, 'from 1 to 10000'],
    [{ filters: Array(11).fill({}) }, 'at most 10'],
    [{ kafkaConsumerGroupId: 'a'.repeat(201) }, "Lambda's limit is 200"],
    [{ authentication: auth.iam({ assumeRoleArn: 'arn:aws:iam::222222222222:role/a' }) }, 'own role'],
    [{ topic: outside().orders }, 'is not on MSK'],
    [{ topic: outside().cluster.topicsWithPrefix('a.') }, 'takes one topic'],
  ])('refuses bad props: %#', (props, message) => expect(() => polling(props)).toThrow(message));

  test('does not share its consumer group with another', () => {
    const { stack, own } = polling();
    expect(() => new aws.MskEventSource(stack, 'Second', own)).toThrow('Streams/Source has the consumer group');
  });
});
