/** @needs kafka aws flink-1.20 providers */
import { CfnOutput, CfnParameter, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import { KafkaAuthentication, MskUser } from 'secure-kafka-constructs/aws-cdk';
import { KafkaClient } from './harness/kafka/client';
import { platform } from './stacks';
import { completed, records, relayJar, synthesise, useCloud } from './support';

const SERVICE = 'ecs-tasks.amazonaws.com';

const cloud = useCloud();
const admin = () => cloud.cluster('Platform').brokers.admin;

/** Deploys a team's stack, after the platform's, which exports what the team's uses. */
async function deploy(
  name: string,
  build: (stack: Stack, shared: ReturnType<typeof platform>) => void,
  parameters = {},
) {
  const assembly = synthesise((app) => build(new Stack(app, name), platform(app)));
  await cloud.cloudFormation.deploy(assembly, 'Platform');
  return cloud.cloudFormation.deploy(assembly, name, { parameters });
}

describe('a client that rotates to a second user', () => {
  const clients: Record<string, KafkaClient> = {};

  async function withUsers(...usernames: string[]) {
    const { outputs } = await deploy('Shop', (stack, { cluster, orders }) => {
      for (const username of usernames) {
        const user = new MskUser(stack, username, { cluster, username });
        user.allowRead(orders, { groupId: 'shop', shared: true });
        new CfnOutput(stack, `${username}Secret`, { value: user.secret.secretArn });
      }
      new CfnOutput(stack, 'Brokers', { value: cluster.bootstrapBrokers });
    });
    for (const name of usernames) {
      clients[name] ??= (await cloud.scramClient(outputs.Brokers, outputs[`${name}Secret`])).with({
        'group.id': 'shop',
      });
    }
  }

  test('keeps its offsets, and the first user loses its access', async () => {
    await withUsers('shop');
    await admin().write('orders', records(0, 10));
    expect(await clients.shop.resume('orders')).toEqual(records(0, 10));

    await withUsers('shop', 'shop2');
    await admin().write('orders', records(10, 20));
    expect(await clients.shop2.resume('orders')).toEqual(records(10, 20));

    await withUsers('shop2');
    await admin().write('orders', records(20, 30));
    expect(await clients.shop2.resume('orders')).toEqual(records(20, 30));
    await expect(clients.shop.resume('orders')).rejects.toThrow(/Auth(entica|oriza)tionException/);
  });

  test('needs each of its rules', async () => {
    const rules = await admin().aclsOf('User:shop2');
    expect(rules).toEqual(['READ GROUP LITERAL shop', 'READ TOPIC LITERAL orders']);
    for (const rule of rules) {
      const attempt = admin().without('User:shop2', rule, () => clients.shop2.resume('orders'));
      await expect(attempt).rejects.toThrow('AuthorizationException');
    }
  });
});

test("a role that grows from 5 sources to 50 stays within IAM's limits, and keeps its access", async () => {
  const topicName = (index: number) => `company.payments.settlement-events.v1.${index}`;
  const withSources = (count: number) =>
    deploy('Reader', (stack, { cluster }) => {
      const role = new iam.Role(stack, 'Role', { assumedBy: new iam.ServicePrincipal(SERVICE) });
      const [{ properties }] = Array.from({ length: count }, (_, index) =>
        cluster.importTopic(topicName(index)).grantRead(role, { groupId: `settlement-reader-${index}` }),
      );
      new CfnOutput(stack, 'Access', { value: stack.toJsonString({ roleArn: role.roleArn, properties }) });
    });
  const { roleArn, properties } = JSON.parse((await withSources(5)).outputs.Access);
  const { workspace, gateway, inventory } = cloud.platform;
  const env = gateway.environment(cloud.platform.iam.assume(roleArn, SERVICE));
  const client = KafkaClient.start(workspace, properties, { env, jar: completed(relayJar('FLINK-1_20')) });
  for (const index of [0, 49, 50]) await admin().createTopic(topicName(index));
  await expect(client.read(topicName(49))).rejects.toThrow('TopicAuthorizationException');

  const { events } = await withSources(50);
  expect(inventory.ofType('AWS::IAM::ManagedPolicy').length).toBeGreaterThan(1);
  expect(events.findLastIndex((it) => it.startsWith('Create'))).toBeLessThan(
    events.findIndex((it) => it.startsWith('Delete')),
  );
  expect(await client.read(topicName(0))).toEqual([]);
  expect(await client.with({ 'group.id': 'settlement-reader-49' }).read(topicName(49))).toEqual([]);
  await expect(client.read(topicName(50))).rejects.toThrow('TopicAuthorizationException');
});

describe.each([
  ['IAM', KafkaAuthentication.iam(), 'Fn::Select cannot select'],
  ['ACLs', KafkaAuthentication.scram(), 'is not an access rule for one named resource'],
])('a name from a parameter, under %s', (name, authentication, refusal) => {
  const withGroup = (Group: string) =>
    deploy(
      name,
      (stack, { cluster }) => {
        const role = new iam.Role(stack, 'Role', { assumedBy: new iam.ServicePrincipal(SERVICE) });
        const { valueAsString } = new CfnParameter(stack, 'Group');
        cluster.grant(role, KafkaPermissions.onGroup(valueAsString, KafkaOperation.READ), { authentication });
      },
      { Group },
    );

  test('is refused if it is a wildcard, and else granted as it is', async () => {
    await expect(withGroup('*')).rejects.toThrow(refusal);
    await withGroup('from-parameter');
    const policies = cloud.platform.inventory.ofType('AWS::IAM::Policy');
    expect(JSON.stringify(name === 'IAM' ? policies : await admin().acls())).toMatch(/[/ ]from-parameter"/);
  });
});
