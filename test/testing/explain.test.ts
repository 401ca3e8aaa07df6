import { App, Aspects, Annotations, CfnParameter, CfnResource, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { DataAwsIamPolicyDocument } from '@cdktf/provider-aws/lib/data-aws-iam-policy-document';
import { IamPolicy } from '@cdktf/provider-aws/lib/iam-policy';
import { Fn } from 'cdktf';
import { KafkaModel, KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { explain } from 'secure-kafka-constructs/testing';
import { addExamples } from '../../examples/stacks';
import { msk } from '../support/aws-terraform';
import { newJarJob, strimzi } from '../support/kubernetes';
import { PLATFORMS } from '../support/platforms';
import { ENV, network, newCluster, streams } from '../support/streams';
import { explained, folderOf } from '../support/synthesis';
import { messagesOf } from '../support/template';
import { guest } from '../support/yarn';

const READ_ALL = () => KafkaPermissions.onAllTopics(KafkaOperation.READ);

function shop(platform: ReturnType<(typeof PLATFORMS)[string]>) {
  const { cluster, orders, totals } = platform;
  const payments = cluster.addTopic('payments', { partitions: 6, config: { 'retention.ms': '1000' } });
  const [job, billing] = [platform.job(), platform.job('flink' in platform ? { identity: guest } : {}, 'Billing')];
  job.addSource('In', orders, { groupId: 'totals' });
  job.addSink('Out', totals);
  billing.addSource('In', payments, { groupId: 'billing' });
  return { ...platform, payments, job, billing };
}

describe.each(Object.keys(PLATFORMS))('on %s', (name) => {
  const newShop = () => shop(PLATFORMS[name]());

  test('true claims pass, and false ones say who has which permission', () => {
    const { app, job, billing, payments } = newShop();
    const kafka = explain(app);
    kafka.assertReadsOnly(job, 'orders');
    kafka.assertWritesOnly('Totals', 'totals');
    kafka.assertWritesOnly(billing);
    kafka.assertOnlyReadBy(payments, 'Billing');
    kafka.assertOnlyWrittenBy('payments');
    expect(() => kafka.assertReadsOnly('Totals', 'payments')).toThrow(
      `Totals should read only payments, but:
  ${job.node.path} has Read Topic Literal orders (to fetch its records)
  it has no permission to read exactly payments`,
    );
    expect(() => kafka.assertOnlyWrittenBy('totals', 'Billing')).toThrow(
      `Only Billing should write totals, but:
  ${job.node.path} has Write Topic Literal totals (to append records)
  Billing has no permission to write it`,
    );
  });

  test.each([
    ['all topics', READ_ALL, 'Read Topic All'],
    ['a prefix', () => KafkaPermissions.onTopicPrefix('pay', KafkaOperation.ALL), 'Read Topic Prefixed pay'],
  ])('a permission on %s counts', (_, permissions, rule) => {
    const { app, cluster } = newShop();
    cluster.addUser('audit').allow(permissions());
    expect(() => explain(app).assertOnlyReadBy('payments', 'Billing')).toThrow(new RegExp(`audit.* has ${rule} `));
  });

  test('the tests, the command and a rule at synthesis see the same topics and permissions', () => {
    const platform = newShop();
    const kafka = explain(platform.app);
    expect(kafka.topic('payments')).toMatchObject({ partitions: 6, config: { 'retention.ms': '1000' } });
    const { topics, permissions } = explained(folderOf(platform));
    expect({ topics, permissions }).toEqual({ topics: kafka.topics, permissions: kafka.permissions });
    expect(KafkaModel.of(platform.app)).toEqual({ topics, permissions });
  });

  test("a job's permission shows at once, though it waits for the job's identity", () => {
    const { app, cluster, job } = PLATFORMS[name]();
    job().allow(cluster, READ_ALL());
    const patterns = () => KafkaModel.of(app).permissions.map(({ operation, pattern }) => `${operation} ${pattern}`);
    expect(patterns()).toEqual(['Read All']);
    app.synth();
    expect(patterns()).toEqual(['Read All']);
  });

  test("an organisation's rule stops the synthesis", () => {
    const { app, cluster } = newShop();
    app.node.addValidation({
      validate: () =>
        KafkaModel.of(app)
          .permissions.filter(({ resourceType, pattern }) => resourceType === 'Topic' && pattern === 'All')
          .map(({ client }) => `${client} has a grant on all topics.`),
    });
    cluster.addUser('audit').allow(READ_ALL());
    expect(() => app.synth()).toThrow(/audit.* has a grant on all topics/);
  });
});

describe('on CDK', () => {
  const newShop = (props?: Partial<cdk.MskClusterProps>) => shop(streams(props) as any) as any;
  const onlyBilling = (app: App) => () => explain(app).assertOnlyReadBy('payments', 'Billing');
  const roleIn = (stack: Stack) => new iam.Role(stack, 'Role', { assumedBy: new iam.AccountRootPrincipal() });
  const resourcesOf = (scope: any, type: string): CfnResource[] =>
    scope.node.findAll().filter((it: any) => it.cfnResourceType === type);

  test('the model reads as a short list', () => {
    const { app } = newShop();
    expect(
      explain(app)
        .toString()
        .replace(/-[0-9a-f]{8}/g, ''),
    ).toBe(`Cluster Streams/Kafka
  Topic orders
  Topic payments
    partitions = 6
    retention.ms = 1000
  Topic totals
  Client Streams/Billing, as Streams-Billing
    Read Group Literal billing
    Read Topic Literal payments
  Client Streams/Totals, as Streams-Totals
    Read Group Literal totals
    Read Topic Literal orders
    Write Topic Literal totals`);
  });

  test('a misspelt or ambiguous name is an error, and never a pass', () => {
    const { app, stack, vpc, payments } = newShop();
    new cdk.MskUser(new Stack(app, 'Other'), 'Totals', { cluster: payments.cluster, username: 'other' }).allowRead(
      payments,
    );
    newCluster(stack, vpc, {}, 'Second').addTopic('orders');
    const kafka = explain(app);
    expect(() => kafka.assertOnlyReadBy('payment')).toThrow("no topic 'payment'. It has: orders, payments, totals.");
    expect(() => kafka.assertWritesOnly('Biling')).toThrow("'Biling' names 0 clients");
    expect(() => kafka.assertReadsOnly('Totals', 'orders')).toThrow('It has: Other/Totals, Streams/Totals.');
    expect(() => kafka.topic('orders')).toThrow('orders on Streams/Kafka, orders on Streams/Second');
    expect(kafka.topic('orders', 'Streams/Second').path).toContain('Second');
  });

  test('a name that only a deployment knows may be the topic, unless its start differs', () => {
    const withPrefix = (prefix: string) => {
      const { app, stack, cluster } = newShop();
      const name = prefix + new CfnParameter(stack, 'Name', { default: 'other' }).valueAsString;
      cluster.addUser('audit').allowRead(cluster.importTopic(name));
      return onlyBilling(app);
    };
    expect(withPrefix('pay')).toThrow('Read Topic Literal pay<');
    withPrefix('audit.')();
  });

  test('a reader on another cluster counts if that may be the same one, imported', () => {
    const [created, imported] = [newShop(), newShop()];
    newCluster(created.stack, created.vpc, {}, 'Second').addUser('audit').allow(READ_ALL());
    onlyBilling(created.app)();
    const again = cdk.MskCluster.fromParameter(imported.stack, 'Again', '/kafka');
    again.addUser('audit').allow(READ_ALL());
    expect(onlyBilling(imported.app)).toThrow('Read Topic All');
    expect(explain(imported.app).toString()).toContain('Streams/Again, which may have clients outside this app');
  });

  test.each([
    ['kafka-cluster:ReadData', 'arn:aws:kafka:*:*:topic/*/*/pay*', 'Prefixed pay'],
    ['kafka-cluster:*', 'arn:aws:kafka:*:*:topic/*', 'All'],
    ['*', '*', 'All'],
  ])('a statement that allows %s on %s counts', (action, resource, pattern) => {
    const { app, stack, job } = newShop();
    const statement = new iam.PolicyStatement({ actions: [action], resources: [resource] });
    roleIn(stack).addToPolicy(statement);
    job.grantPrincipal.addToPrincipalPolicy(statement);
    expect(onlyBilling(app)).toThrow(`Streams/Role/DefaultPolicy has Read Topic ${pattern} (`);
    expect(() => explain(app).assertReadsOnly(job, 'orders')).toThrow(`Streams/Totals has Read Topic ${pattern} (`);
  });

  test("a statement on other topics or services does not, and nor do the library's own", () => {
    const { app, stack, orders, totals } = newShop();
    const role = roleIn(stack);
    orders.grantRead(role, { groupId: 'role' });
    totals.grantWrite(role);
    const resources = ['arn:aws:kafka:*:*:topic/*/*/orders', 'arn:aws:kafka:*:*:group/*', 'arn:aws:s3:::*'];
    role.addToPolicy(new iam.PolicyStatement({ actions: ['*'], resources }));
    onlyBilling(app)();
    explain(app).assertReadsOnly(role, 'orders');
  });

  test('nor do its grants to a user, a group, a policy, or a role in another region', () => {
    const app = new App();
    const { stack, orders } = streams({}, network({}, { env: ENV }, app));
    const far = roleIn(new Stack(app, 'Far', { env: { ...ENV, region: 'us-east-1' } }));
    const grantees = [
      new iam.User(stack, 'User'),
      new iam.Group(stack, 'Group'),
      new iam.ManagedPolicy(stack, 'Policy'),
      far,
    ];
    for (const grantee of grantees) orders.grantRead(grantee);
    const kafka = explain(app);
    kafka.assertOnlyReadBy(orders, ...grantees);
    expect(kafka.toString()).not.toContain('by hand');
  });

  test('overrides of an ACL and of a topic show', () => {
    const { app, job, payments } = newShop();
    resourcesOf(job, 'Custom::MskAcls')[0].addPropertyOverride('Rules', ['Read Topic Literal payments']);
    payments.node.defaultChild.addPropertyOverride('Partitions', 9);
    expect(onlyBilling(app)).toThrow('Streams/Totals has Read Topic Literal payments');
    expect(explain(app).topic('payments').partitions).toBe(9);
  });

  test('two jobs with one role read what either reads', () => {
    const { app, stack, job, orders, totals } = streams();
    const role = new iam.Role(stack, 'Role', { assumedBy: new iam.ServicePrincipal('kinesisanalytics.amazonaws.com') });
    const props = { role, authentication: cdk.KafkaAuthentication.iam() };
    job(props).addSource('In', orders);
    job(props, 'Billing').addSource('In', totals);
    const kafka = explain(app);
    expect(() => kafka.assertReadsOnly('Totals', 'orders')).toThrow('Streams/Billing has Read Topic Literal totals');
    expect(() => kafka.assertOnlyReadBy('totals', 'Billing')).toThrow(
      'Streams/Totals shares its principal with Streams/Billing',
    );
    kafka.assertOnlyReadBy('totals', 'Billing', 'Totals');
  });

  test("a job's hand-written ACLs for two principals both count", () => {
    const { app, job, cluster, orders } = newShop();
    for (const name of ['first', 'second']) {
      cluster.importUser(name).allowRead(orders);
      const properties = { Principal: `User:${name}`, Rules: ['Read Topic Literal payments'] };
      new CfnResource(job, name, { type: 'Custom::MskAcls', properties });
    }
    const kafka = explain(app);
    for (const name of ['first', 'second'])
      expect(() =>
        kafka.assertReadsOnly(
          cluster.node.children.find((it: any) => it.username === name),
          orders,
        ),
      ).toThrow('Read Topic Literal payments');
  });

  test('a cluster that allows everyone opens each topic that has no ACL, and so does the user *', () => {
    const open = newShop({ brokerSettings: { 'allow.everyone.if.no.acl.found': 'true' } } as any);
    open.cluster.addTopic('unused');
    onlyBilling(open.app)();
    expect(() => explain(open.app).assertOnlyReadBy('unused')).toThrow('anyone has Read Topic Literal unused');
    const { app, cluster, payments } = newShop();
    cluster.importUser('*').allowRead(payments);
    expect(() => explain(app).assertReadsOnly('Totals', 'orders')).toThrow('anyone has Read Topic Literal payments');
  });

  test("an Aspect can check topics' settings", () => {
    const { app, stack } = newShop();
    Aspects.of(app).add({
      visit(node) {
        if (!Stack.isStack(node)) return;
        for (const { topicName, config } of KafkaModel.of(node).topics)
          if (!config['retention.ms']) Annotations.of(node).addWarning(`${topicName} has no retention.`);
      },
    });
    app.synth();
    expect(messagesOf(stack).join()).toMatch(/orders has no retention.*totals has no retention/);
    expect(messagesOf(stack).join()).not.toContain('payments has');
  });

  test('the examples have nothing that was written by hand or is open to anyone', () => {
    const app = new App({ context: { 'aws:cdk:bundling-stacks': [] } });
    addExamples(app);
    const { permissions } = explain(app);
    expect(permissions.length).toBeGreaterThan(20);
    expect(permissions.filter(({ cluster, client }) => cluster === '*' || client === 'anyone')).toEqual([]);
  });
});

test("in CDKTF, a policy's data source counts, and so does a policy that cannot be read", () => {
  const { app, stack } = msk();
  const statement = [{ actions: ['kafka-cluster:ReadData'], resources: ['arn:aws:kafka:*:*:topic/events/*'] }];
  new IamPolicy(stack, 'Known', { policy: new DataAwsIamPolicyDocument(stack, 'Document', { statement }).json });
  new IamPolicy(stack, 'Unknown', { policy: Fn.templatefile('policy.tpl', {}) });
  const kafka = explain(app);
  expect(() => kafka.assertOnlyReadBy('orders')).toThrow(/Known has Read Topic All.*\n.*Unknown has .* may allow it/);
  kafka.assertOnlyWrittenBy('orders', 'Unknown');
});

describe('on Strimzi', () => {
  test('a super user reads everything', () => {
    const { app } = strimzi({ superUsers: ['admin'] });
    expect(() => explain(app).assertOnlyReadBy('orders')).toThrow('admin has Read Topic All (it is a super user)');
  });

  test('anyone reads a cluster that has no authorizer', () => {
    const { app, stack, orders } = strimzi({ listeners: [k8s.StrimziListener.plaintext()] });
    newJarJob(stack, { authentication: k8s.KafkaAuthentication.plaintext() }).addSource('In', orders);
    expect(() => explain(app).assertReadsOnly('Totals', 'orders')).toThrow('anyone has Read Topic All');
  });
});
