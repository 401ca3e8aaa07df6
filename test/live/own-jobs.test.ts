/** @needs kafka aws flink-1.20 providers own-jobs python */
import { CfnResource, Stack } from 'aws-cdk-lib';
import { FlinkApplicationProps, FlinkCode, KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import { eventually } from './harness/tools/wait';
import { counterJar, pythonZip, sqlJar } from './jobs/jars';
import { platform } from './stacks';
import { expectToArrive, records, synthesise, useCloud } from './support';

// None of these has config providers, and none is told where its Kafka classes are.

const cloud = useCloud();
const admin = () => cloud.cluster('Platform').brokers.admin;
const SHOUTED = records(0, 20).map((record) => record.toUpperCase());
const JOBS = ['Sdk', 'Sql', 'SqlIam', 'Python'];

function assembly(counter: Partial<FlinkApplicationProps> = {}) {
  const jobs: Record<string, Partial<FlinkApplicationProps>> = {
    Sdk: { code: FlinkCode.fromAsset(counterJar()), ...counter },
    Sql: { code: FlinkCode.fromAsset(sqlJar()) },
    SqlIam: { code: FlinkCode.fromAsset(sqlJar()), authentication: KafkaAuthentication.iam() },
    Python: { code: FlinkCode.fromAsset(pythonZip()), python: { main: 'main.py', jarFile: 'lib/connector.jar' } },
  };
  return synthesise((app) => {
    const { cluster, orders, job } = platform(app);
    for (const name of JOBS) {
      const application = job(new Stack(app, name), jobs[name]);
      application.addSource('Input0', orders);
      application.addSink('Output0', cluster.addTopic(name));
      if (name !== 'Sdk') continue;
      (application.node.defaultChild as CfnResource).addPropertyOverride(
        'ApplicationConfiguration.ApplicationSnapshotConfiguration.SnapshotMode',
        'ENHANCED_SNAPSHOTS',
      );
    }
  });
}

let folder: string;
beforeAll(async () => {
  folder = assembly();
  await cloud.cloudFormation.deploy(folder, 'Platform');
  await admin().write('orders', records(0, 20));
});

const OWN_JOBS = [
  ['Sql', 'a SQL job with the shaded connector moves records over SCRAM', 'shaded.org.apache.kafka'],
  ['SqlIam', 'it does so with IAM, though its aws-msk-iam-auth is not relocated', 'IAMLoginModule'],
  ['Python', "a PyFlink job moves records over SCRAM, with the connector's own jar", 'shaded.org.apache.kafka'],
];

test.each(OWN_JOBS)('%s: %s', async (name, _, loginModule) => {
  const stack = await cloud.cloudFormation.deploy(folder, name);

  await expectToArrive(admin(), name, SHOUTED);
  expect(cloud.application(name).group('Input0')['sasl.jaas.config']).toContain(loginModule);
  expect(cloud.application(name).failures).toEqual([]);
  await stack.destroy();
});

describe('a job with its own, older AWS SDK, and with flink-json from the runtime', () => {
  const expectCounted = (count: number) =>
    eventually(async () => {
      const counted = (await admin().read('Sdk')).map((line) => JSON.parse(line));
      expect(counted.map(({ record }) => record).sort()).toEqual(records(0, count));
      expect(Math.max(...counted.map((each) => each.count))).toBe(count);
      expect(new Set(counted.map(({ sdk }) => sdk))).toEqual(new Set(['2.17.100']));
    });

  test('moves records, and keeps that SDK', async () => {
    await cloud.cloudFormation.deploy(folder, 'Sdk');
    await expectCounted(20);
    expect(cloud.application('Sdk').failures).toEqual([]);
  });

  test('is stopped and started again with enhanced snapshots', async () => {
    await cloud.cloudFormation.deploy(assembly({ running: false }), 'Sdk');
    await admin().write('orders', records(20, 30));
    await cloud.cloudFormation.deploy(assembly(), 'Sdk');
    await expectCounted(30);
  });
});
