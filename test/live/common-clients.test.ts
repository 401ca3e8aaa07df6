/** @needs kafka aws flink-1.20 providers clients */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CfnOutput } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { KafkaPermissions } from 'secure-kafka-constructs';
import { KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import { freePort } from '../../lib/rehearsal/machine/ports';
import { KafkaApplication } from './harness/kafka/application';
import { KafkaClient } from './harness/kafka/client';
import { eventually } from './harness/tools/wait';
import { platform } from './stacks';
import { completed, records, relayJar, synthesise, useCloud } from './support';
import { someOf } from './variants';

const SERVICE = 'ecs-tasks.amazonaws.com';
// So that a member that was killed soon leaves its group.
const SHORT_SESSIONS = { 'session.timeout.ms': '3000', 'heartbeat.interval.ms': '300' };

const cloud = useCloud();
const admin = () => cloud.cluster('Platform').brokers.admin;
let jar: string;
let runs = 0;

beforeAll(async () => {
  jar = completed(relayJar('FLINK-1_20'));
  const assembly = synthesise((app) => {
    const { stack, cluster } = platform(app, { brokerSettings: { 'group.min.session.timeout.ms': '1000' } });
    const [lines, counts, changes] = ['lines', 'counts', 'cdc.rows'].map((it) =>
      cluster.addTopic(it, { partitions: 1 }),
    );
    const streams = { inputTopics: [lines], outputTopics: [counts] };
    const connectors = (sink: string) => ({
      sinkConnectors: { [sink]: changes },
      outputTopics: [cluster.topicsWithPrefix('cdc.')],
    });
    const clients = {
      Streams: KafkaPermissions.streamsApplication({ applicationId: 'count', ...streams, exactlyOnce: true }),
      Connect: KafkaPermissions.connectWorker({ groupId: 'workers', ...connectors('ConnectSink') }),
      Observer: KafkaPermissions.observer(),
      IamStreams: KafkaPermissions.streamsApplication({ applicationId: 'other', ...streams }),
      IamConnect: KafkaPermissions.connectWorker({ groupId: 'others', ...connectors('IamConnectSink') }),
      IamObserver: KafkaPermissions.observer(),
    };
    for (const [name, permissions] of Object.entries(clients)) {
      const role = new iam.Role(stack, name, { assumedBy: new iam.ServicePrincipal(SERVICE) });
      const authentication = name.startsWith('Iam') ? undefined : KafkaAuthentication.scram({ username: name });
      const { properties } = cluster.grant(role, permissions, { authentication });
      new CfnOutput(stack, `${name}Access`, { value: stack.toJsonString({ roleArn: role.roleArn, properties }) });
    }
  });
  await cloud.cloudFormation.deploy(assembly, 'Platform');
});

/** What the stack says of a client: its properties, and its role's credentials for the config provider. */
function accessOf(name: string) {
  const { roleArn, properties } = JSON.parse(cloud.cloudFormation.stack('Platform').outputs[`${name}Access`]);
  const { gateway, iam } = cloud.platform;
  return { properties, options: { env: gateway.environment(iam.assume(roleArn, SERVICE)), jar } };
}

async function running<T>(name: string, main: string, own: object, use: (it: KafkaApplication) => Promise<T>) {
  const { properties, options } = accessOf(name);
  const settings = { ...properties, ...SHORT_SESSIONS, ...own };
  const application = new KafkaApplication(cloud.platform.workspace, main, settings, options);
  return use(application).finally(() => application.stop());
}

async function deleteTopics(prefix: string) {
  const own = async () => (await admin().topics()).filter((name) => name.startsWith(prefix));
  await Promise.all((await own()).map((name) => admin().deleteTopic(name)));
  await eventually(async () => expect(await own()).toEqual([]));
}

describe('a Kafka Streams application', () => {
  const RULES = [
    'CREATE TOPIC PREFIXED count-',
    'DELETE TOPIC PREFIXED count-',
    'READ GROUP LITERAL count',
    'READ TOPIC LITERAL lines',
    'READ TOPIC PREFIXED count-',
    'WRITE TOPIC LITERAL counts',
    'WRITE TOPIC PREFIXED count-',
    'WRITE TRANSACTIONAL_ID PREFIXED count-',
  ];

  /** Runs it until it has counted a word this often, and purged its repartition topic. */
  function count(name: string, word: string, total: number) {
    const own = {
      'state.dir': join(cloud.platform.workspace.root, name),
      'default.dsl.store': 'in_memory',
      'commit.interval.ms': '100',
      'repartition.purge.interval.ms': '100',
    };
    const repartition = `${accessOf(name).properties['application.id']}-words-repartition`;
    return running(name, 'harness.WordCount', own, async (application) => {
      await admin().write('lines', [`${word} ${word}`]);
      await application.until(async () => expect(await admin().read('counts')).toContain(`${word}=${total}`));
      await application.until(async () => expect(await admin().firstOffset(repartition)).toBeGreaterThan(0));
      expect(application.refusals()).toEqual([]);
    });
  }

  test('counts exactly once through a repartition topic, which it purges', async () => {
    expect(await admin().aclsOf('User:Streams')).toEqual(RULES);
    await count('Streams', 'first', 2);
    expect(await admin().read('count-totals-changelog')).not.toEqual([]);
  });

  test('goes on from its changelog', () => count('Streams', 'first', 4));

  test('runs with IAM', () => count('IamStreams', 'second', 2));

  someOf(RULES, (rule) => rule.startsWith('DELETE'))('is refused without %s', async (rule) => {
    await deleteTopics('count-');
    const attempt = () => count('Streams', `word${runs++}`, 2);
    await expect(admin().without('User:Streams', rule, attempt)).rejects.toThrow(/^Refused/);
  });
});

describe('a Connect worker', () => {
  const RULES = [
    ...['CREATE', 'READ', 'WRITE'].flatMap((operation) =>
      ['configs', 'offsets', 'status'].map((topic) => `${operation} TOPIC LITERAL workers-${topic}`),
    ),
    'READ GROUP LITERAL workers',
    'READ GROUP LITERAL connect-ConnectSink',
    'READ TOPIC LITERAL cdc.rows',
    'WRITE TOPIC PREFIXED cdc.',
  ];

  /** Copies a line from one file to another, by a source and a sink connector, until the worker has recorded that. */
  async function copy(name: string) {
    const folder = join(cloud.platform.workspace.root, name);
    const [from, to, line] = [join(folder, `from-${++runs}`), join(folder, 'to'), `line-${runs}`];
    mkdirSync(folder, { recursive: true });
    writeFileSync(from, `${line}\n`);
    const url = `http://127.0.0.1:${await freePort()}`;
    const own = {
      listeners: url,
      'plugin.discovery': 'service_load',
      'key.converter': 'org.apache.kafka.connect.storage.StringConverter',
      'value.converter': 'org.apache.kafka.connect.storage.StringConverter',
      'offset.flush.interval.ms': '200',
      'scheduled.rebalance.max.delay.ms': '0',
      ...Object.fromEntries(['config', 'offset', 'status'].map((it) => [`${it}.storage.replication.factor`, '1'])),
      ...Object.fromEntries(['offset', 'status'].map((it) => [`${it}.storage.partitions`, '1'])),
    };
    const connectors = {
      Source: { 'connector.class': 'FileStreamSource', file: from, topic: 'cdc.rows' },
      Sink: { 'connector.class': 'FileStreamSink', file: to, topics: 'cdc.rows' },
    };
    const call = async (path: string, body?: object) => {
      const put = body && {
        method: 'PUT',
        body: JSON.stringify(body),
        headers: { 'content-type': 'application/json' },
      };
      const response = await fetch(`${url}/connectors/${name}${path}`, { ...put, signal: AbortSignal.timeout(3000) });
      if (!response.ok) throw new Error(await response.text());
      return response.json() as Promise<any>;
    };
    return running(name, 'org.apache.kafka.connect.cli.ConnectDistributed', own, async (worker) => {
      for (const [kind, config] of Object.entries(connectors)) await worker.until(() => call(`${kind}/config`, config));
      await worker.until(async () => {
        expect(readFileSync(to, 'utf8')).toContain(line);
        expect(JSON.stringify(await call('Source/offsets'))).toContain(from);
        expect((await call('Sink/status')).tasks).toMatchObject([{ state: 'RUNNING' }]);
      });
      return worker.refusals();
    });
  }

  test('starts, creates its topics, and runs a source and a sink connector', async () => {
    expect(await admin().aclsOf('User:Connect')).toEqual([...RULES].sort());
    expect(await copy('Connect')).toEqual([]);
  });

  test('starts again on the topics that exist', async () => expect(await copy('Connect')).toEqual([]));

  test('runs with IAM', async () => expect(await copy('IamConnect')).toEqual([]));

  someOf(RULES, (rule) => rule === 'READ GROUP LITERAL workers')('is refused without %s', async (rule) => {
    await deleteTopics('workers-');
    await expect(admin().without('User:Connect', rule, () => copy('Connect'))).rejects.toThrow(/^Refused/);
  });
});

describe('an observer', () => {
  const DUTIES: Record<string, (observer: KafkaClient) => Promise<void>> = {
    'DESCRIBE CLUSTER LITERAL kafka-cluster': async (it) => expect(await it.logFolders()).toHaveLength(1),
    'DESCRIBE GROUP LITERAL *': async (it) => expect(await it.lags()).toMatchObject({ shop: 3 }),
    'DESCRIBE TOPIC LITERAL *': async (it) => expect(await it.topics()).toEqual(await admin().topics()),
    'DESCRIBE_CONFIGS CLUSTER LITERAL kafka-cluster': async (it) =>
      expect(await it.brokerSetting('group.min.session.timeout.ms')).toBe('1000'),
    'DESCRIBE_CONFIGS TOPIC LITERAL *': async (it) => expect(await it.topic('orders')).toMatchObject({ partitions: 2 }),
  };
  /** What the broker answers in place of each duty. It refuses no list of topics, but leaves out those that are hidden. */
  const REFUSALS: Record<string, (observer: KafkaClient) => Promise<void>> = {
    'DESCRIBE CLUSTER LITERAL kafka-cluster': (it) =>
      expect(it.logFolders()).rejects.toThrow('ClusterAuthorizationException'),
    'DESCRIBE GROUP LITERAL *': (it) => expect(it.lags()).rejects.toThrow('GroupAuthorizationException'),
    'DESCRIBE TOPIC LITERAL *': (it) => expect(it.topics()).resolves.toEqual([]),
    'DESCRIBE_CONFIGS CLUSTER LITERAL kafka-cluster': (it) =>
      expect(it.brokerSetting('group.min.session.timeout.ms')).rejects.toThrow('ClusterAuthorizationException'),
    'DESCRIBE_CONFIGS TOPIC LITERAL *': (it) =>
      expect(it.topic('orders')).rejects.toThrow('TopicAuthorizationException'),
  };
  const observers: Record<string, KafkaClient> = {};

  beforeAll(async () => {
    for (const name of ['Observer', 'IamObserver']) {
      const { properties, options } = accessOf(name);
      observers[name] = KafkaClient.start(cloud.platform.workspace, properties, options);
    }
    await admin().write('orders', records(0, 10));
    await admin().with({ 'group.id': 'shop' }).read('orders');
    await admin().write('orders', records(10, 13));
  });

  test.each(['Observer', 'IamObserver'])('as %s lists topics and lag, and can read or change nothing', async (name) => {
    const observer = observers[name];
    for (const duty of Object.values(DUTIES)) await duty(observer);
    await expect(observer.read('orders')).rejects.toThrow('TopicAuthorizationException');
    await expect(observer.write('orders', ['a'])).rejects.toThrow('AuthorizationException');
    await expect(observer.deleteTopic('orders')).rejects.toThrow('TopicAuthorizationException');
  });

  test('has an ACL for each of its duties, and fails at that duty without it', async () => {
    expect(await admin().aclsOf('User:Observer')).toEqual(Object.keys(DUTIES));
    for (const rule of Object.keys(DUTIES)) {
      await admin().without('User:Observer', rule, () => REFUSALS[rule](observers.Observer));
    }
  });
});
