import { RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as kms from 'aws-cdk-lib/aws-kms';
import { MskTopic, MskTopicOptions, MskUser } from 'secure-kafka-constructs/aws-cdk';
import { eventually } from './harness/tools/wait';
import { platform } from './stacks';
import { records, synthesise, useCloud } from './support';

type Build = (stack: Stack, shared: ReturnType<typeof platform>) => unknown;

const cloud = useCloud();
const cluster = () => cloud.cluster('Platform');
const admin = () => cluster().brokers.admin;

/** Deploys a team's stack, after the platform's, which exports what the team's uses. */
async function deploy(name: string, build: Build) {
  const assembly = synthesise((app) => build(new Stack(app, name), platform(app)));
  await cloud.cloudFormation.deploy(assembly, 'Platform');
  return cloud.cloudFormation.deploy(assembly, name);
}

describe('a topic', () => {
  const topic = (options: MskTopicOptions, topicName = 'events') =>
    deploy(
      'Topics',
      (stack, shared) => new MskTopic(stack, 'Topic', { cluster: shared.cluster, topicName, ...options }),
    );

  test('is created with its shape and settings', async () => {
    await topic({ partitions: 3, config: { 'retention.ms': '86400000', 'cleanup.policy': 'delete' } });
    await admin().write('events', records(0, 5));
    expect(await admin().topic('events')).toEqual({
      partitions: 3,
      replicationFactor: 2,
      config: { 'retention.ms': '86400000', 'cleanup.policy': 'delete' },
    });
  });

  test('grows, changes a setting and drops another', async () => {
    await topic({ partitions: 5, config: { 'retention.ms': '3600000' } });
    await eventually(async () =>
      expect(await admin().topic('events')).toEqual({
        partitions: 5,
        replicationFactor: 2,
        config: { 'retention.ms': '3600000' },
      }),
    );
  });

  test.each([
    [{ partitions: 4 }, "Topic 'events' has 5 partitions, and Kafka cannot shrink it to 4."],
    [{ partitions: 5, replicationFactor: 1 }, 'has a replication factor of 2, which cannot be changed to 1'],
    [{ partitions: 9, config: { 'retention.msec': '1' } }, 'Unknown topic config name: retention.msec'],
  ])('refuses %j, and rolls back to what it was', async (options, reason) => {
    await expect(topic(options)).rejects.toThrow(reason);
    expect(cloud.cloudFormation.stack('Topics').status).toBe('UPDATE_ROLLBACK_COMPLETE');
    expect(await admin().topic('events')).toMatchObject({ partitions: 5, config: { 'retention.ms': '3600000' } });
  });

  test('keeps the partitions that it gained in an update which then failed, and blocks no rollback', async () => {
    const failing = deploy('Topics', (stack, { cluster }) => {
      const grown = new MskTopic(stack, 'Topic', { cluster, topicName: 'events', partitions: 6 });
      new MskTopic(stack, 'Bad', { cluster, topicName: 'bad', config: { typo: '1' } }).node.addDependency(grown);
    });
    await expect(failing).rejects.toThrow('typo');
    expect(cloud.cloudFormation.stack('Topics').status).toBe('UPDATE_ROLLBACK_COMPLETE');
    expect(await admin().topic('events')).toMatchObject({ partitions: 6 });
  });

  test('outlives its stack, and a new stack adopts it with its records', async () => {
    await cloud.cloudFormation.stack('Topics').destroy();
    await topic({ partitions: 6, removalPolicy: RemovalPolicy.DESTROY });
    expect(await admin().read('events')).toEqual(records(0, 5));
  });

  test('is deleted where the user said so: on a rename, and with its stack', async () => {
    await topic({ removalPolicy: RemovalPolicy.DESTROY }, 'renamed');
    await eventually(async () => expect(await admin().topics()).toEqual(['orders', 'renamed', 'totals']));
    await cloud.cloudFormation.stack('Topics').destroy();
    await eventually(async () => expect(await admin().topics()).toEqual(['orders', 'totals']));
  });
});

describe('users', () => {
  const clientOf = (stack: string) => {
    const { id } = cloud.cloudFormation.stack(stack).resourceOf('AWS::SecretsManager::Secret');
    return cloud.scramClient(cluster().brokers.addresses('scram').join(), id);
  };
  const reader = (name: string, more?: (user: MskUser, shared: Parameters<Build>[1]) => void): Build => {
    return (stack, shared) => {
      const user = new MskUser(stack, 'User', { cluster: shared.cluster, username: name });
      user.allowRead(shared.orders, { groupId: name });
      more?.(user, shared);
    };
  };

  test('a user can sign in the moment its deployment ends, and has exactly its ACLs', async () => {
    await deploy(
      'First',
      reader('first', (user, { totals }) => user.allowRead(totals, { groupId: 'first' })),
    );
    await expect((await clientOf('First')).read('orders')).resolves.toEqual([]);
    expect(await admin().acls()).toEqual([
      'User:first ALLOW READ GROUP LITERAL first',
      'User:first ALLOW READ TOPIC LITERAL orders',
      'User:first ALLOW READ TOPIC LITERAL totals',
    ]);
  });

  test('removing one grant keeps the group ACL that another needs', async () => {
    await deploy('First', reader('first'));
    await eventually(async () =>
      expect(await admin().acls()).toEqual([
        'User:first ALLOW READ GROUP LITERAL first',
        'User:first ALLOW READ TOPIC LITERAL orders',
      ]),
    );
  });

  test('twelve more are added at once, on a cluster that is busy at first, and go again without the first', async () => {
    cluster().state = 'UPDATING';
    cloud.platform.gateway.beforeCall = (action) => {
      if (action === 'kafka:DescribeClusterV2') setTimeout(() => (cluster().state = 'ACTIVE'), 1000);
    };
    const stack = await deploy('Many', (scope, shared) => {
      const credentialsKey = new kms.Key(scope, 'Key');
      for (let index = 0; index < 12; index++) {
        new MskUser(scope, `User${index}`, { cluster: shared.cluster, credentialsKey }).allowWrite(shared.orders);
      }
    }).finally(() => (cloud.platform.gateway.beforeCall = undefined));
    expect(cluster().users.size).toBe(13);
    expect(await admin().acls()).toHaveLength(14);

    await stack.destroy();
    expect([...cluster().users.values()]).toEqual(['first']);
    await eventually(async () => expect(await admin().acls()).toHaveLength(2));
  });

  test('a destroyed user is refused, and can be created again while its old secret is still being deleted', async () => {
    const old = await clientOf('First');
    await cloud.cloudFormation.stack('First').destroy();
    await eventually(() => expect(old.read('orders')).rejects.toThrow('SaslAuthenticationException'));

    await deploy('First', reader('first'));
    await expect((await clientOf('First')).read('orders')).resolves.toEqual([]);
  });

  test('a second stack cannot take over a user, and leaves its password and its ACLs alone', async () => {
    const before = await admin().acls();
    await expect(deploy('Twin', reader('first'))).rejects.toThrow('ParameterAlreadyExists');
    expect(cloud.cloudFormation.stack('Twin').events.join()).not.toContain('Association');
    expect(await admin().acls()).toEqual(before);
  });
});
