/** @needs kafka kafka-tools yarn */
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlinkVersion } from 'secure-kafka-constructs';
import { FlinkJob, JobFile, KafkaAuthorizer, SecretSource } from 'secure-kafka-constructs/yarn';
import { clouderaFlink, structuredStreaming, twoKeytabs } from '../../examples/yarn/jobs';
import { sleep } from '../../lib/rehearsal/machine/wait';
import { eventually } from './harness/tools/wait';
import { TRUSTSTORE_PASSWORD } from './harness/yarn';
import { LIFETIME_SECONDS } from './harness/yarn/realm';
import { expectToArrive, records } from './support';
import { testEmr } from './yarn/emr';
import { testGrants } from './yarn/grants';
import { admin, administer, bundle, failure, keytab, site, succeed, succeeded, yarn } from './yarn/site';
import { testSparkClients } from './yarn/spark-clients';
import { testSubmitErrors } from './yarn/submit-errors';

const leftOver = () => readdirSync(yarn.gateway.temporary).filter((name) => name.startsWith('secure-kafka'));
afterEach(() => expect(leftOver()).toEqual([]));

/** A folder to ship, and HBase's configuration with a copy of a file of Hadoop's that would break the job. */
function furtherFiles() {
  const [rules, hbase] = ['rules', 'hbase'].map((name) => join(yarn.folder, name));
  for (const folder of [join(rules, 'deep'), hbase]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(rules, 'deep/rule.txt'), 'a rule');
  writeFileSync(join(hbase, 'hbase-site.xml'), '<configuration/>');
  writeFileSync(join(hbase, 'core-site.xml'), 'not XML');
  return { folders: [JobFile.fromGateway(rules)], configurationFolders: [hbase] };
}

const examples = {
  one: () => bundle((app) => clouderaFlink(app, site())),
  // As in the guide, the job is handed a krb5.conf that knows only Kafka's realm.
  two: () =>
    bundle((app) =>
      twoKeytabs(app, site(FlinkVersion.V2_2), {
        ...furtherFiles(),
        realms: undefined,
        krb5Conf: JobFile.fromAsset(yarn.realms[1].krb5Conf),
        checkpointIntervalSeconds: 5,
      }),
    ),
  spark: (changes = {}) =>
    bundle((app) =>
      structuredStreaming(app, site(), { ...furtherFiles(), ...changes }, KafkaAuthorizer.ranger('cm_kafka')),
    ),
};
const flinkOne = () => ({ ...yarn.gateway.flink('1.20', true), TRUSTSTORE_PASSWORD });

describe("the administrators' scripts", () => {
  test('make principals whose keytabs log in, and give none a new key unasked', async () => {
    const [one, two] = [examples.one(), examples.two()];
    await succeed([one('create-principal.sh')], yarn.realms[0].env);
    await succeed([examples.spark()('create-principal.sh')], yarn.realms[0].env);
    await succeed([two('create-kafka-principal.sh')], yarn.realms[1].env);
    expect(statSync(keytab('totals')).mode & 0o777).toBe(0o600);

    expect((await succeed([two('create-principal.sh')], yarn.realms[0].env)).output).toContain('already');
    const elsewhere = [one('create-principal.sh'), '--keytab', keytab('second')];
    expect(await yarn.gateway.run(elsewhere, yarn.realms[0].env)).toMatchObject(failure('pass --new-key'));
    for (const [name, index] of [
      ['totals', 0],
      ['audit', 0],
      ['guest', 1],
    ] as const) {
      yarn.realms[index].shortenTickets(name);
      expect((await succeed(['klist'], yarn.as(name, index, keytab(name)))).output).toContain(`principal: ${name}@`);
    }
  });

  test("make each user's folders in HDFS", async () => {
    for (const example of Object.values(examples)) await succeed([example()('create-home.sh')], yarn.asSuperuser());
    const { output } = await succeed(['hadoop', 'fs', '-ls', '-R', '/user'], yarn.asSuperuser());
    expect(
      output.match(/^d.*/gm)!.map((line) =>
        line
          .split(/ +/)
          .filter((_, at) => [0, 2, 7].includes(at))
          .join(' '),
      ),
    ).toEqual([
      'drwxr-xr-x audit /user/audit',
      'drwxr-xr-x totals /user/totals',
      'drwxr-xr-x totals /user/totals/state',
      'drwxr-x--- totals /user/totals/state/one-keytab',
      'drwxr-x--- audit /user/totals/state/spark',
      'drwxr-x--- totals /user/totals/state/two-keytabs',
    ]);
  });

  test('let the named user create the topics under Ranger, with a ticket and no file of their own', async () => {
    const one = examples.one();
    expect(await yarn.gateway.run([one('create-topics.sh')], yarn.as('operator'))).toMatchObject(
      failure('Authorization failed'),
    );
    await administer(0, one('ranger.sh'));
    expect((await succeed([one('create-topics.sh')], yarn.as('operator'))).output).toContain('+ orders');
    expect((await admin().topic('orders')).partitions).toBe(3);

    const list = [
      'kafka-topics',
      '--command-config',
      one('kafka.client.properties'),
      '--bootstrap-server',
      site().hadoop.brokers,
      '--list',
    ];
    expect((await succeed(list, yarn.as('operator'))).output).toContain('metrics-topic.log\norders\ntotals\n');
  });
});

/** What each submit.sh printed. */
const started: Record<string, string> = {};
const control = { file: '', endsAt: 0 };

describe('with state in HDFS', () => {
  test('Flink 1.20 moves records exactly once under Ranger, over internal TLS, with no secret in any command line or log', async () => {
    await admin().write('orders', records(0, 100));
    const seen = new Set<string>();
    const watch = (lines: string[]) => lines.forEach((line) => seen.add(line));
    const { output } = await succeeded(yarn.gateway.run([examples.one()('submit.sh')], flinkOne(), watch));
    const commandLines = [...seen];
    started.one = output;
    await expectToArrive(admin(), 'totals', records(0, 100));

    const log = yarn.logOf(output, 'taskmanager.log');
    expect(log).toMatch(/pekko\.ssl\.tcp:\/\/flink@localhost/);
    expect(log).toMatch(/NettyConfig .*ssl enabled: true/);
    const [, internal] = / key-password: '?(\w{48})/.exec(yarn.shipped('config.yaml'))!;
    expect(commandLines.join()).toMatch(/keytool -genkeypair[^]*CliFrontend run-application/);
    for (const secret of [internal, TRUSTSTORE_PASSWORD]) {
      expect([...commandLines, output, log].filter((text) => text.includes(secret))).toEqual([]);
    }
  });

  test('it loads its metrics reporter, which writes to its topic', async () => {
    await eventually(async () => expect(await admin().read('metrics-topic.log')).toContain('numRecordsIn'));
    expect(started.one).not.toContain('may report no metrics');
  });

  test('it is not started twice, and no other user can read its staged keytab', async () => {
    expect(await yarn.gateway.run([examples.one()('submit.sh')], flinkOne())).toMatchObject(
      failure('it is running already'),
    );
    const read = ['hadoop', 'fs', '-ls', '/user/totals/.flink/*'];
    expect(await yarn.gateway.run(read, yarn.as('operator'))).toMatchObject(
      failure('Permission denied: user=operator'),
    );
  });

  test("another stage's script, for a job of the same name under another principal, leaves it running", async () => {
    const staging = bundle((app) => {
      const identity = { principal: `audit@${site().hadoop.realm}`, keytab: SecretSource.fromFile(keytab('audit')) };
      const jar = JobFile.fromGateway(join(yarn.folder, 'relay.jar'));
      const { flinkVersion, stateDirectory } = site();
      new FlinkJob(app, 'Staging', {
        jobName: 'one-keytab',
        identity,
        jar,
        flinkVersion,
        stateDirectory,
        internalTls: false,
      });
    });
    const { output } = await succeed([staging('submit.sh'), '--stop'], flinkOne());
    expect(output).toMatch(/^(?![^]*stopped)[^]*left alone: application_\w+ \(totals\)/);
  });

  test('Flink 2.2 moves records with two keytabs in two realms, and has its folders', async () => {
    const two = examples.two();
    await administer(1, two('create-topics.sh'));
    await administer(1, two('two-keytabs/grants/kafka-acls.sh'));
    await admin(1).write('parcels', records(0, 10));
    started.two = (await succeed([two('submit.sh')], yarn.gateway.flink('2.2'))).output;
    await expectToArrive(admin(1), 'deliveries', records(0, 10));
    expect(yarn.logOf(started.two, 'jobmanager.log')).toContain('Hadoop user set to totals@HADOOP.EXAMPLE.COM');
    expect(yarn.logOf(started.two, 'taskmanager.log')).toMatch(/Classpath: .*site_files/);
    expect(yarn.logOf(started.two, 'directory.info')).toMatch(
      /^(?=[^]*rules\/deep\/rule\.txt)(?=[^]*site_files\/hbase-site\.xml)/,
    );
  });

  test("Spark moves records at least once under Ranger, with its folders and the site's own settings", async () => {
    const spark = examples.spark();
    await administer(0, spark('create-topics.sh'));
    await administer(0, spark('spark/grants/ranger.sh'));
    await admin().write('visits', records(0, 10));
    started.spark = (await succeed([spark('submit.sh')])).output;
    await expectToArrive(admin(), 'audited', records(0, 10));
    const launch = yarn.logOf(started.spark, 'launch_container.sh');
    expect(launch).toMatch(/CLASSPATH="\S*site-classes-\w+:site_files/);
    expect(launch).toMatch(/-Dsite=1' '-Dsite.more=2' '-Djava.security.auth.login.config/);
    expect(yarn.logOf(started.spark, 'directory.info')).toMatch(
      /^(?=[^]*rules\/deep\/rule\.txt)(?=[^]*site_files\/hbase-site\.xml)/,
    );

    // A token that is younger than any with which a job started.
    control.file = join(yarn.folder, 'token');
    await succeed(['fetchdt', control.file], yarn.as('operator'));
    control.endsAt = Date.now() + LIFETIME_SECONDS * 1000;
  });
});

// While the tokens age.
testGrants();

describe('when their first tickets and tokens have ended', () => {
  test('such a token is refused', async () => {
    await sleep(Math.max(0, control.endsAt + 1000 - Date.now()));
    const outcome = await yarn.gateway.run(['hadoop', 'fs', '-ls', '/'], { HADOOP_TOKEN_FILE_LOCATION: control.file });
    expect(outcome).toMatchObject(failure(/expired|can't be found in cache/));
  });

  test('all three jobs go on, and none has restarted', async () => {
    await admin().write('orders', records(100, 110));
    await admin(1).write('parcels', records(10, 20));
    await admin().write('visits', records(10, 20));
    // The first commits only after a checkpoint, and Spark starts a batch by writing its offsets.
    await expectToArrive(admin(), 'totals', records(0, 110));
    await expectToArrive(admin(1), 'deliveries', records(0, 20));
    await expectToArrive(admin(), 'audited', records(0, 20));
    const checkpoints = () => yarn.logOf(started.two, 'jobmanager.log').split('Completed checkpoint').length;
    const before = checkpoints();
    await eventually(() => expect(checkpoints()).toBeGreaterThan(before));
    for (const job of [started.one, started.two]) expect(yarn.logOf(job, 'jobmanager.log')).not.toContain('RESTARTING');
    await yarn.kill(started.two);
  });

  test('Flink is stopped with a savepoint in HDFS', async () => {
    const { output } = await succeed([examples.one()('submit.sh'), '--stop'], flinkOne());
    expect(output).toMatch(/its savepoint is hdfs:.*\/user\/totals\/state\/one-keytab\/savepoints\/savepoint-/);
  });

  test("Spark is replaced by a job whose executors have Kafka's delegation tokens and no keytab", async () => {
    started.spark = (
      await succeed([examples.spark({ kafkaDelegationTokens: true })('submit.sh'), '--replace', '--need-state'])
    ).output;
    await admin().write('visits', records(20, 30));
    await expectToArrive(admin(), 'audited', records(0, 30));
    expect(yarn.logOf(started.spark, 'directory.info')).not.toContain('kafka.keytab');
    expect(yarn.logOf(started.spark, 'directory.info')).toContain('job.properties');
  });

  test('Spark is not stopped for a job that would find no state', async () => {
    const moved = examples.spark({ stateDirectory: 'hdfs:///user/audit/elsewhere' });
    const outcome = await yarn.gateway.run([moved('submit.sh'), '--replace', '--need-state']);
    expect(outcome).toMatchObject(failure(/^(?![^]*stopped)[^]*has no state in hdfs:\/\/\/user\/audit\/elsewhere/, 3));
    await yarn.kill(started.spark);
  });
});

testEmr();
testSparkClients();
testSubmitErrors();
