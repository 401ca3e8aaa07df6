/** @needs kafka aws flink-1.20 providers */
import { ImportingStack } from '../../examples/importing-stack';
import { PlatformStack } from '../../examples/platform-stack';
import { TeamStack } from '../../examples/team-stack';
import { AwsError } from '../../lib/rehearsal/aws/gateway';
import { sleep } from '../../lib/rehearsal/machine/wait';
import { eventually } from './harness/tools/wait';
import { expectToArrive, records, synthesise, useCloud } from './support';

const cloud = useCloud();
const admin = () => cloud.cluster('Platform').brokers.admin;
const users = () => [...cloud.cluster('Platform').users.values()];
let written = 0;

const company = (generation?: number) =>
  synthesise((app) => {
    const platform = new PlatformStack(app, 'Platform');
    new TeamStack(app, 'Billing', { platform, topicName: 'invoices', generation });
    new TeamStack(app, 'Shipping', { platform, topicName: 'parcels' });
  });

async function writeOrders(count: number) {
  await admin().write('orders', records(written, written + count));
  written += count;
}

/** Writes orders for as long as `work` takes. */
async function underLoad(work: Promise<unknown>) {
  let done = false;
  const finished = Promise.allSettled([work]).then(() => (done = true));
  while (!done) await Promise.all([writeOrders(20), Promise.race([sleep(400), finished])]);
  await work;
}

test('two teams deploy jobs that read one topic', async () => {
  const assembly = company();
  await cloud.cloudFormation.deploy(assembly, 'Platform');
  await writeOrders(100);
  await Promise.all(['Billing', 'Shipping'].map((name) => cloud.cloudFormation.deploy(assembly, name)));

  await expectToArrive(admin(), 'invoices', records(0, 100));
  await expectToArrive(admin(), 'parcels', records(0, 100));
});

test("one team's job keeps working when the other's stack is deleted", async () => {
  await cloud.cloudFormation.stack('Shipping').destroy();
  await writeOrders(100);

  await expectToArrive(admin(), 'invoices', records(0, 200));
  expect(users()).toEqual([expect.stringMatching(/^Billing/)]);
  expect((await admin().acls()).map((acl) => acl.split('-')[0])).toEqual(Array(4).fill('User:Billing'));
  expect(await admin().topics()).toEqual(['invoices', 'orders']);
});

test('a rotation whose new user cannot be made leaves the job as it was', async () => {
  const before = { users: users(), acls: await admin().acls() };
  cloud.platform.gateway.beforeCall = (action, { body }) => {
    if (action === 'secretsmanager:GetSecretValue' && body.includes('.g2_')) {
      cloud.platform.gateway.beforeCall = undefined;
      throw new AwsError('DecryptionFailure', 'The key is disabled.');
    }
  };
  await expect(cloud.cloudFormation.deploy(company(2), 'Billing')).rejects.toThrow('The key is disabled.');

  await eventually(async () => expect({ users: users(), acls: await admin().acls() }).toEqual(before));
  expect(cloud.application('Billing').restoredFrom).toHaveLength(1);
});

test('a rotation under load loses and repeats no record, and the old user is refused afterwards', async () => {
  const job = cloud.application('Billing');
  const { 'bootstrap.servers': brokers, 'credentials.secret': oldSecret } = job.group('Input0');
  const oldUser = await cloud.scramClient(brokers, oldSecret);
  await expect(oldUser.read('orders')).resolves.toHaveLength(200);

  await underLoad(cloud.cloudFormation.deploy(company(2), 'Billing'));
  await writeOrders(20);

  expect(written).toBeGreaterThan(400);
  await expectToArrive(admin(), 'invoices', records(0, written));
  expect(job.failures).toEqual([]);
  expect(users()).toEqual([expect.stringMatching(/\.g2$/)]);
  expect((await admin().acls()).filter((acl) => !acl.includes('.g2 '))).toEqual([]);
  await eventually(() => expect(oldUser.read('orders')).rejects.toThrow('SaslAuthenticationException'));
});

test('a job in another app is wired through the published parameter alone', async () => {
  await cloud.cloudFormation.stack('Billing').destroy();
  await cloud.cloudFormation.deploy(
    synthesise((app) => new ImportingStack(app, 'Analytics')),
    'Analytics',
  );

  await expectToArrive(admin(), 'analytics', records(0, written));
  expect(cloud.application('Analytics').group('Output0')['transaction.timeout.ms']).toBe('3600000');
});

test('its stack can be deleted after the cluster has gone', async () => {
  await cloud.application('Analytics').stop(true);
  await cloud.msk.deleteCluster(cloud.cluster('Platform').arn);
  await cloud.cloudFormation.stack('Analytics').destroy();
  expect(cloud.platform.inventory.ofType('Custom::MskAcls')).toEqual([]);
});
