/** @needs kafka aws flink-1.20 providers tutorial */
import { KafkaClient } from './harness/kafka/client';
import { expectToArrive, useCloud } from './support';
import { Reader } from './tutorial/reader';

// For a section in which the app has not changed, and a synthesis would only cost time.
const AS_SYNTHESISED = { CDK_APP: 'cdk.out' };

describe('the tutorial', () => {
  const cloud = useCloud();
  const stack = () => cloud.cloudFormation.stack('ShopStack');
  let reader: Reader;
  let shop: KafkaClient;

  test('makes an app, a jar and a stack from the packed library', async () => {
    reader = new Reader(cloud.platform.workspace);
    await reader.follow('Create the app');
    await reader.follow('Write the job');
    await reader.follow('Write the stack');
    // CDK's validation of the template is slow, and has now passed.
    reader.env.CDK_VALIDATION = 'false';
  });

  test('passes its own tests', () => reader.follow('Test the stack'));

  test('keeps its snapshot with another jar and other handlers, and fails both tests on a new ACL', async () => {
    const changed = [
      'job/target/totals.jar',
      'lib/shop-stack.ts',
      'node_modules/secure-kafka-constructs/dist/handlers',
    ];
    await reader.shell(`tar -cf ../before.tar ${changed.join(' ')}`);
    try {
      const rebuilt = await reader.shell(`
        jar --update --file ${changed[0]} cdk.json
        for file in ${changed[2]}/*; do echo other >>"$file"; done
        npx jest --ci
        echo "module.exports = { ...require('./jest.config'), rootDir: __dirname, snapshotSerializers: [] };" >plain.config.js
        npx jest --ci --config plain.config.js >plain.log 2>&1 || grep -E '^ +\\+' plain.log
        rm plain.*`);
      expect(rebuilt).toContain('Snapshots:   1 passed, 1 total');
      const hashes = (text: string) => new Set(text.match(/[0-9a-f]{64}(?=\.(zip|jar))/g));
      const deployed = hashes(await reader.shell('cat cdk.out/ShopStack.template.json'));
      expect([deployed.size, hashes(rebuilt).size, new Set([...deployed, ...hashes(rebuilt)]).size]).toEqual([4, 4, 8]);

      const widened = reader.shell(
        `sed -i 's/shop.allowWrite(orders);/& shop.allowRead(orders);/' ${changed[1]}; npx jest --ci`,
      );
      await expect(widened).rejects.toThrow(
        /\+ +"Read Topic Literal orders"[^]*shop has Read Topic Literal orders[^]*2 failed/,
      );
    } finally {
      await reader.shell('tar -xf ../before.tar');
    }
  });

  test('passes a rehearsal', () => reader.follow('Rehearse the job'));

  test('passes its test of the totals', () => reader.follow('Test the totals'));

  test('is deployed by the CDK CLI, and sums orders', async () => {
    Object.assign(reader.env, cloud.platform.gateway.environment(cloud.operator.session));
    await reader.follow('Deploy', AS_SYNTHESISED);
    expect(stack().request!.roleArn).toContain('cfn-exec-role');

    shop = await cloud.scramClient(stack().outputs.BootstrapBrokers, stack().outputs.ShopSecret);
    await shop.write('orders', ['books,12', 'games,40']);
    await expectToArrive(shop, 'totals', ['books,12', 'games,40']);
  });

  test('is updated with nothing replaced, and keeps its totals', async () => {
    const before = stack().events.length;
    await reader.follow('Change the job');
    const others = stack()
      .events.slice(before)
      .filter((event) => !event.startsWith('Update'));
    // These two are replaced on purpose, so that their clean-up comes when the update is settled.
    expect(others.filter((event) => !/CodePolicy|RunnerResume/.test(event))).toEqual([]);
    expect(cloud.application('ShopStack').restoredFrom.at(-1)).toContain('savepoint-');

    await shop.write('orders', ['books,30']);
    await expectToArrive(shop, 'totals', ['books,12', 'books,42', 'games,40']);
  });

  test('is not changed by a second deployment, of a rebuilt jar', async () => {
    const output = await reader.shell('rm -r job/target; mvn --quiet -f job package; npx cdk deploy');
    expect(output).toContain('ShopStack (no changes)');
  });

  test('is destroyed by the CDK CLI, with nothing left but the bootstrap stack', async () => {
    await reader.follow('Destroy', AS_SYNTHESISED);
    expect(reader.unread).toEqual([]);

    const { inventory, moto } = cloud.platform;
    const kept = ['operator', ...cloud.cloudFormation.stack('CDKToolkit').summaries.map((it) => it.PhysicalResourceId)];
    expect([...inventory].filter(({ id }) => !kept.includes(id)).map(({ type }) => type)).toEqual([
      'Custom::FlinkRepair',
    ]);
    expect([...cloud.msk.clusters.keys(), ...cloud.flink.applications.keys()]).toEqual([]);
    expect((await moto.call('secretsmanager', 'ListSecrets', {})).SecretList).toEqual([]);
    const { Parameters } = await moto.call('ssm', 'DescribeParameters', {});
    expect(Parameters.map(({ Name }: any) => Name)).toEqual(['/cdk-bootstrap/hnb659fds/version']);
  });
});
