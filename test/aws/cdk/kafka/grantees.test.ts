import { App, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { IKafkaCluster, KafkaAuthentication, MskCluster } from 'secure-kafka-constructs/aws-cdk';
import { ENV, network, newCluster, newJob, streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

const newRole = (stack: Stack) => new iam.Role(stack, 'It', { assumedBy: new iam.AccountRootPrincipal() });
const grantMany = (cluster: IKafkaCluster, grantee: iam.IGrantable, count: number) =>
  [...Array(count).keys()].forEach((index) => cluster.importTopic(`t${index}`).grantRead(grantee));

/** The policies, inline or managed, that allow an action. */
const allowing = (stack: Stack, action: string, template = new Readable(stack)) =>
  [...template.all('AWS::IAM::Policy'), ...template.all('AWS::IAM::ManagedPolicy')].filter(({ PolicyDocument }) =>
    JSON.stringify(PolicyDocument).includes(action),
  );

const GRANTEES: [string, (stack: Stack) => iam.IGrantable, object][] = [
  ['user Streams/It', (stack) => new iam.User(stack, 'It'), { Users: ['<It>'] }],
  ['group Streams/It', (stack) => new iam.Group(stack, 'It'), { Groups: ['<It>'] }],
  ['user Streams/It', (stack) => iam.User.fromUserName(stack, 'It', 'ann'), { Users: ['ann'] }],
  ['group Streams/It', (stack) => iam.Group.fromGroupName(stack, 'It', 'ops'), { Groups: ['ops'] }],
  ['whoever has Streams/It', (stack) => new iam.ManagedPolicy(stack, 'It', { path: '/a/' }), { Path: '/a/' }],
  ['whoever has Streams/It', (stack) => new iam.ManagedPolicy(stack, 'It').grantPrincipal, { Path: '/' }],
  [
    'whoever has Streams/It',
    (stack) => new iam.Policy(stack, 'It', { roles: [iam.Role.fromRoleName(stack, 'Role', 'r')] }),
    { Roles: ['r'] },
  ],
  ['role Streams/It', (stack) => ({ grantPrincipal: newRole(stack) }), { Roles: ['<It>'] }],
  ['role Streams/It', (stack) => new iam.PrincipalWithConditions(newRole(stack), {}), { Roles: ['<It>'] }],
];

describe.each(GRANTEES)('%s (%#)', (principal, create, attachment) => {
  test('gets the permissions of IAM authentication', () => {
    const { stack, orders } = streams();
    orders.grantRead(create(stack));
    expect(allowing(stack, 'kafka-cluster:ReadData')).toMatchObject([attachment]);
    expect(stack.node.findChild('It').node.metadata.map(({ data }) => data.principal)).toContain(principal);
    expect(messagesOf(stack)).toEqual([]);
  });

  test('may read the secret of its SCRAM user', () => {
    const { stack, orders } = streams();
    orders.grantWrite(create(stack), { authentication: KafkaAuthentication.scram() });
    expect(allowing(stack, 'secretsmanager:GetSecretValue')).toMatchObject([attachment]);
    expect(new Readable(stack).one('Custom::MskAcls').Rules).toEqual(['Write Topic Literal orders']);
  });
});

test.each([
  new iam.ServicePrincipal('firehose.amazonaws.com'),
  new iam.AccountPrincipal('222222222222'),
  new iam.ArnPrincipal('arn:aws:iam::222222222222:role/a'),
])('%s, which can hold no policy, is refused with the fix', (principal) => {
  const { stack, orders } = streams();
  const message = /can hold no IAM policy.*addPrincipal\(\).*addToResourcePolicy\(\)/;
  expect(() => orders.grantRead(principal)).toThrow(message);
  expect(() => orders.grantRead(Object.assign(stack, { grantPrincipal: principal }))).toThrow(message);
});

test('a principal that CDK does not know is told of, as by any grant', () => {
  const { stack, orders } = streams();
  orders.grantRead(Object.assign(stack, { grantPrincipal: new iam.UnknownPrincipal({ resource: stack }) }));
  expect(messagesOf(stack).join()).toContain('kafka-cluster:ReadData');
});

describe("IAM's limits", () => {
  test.each([
    ['Users', iam.User, 3, 5],
    ['Groups', iam.Group, 8, 12],
  ])('the rules of %s move to a managed policy when they outgrow the inline ones', (key, Type, few, many) => {
    const managed = [few, many].map((count) => {
      const { stack, cluster } = streams();
      grantMany(cluster, new Type(stack, 'It'), count);
      return new Readable(stack).all('AWS::IAM::ManagedPolicy').filter((policy) => policy[key]).length;
    });
    expect(managed).toEqual([0, 1]);
  });

  test('a group takes ten managed policies', () => {
    const { app, stack, cluster } = streams();
    const topics = [...Array(180).keys()].map((index) => cluster.importTopic(String(index).padEnd(249, 't')));
    cluster.topicList(topics).grantRead(new iam.Group(stack, 'It'));
    expect(() => app.synth()).toThrow('IAM allows a group at most 10');
  });

  test("a policy of the user's has each statement once, and a warning when it is too large", () => {
    const { stack, cluster } = streams();
    grantMany(cluster, new iam.ManagedPolicy(stack, 'It'), 40);
    expect(allowing(stack, 'kafka-cluster:ReadData')[0].PolicyDocument.Statement).toHaveLength(41);
    expect(messagesOf(stack)).toEqual([expect.stringMatching(/IAM allows 6144.*secure-kafka:policySize/)]);
  });

  test('a user with many secrets to read gets that warning too', () => {
    const { stack, vpc } = network();
    const user = new iam.User(stack, 'It');
    for (const id of ['A', 'B', 'C', 'D']) {
      newCluster(stack, vpc, {}, id).importTopic('a').grantRead(user, { authentication: KafkaAuthentication.scram() });
    }
    new Readable(stack);
    expect(messagesOf(stack)).toEqual([expect.stringMatching(/IAM allows 2048.*secure-kafka:policySize/)]);
  });
});

describe('one role on clusters in two regions', () => {
  function regions() {
    const app = new App();
    // Stacks in two regions often have one name.
    const [near, far] = [ENV.region, 'us-east-1'].map((region) => {
      const stack = new Stack(app, region, { stackName: 'Streams', env: { ...ENV, region } });
      const vpc = new ec2.Vpc(stack, 'Vpc');
      const cluster = newCluster(stack, vpc, { clusterName: 'shop' });
      return { stack, vpc, cluster, orders: cluster.addTopic('orders') };
    });
    return { near, far, role: newRole(near.stack) };
  }

  test('gets a policy for each, and no stack refers to the other', () => {
    const { near, far, role } = regions();
    for (const { orders } of [near, far]) orders.grantRead(role);
    const template = new Readable(near.stack);

    expect(template.statementsFor('It', 'kafka-cluster:ReadData').map(({ Resource }) => Resource)).toEqual([
      'arn:<Partition>:kafka:eu-west-1:111111111111:topic/shop/<select>/orders',
      'arn:<Partition>:kafka:us-east-1:111111111111:topic/shop/*/orders',
    ]);
    expect(template.statementsFor('It', 'kafka-cluster:Connect')[1].Resource).toMatch(/us-east-1.*cluster\/shop\/\*$/);
    expect(new Set(allowing(near.stack, 'ReadData').map(({ PolicyName }) => PolicyName)).size).toBe(2);
    expect([...near.stack.dependencies, ...far.stack.dependencies]).toEqual([]);
  });

  test('may be in a stack that has no region', () => {
    const { near, far } = regions();
    const stack = new Stack(near.stack.node.root, 'Roles');
    const role = newRole(stack);
    for (const { orders } of [near, far]) orders.grantRead(role);
    expect(allowing(stack, 'topic/shop/*/orders')).toHaveLength(2);
  });

  test("a peer beside the cluster gets its path, and one in the role's region is refused", () => {
    const { near, far, role } = regions();
    const [wrong, peer] = [near, far].map(({ stack, vpc }) => new ec2.SecurityGroup(stack, 'Peer', { vpc }));
    far.orders.grantRead(role, { peer });
    expect(new Readable(far.stack).all('AWS::EC2::SecurityGroupIngress')).toContainEqual(
      expect.objectContaining({ SourceSecurityGroupId: '<Peer.GroupId>', ToPort: 9098 }),
    );
    expect(() => far.orders.grantRead(role, { peer: wrong })).toThrow('is in region us-east-1');
  });

  test('an ARN that is known stays whole', () => {
    const { near, far, role } = regions();
    const arn = 'arn:aws:kafka:us-east-1:111111111111:cluster/old/1-2';
    const [securityGroup] = far.cluster.connections.securityGroups;
    MskCluster.fromClusterArn(far.stack, 'Old', arn, { vpc: far.vpc, securityGroup, scramEnabled: false })
      .importTopic('a')
      .grantRead(role);
    expect(new Readable(near.stack).statementsFor('It', 'kafka-cluster:Connect')[0].Resource).toBe(arn);
  });

  test('imports of it in stacks of one name are warned that their policies overwrite each other', () => {
    const { near, far } = regions();
    for (const { stack, orders } of [near, far]) orders.grantRead(iam.Role.fromRoleName(stack, 'Shared', 'shop'));
    expect(messagesOf(far.stack).join()).toMatch(/eu-west-1\/Shared.* has the same name.*samePolicyName/);
  });

  test("what has to be in the cluster's region is refused", () => {
    const { near, far, role } = regions();
    const fix = 'Import the role by its name in a stack in us-east-1';
    const published = MskCluster.fromParameter(far.stack, 'Published', '/kafka');
    expect(() => published.importTopic('a').grantRead(role)).toThrow(fix);
    expect(() => far.orders.grantRead(role, { authentication: KafkaAuthentication.scram() })).toThrow(fix);
    expect(() => newJob(near.stack, near.vpc).addSource('In', far.orders)).toThrow('is in region us-east-1');
  });
});
