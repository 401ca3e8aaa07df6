import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EmrStack } from '../../../examples/emr-stack';
import { REGION } from '../harness/aws/account';
import { Emr } from '../harness/yarn/emr';
import { expectToArrive, records, synthesise } from '../support';
import { admin, failure, keytab, site, succeed, succeeded, yarn } from './site';

export function testEmr(): void {
  describe("EMR's step", () => {
    let emr: Emr;
    let last: string;
    const stepOn = (clusterId: string) =>
      emr.step(
        synthesise(
          (app) => new EmrStack(app, 'Emr', { site: { ...site(), stateDirectory: 'hdfs:///user/hadoop/state' } }),
        ),
        'Emr',
        clusterId,
      );
    const run = async (clusterId: string) => {
      const { command, env } = await stepOn(clusterId);
      return yarn.gateway.run(command, { ...yarn.gateway.flink('1.20'), ...env });
    };
    // The job with two keytabs has copied these once already.
    const twice = [...records(0, 20), ...records(0, 20)].sort();

    afterAll(() => yarn.kill(last));

    test('fetches its keytab, and starts the job', async () => {
      emr = await Emr.start(yarn);
      const { bundle, env } = await stepOn('j-FIRST');
      await emr.putSecret('streams/guest-keytab', readFileSync(keytab('guest')));
      for (const name of ['relay.jar', 'truststore.jks'])
        await emr.putObject('amzn-s3-demo-bucket', name, readFileSync(join(yarn.folder, name)));
      await succeed([join(bundle, 'admin/create-home.sh')], yarn.asSuperuser());
      await succeeded(
        yarn.administer(1, [join(bundle, 'grants/kafka-acls.sh')], { ...env, AWS_DEFAULT_REGION: REGION }),
      );

      last = (await succeeded(run('j-FIRST'))).output;
      expect(last).toContain('starting from no state');
      await expectToArrive(admin(1), 'deliveries', twice);
    });

    test('does not start it on a cluster that replaces the first, and leaves its reason in the bucket', async () => {
      expect(await run('j-SECOND')).toMatchObject(failure('it is running on the cluster j-FIRST'));
      expect(await emr.logs()).toEqual([
        expect.stringContaining('started as'),
        expect.stringContaining('must not run twice'),
      ]);
    });

    test('goes on from a savepoint after an update', async () => {
      last = (await succeeded(run('j-FIRST'))).output;
      expect(last).toMatch(/its savepoint is (\S+)\.\n[^]*stopped[^]*starting from \1\./);
      await admin(1).write('parcels', records(20, 30));
      await expectToArrive(admin(1), 'deliveries', [...twice, ...records(20, 30)]);
      expect(yarn.logOf(last, 'jobmanager.log')).toMatch(/Restoring job \w+ from Savepoint/);
    });

    test('goes on from the newest state after the job was killed', async () => {
      await yarn.kill(last);
      last = (await succeeded(run('j-FIRST'))).output;
      expect(last).toMatch(/starting from hdfs:\S+\/(savepoint|chk)-[\w-]+\./);
    });
  });
}
