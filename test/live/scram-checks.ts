import { FlinkApplication } from './harness/aws/flink-application';
import { Cloud } from './harness/cloud';
import { KafkaClient } from './harness/kafka/client';
import { eventually } from './harness/tools/wait';
import { expectToArrive, records } from './support';

export interface Deployed {
  job: FlinkApplication;
  shop: KafkaClient;
  outputs: Record<string, string>;
}

/** What the SCRAM example has to do, whichever tool deploys it. `deploy` returns its outputs. */
export function checkScramExample(cloud: Cloud, deploy: () => Promise<Record<string, string>>): Deployed {
  const deployed = {} as Deployed;

  test('deploys, and its job is running', async () => {
    const outputs = await deploy();
    const [[job], [cluster]] = [cloud.flink.applications.values(), cloud.msk.clusters.values()];
    Object.assign(deployed, {
      job,
      outputs,
      shop: await cloud.scramClient(outputs.BootstrapBrokers, outputs.ShopSecret),
    });

    expect(job.status).toBe('RUNNING');
    expect(job.group('Input0')['sasl.jaas.config']).toMatch(
      /password="\$\{secretsmanager:AmazonMSK_[\w-]+:password\}"/,
    );
    expect(await cluster.brokers.admin.topic('orders')).toMatchObject({ partitions: 12 });
  });

  test('1,000 records arrive exactly once, though the job is killed with a transaction open', async () => {
    const { job, shop } = deployed;
    const runs = job.restoredFrom.length;
    const uncommitted = shop.with({ 'isolation.level': 'read_uncommitted' });
    await shop.write('orders', records(0, 500));
    await expectToArrive(shop, 'totals', records(0, 500));

    await job.pacer.holding(async () => {
      await shop.write('orders', records(500, 1000));
      await eventually(async () => expect((await uncommitted.read('totals')).length).toBeGreaterThan(500));
      await job.crash();
    });

    await expectToArrive(shop, 'totals', records(0, 1000));
    expect((await uncommitted.read('totals')).length).toBeGreaterThan(1000);
    expect(job.restoredFrom.slice(runs)).toEqual([expect.stringContaining('chk-')]);
    expect(job.failures).toEqual([]);
  });

  test("the job's user is refused on another topic, another group and another transactional id", async () => {
    const { job } = deployed;
    const client = await job.client('Input0');
    const prefix = job.group('Output0')['sink.transactional-id-prefix'];
    const inTransaction = (id: string) => client.with({ 'transactional.id': id }).write('totals', []);

    await expect(client.read('orders')).resolves.toHaveLength(1000);
    await expect(client.read('totals')).rejects.toThrow('TopicAuthorizationException');
    await expect(client.write('orders', ['x'])).rejects.toThrow('TopicAuthorizationException');
    await expect(client.read('payroll')).rejects.toThrow('TopicAuthorizationException');
    await expect(client.with({ 'group.id': 'shop' }).read('orders')).rejects.toThrow('GroupAuthorizationException');
    await expect(inTransaction(`${prefix}-99-1`)).resolves.toBe(0);
    await expect(inTransaction(`${prefix}2-0-1`)).rejects.toThrow('TransactionalIdAuthorizationException');
  });

  test("the job's role cannot read another user's secret", async () => {
    const { job } = deployed;
    const { 'sasl.jaas.config': jaas, 'credentials.secret': own } = job.group('Input0');
    const other = jaas.replaceAll(own, deployed.outputs.ShopSecret);
    const client = (await job.client('Input0')).with({ 'sasl.jaas.config': other });
    await expect(client.read('totals')).rejects.toThrow('not authorized to perform: secretsmanager:GetSecretValue');
  });

  return deployed;
}
