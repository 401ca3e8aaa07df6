import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FlinkVersion } from 'secure-kafka-constructs';
import { IYarnJob, JobFile, KafkaAuthorizer, SecretSource } from 'secure-kafka-constructs/yarn';
import { tempFile, tempFolder } from '../support/files';
import { jarFile } from '../support/jars';
import { bundleOf, hostWith, kerberos } from '../support/yarn';

// What submit.sh decides on hosts that the live tests do not have.

const identity = { principal: 'totals@A.COM', keytab: SecretSource.fromFile(tempFile('totals.keytab', 'key')) };
const jar = JobFile.fromGateway(tempFile('totals.jar', ''));
const row = (id: number, name: string, user: string) =>
  `application_1_${id}\t  ${name}\tSPARK\t  ${user}\tdefault\t RUNNING\t`;

const sparkOf = (version: string) =>
  `[ "$1" != --version ] || { echo '   /___/ .__/\\_,_/_/ /_/\\_\\   version ${version}'; echo 'Using Scala version 2.11.12'; exit; }
  echo "$SPARK_KAFKA_VERSION" >"$HOST/kafka-version"; cp ./* "$HOST"; printf '%s\\n' '${row(3, 'totals', 'totals')}' >>"$HOST/running"`;

function gateway(tools: Record<string, string>, hadoop = '3.3.6', running: string[] = []) {
  const host = hostWith({
    klist: "echo '   2 totals@A.COM (aes256-cts-hmac-sha1-96)'",
    kinit: '',
    hadoop: '',
    yarn: `case "$*" in
      version) echo 'Hadoop ${hadoop}' ;;
      *-appTags*) [[ ${hadoop} != 2.6* ]] || { echo 'org.apache.commons.cli.UnrecognizedOptionException: Unrecognized option: -appTags' >&2; exit 1; }
        cat "$HOST/running" ;;
      *-list*) cat "$HOST/running" ;;
      *-kill*) sed -i "/^$3/d" "$HOST/running" ;;
    esac`,
    ...tools,
  });
  writeFileSync(join(host.folder, 'running'), running.map((line) => `${line}\n`).join(''));
  writeFileSync(join(host.folder, 'config.yaml'), '');
  const folders = { FLINK_CONF_DIR: join(host.folder, 'conf'), SPARK_CONF_DIR: join(host.folder, 'conf') };
  mkdirSync(folders.FLINK_CONF_DIR);
  writeFileSync(join(folders.FLINK_CONF_DIR, 'config.yaml'), '');
  return {
    folder: host.folder,
    read: (name: string) => readFileSync(join(host.folder, name), 'utf8'),
    submit: (job: IYarnJob, args: string[] = [], env = {}) =>
      host.run([join(bundleOf(job).folder, 'submit.sh'), ...args], { ...folders, ...env }),
  };
}

function sparkJob(props = {}, options = {}, clusterProps = {}) {
  const { spark, orders } = kerberos(clusterProps);
  const job = spark({ identity, application: jar, ...props });
  job.addSource('In', orders, options);
  return job;
}

const flinkJob = (flinkVersion: FlinkVersion) => kerberos().flink({ identity, jar, flinkVersion, internalTls: false });
const flink = (version: string) => ({ flink: `echo 'Version: ${version}, Commit ID: 0'` });

test.each<[string, () => IYarnJob, Record<string, string>, string?]>([
  ['Flink 1.19 is too old. This job needs Flink 1.20', () => flinkJob(FlinkVersion.V1_20), flink('1.19.1-csa1.14')],
  ['Flink 1.20 is too old. This job needs Flink 2.0', () => flinkJob(FlinkVersion.V2_2), flink('1.20.0')],
  ['Hadoop 2.6 is too old', () => flinkJob(FlinkVersion.V1_20), flink('1.20.0'), '2.6.0-cdh5.16.2'],
  [
    'Java is too old for flink',
    () => flinkJob(FlinkVersion.V2_2),
    { flink: 'echo UnsupportedClassVersionError; exit 1' },
  ],
  ['Spark 2.4 is too old. This job needs Spark 3.0', sparkJob, { 'spark-submit': sparkOf('2.4.0-cdh6.3.2') }],
  [
    'has Spark 3.5, and the job is for Spark 2',
    () => sparkJob({ sparkVersion: '2.4' }),
    { 'spark-submit': sparkOf('3.5.1') },
  ],
])('it says "%s", and stops nothing', (message, job, tools, hadoop = undefined) => {
  const { status, output, calls } = gateway(tools, hadoop, [row(1, 'totals', 'totals')]).submit(job(), ['--replace']);
  expect([status, output]).toEqual([1, expect.stringContaining(message)]);
  expect(calls.filter((call) => / -kill | stop /.test(call))).toEqual([]);
});

test('--any-version goes on with an older one, and so does a version that cannot be told', () => {
  const job = flinkJob(FlinkVersion.V1_20);
  expect(gateway(flink('1.19.1')).submit(job, ['--dry-run', '--any-version']).output).toMatch(
    /flink run-application[^]*too old/,
  );
  expect(gateway({ flink: '' }).submit(job, ['--dry-run']).output).toMatch(/flink run-application[^]*not checked/);
});

test("on CDH 5 it uses spark2-submit, finds the job by its name and user, and gives the old client the truststore's password", () => {
  const others = [row(1, 'totals', 'someone'), row(4, 'totals2', 'totals')];
  const host = gateway(
    { 'spark-submit': sparkOf('1.6.0'), 'spark2-submit': sparkOf('2.4.0.cloudera2') },
    '2.6.0-cdh5.16.2',
    [...others, row(2, 'totals', 'totals')],
  );
  const truststore = {
    file: JobFile.fromGateway(tempFile('ca.jks', '')),
    password: SecretSource.fromEnvironment('PASSWORD'),
  };
  const job = sparkJob({ sparkVersion: '2.4' }, {}, { authorizer: KafkaAuthorizer.sentry(), truststore });
  const { output, calls } = host.submit(job, ['--replace'], { PASSWORD: 'pw' });

  expect(output).toContain('started as application_1_3');
  expect(calls.filter((call) => /-kill|--master/.test(call)).map((call) => call.split(' ', 4).join(' '))).toEqual([
    'yarn application -kill application_1_2',
    'spark2-submit --principal totals@A.COM --keytab',
  ]);
  expect(host.read('kafka-version')).toBe('0.10\n');
  expect(host.read('job.properties')).toMatch(
    /^(?![^]*(config\.providers|group))[^]*In.kafka.ssl.truststore.password=\\u0070\\u0077\n$/,
  );
});

test('a job for Spark 3 takes spark3-submit beside a spark-submit of Spark 2', () => {
  const host = gateway({ 'spark-submit': sparkOf('2.4.8'), 'spark3-submit': sparkOf('3.3.2') });
  expect(host.submit(sparkJob({ sparkVersion: '3.3' }), ['--dry-run']).output).toMatch(/^spark3-submit /);
});

test("the site's class paths, Java options and files stay, unless the job has its own", () => {
  const host = gateway({ 'spark-submit': sparkOf('3.5.1') });
  const site = [
    '# spark.executor.extraClassPath /commented',
    'spark.driver.extraClassPath      /usr/lib/hadoop-lzo/lib/*:\\',
    '    /usr/share/aws/emr/*',
    'spark.driver.extraClassPathOther /other',
    'spark.executor.extraClassPath=/site',
    "spark.executor.extraJavaOptions -XX:OnOutOfMemoryError='kill -9 %p' -Da\\=b",
    'spark.files : /etc/site.txt',
  ];
  writeFileSync(join(host.folder, 'conf/spark-defaults.conf'), site.join('\r\n'));
  const sparkConfiguration = { 'spark.executor.extraClassPath': '/own' };
  const job = sparkJob({ hbaseClasspath: ['/hbase/*'], sparkConfiguration, args: ['--files', 'mine'] });
  const call = host.submit(job).calls.find((each) => each.includes('--master'));

  expect(call).toContain('--conf spark.driver.extraClassPath=/usr/lib/hadoop-lzo/lib/*:/usr/share/aws/emr/*:/hbase/* ');
  expect(call).toContain('--conf spark.executor.extraClassPath=/own:/hbase/* ');
  expect(call).toContain("extraJavaOptions=-XX:OnOutOfMemoryError='kill -9 %p' -Da=b -Djava.security.auth");
  expect(call).toMatch(/--files \/etc\/site.txt,jaas.conf.* --files mine$/);
});

describe("the job's krb5.conf", () => {
  const describing = (realm: string) =>
    `[libdefaults]\n default_realm = ${realm}\n[realms]\n ${realm} = {\n kdc = kdc\n }\n`;
  const merged = (props: object) => {
    const host = gateway({ 'spark-submit': sparkOf('3.5.1') });
    const KRB5_CONFIG = tempFile('krb5.conf', `# host\n${describing('A.COM')}`);
    expect(host.submit(sparkJob(props, {}, { realm: 'B.COM' }), [], { KRB5_CONFIG }).status).toBe(0);
    return host.read('krb5.conf');
  };

  test("is the host's with the realms of a file for another realm, however that was saved", () => {
    const given = Buffer.from(`\uFEFF${describing('B.COM')}`.replaceAll('\n', '\r\n'), 'utf16le');
    const text = merged({ krb5Conf: JobFile.fromGateway(tempFile('kafka-krb5.conf', given)) });
    expect(text).toMatch(/^# host\n[^]*\n B.COM = \{\n[^]*kafka.b.com = B.COM/);
    expect(text.match(/default_realm.*/g)).toEqual(['default_realm = A.COM']);
  });

  test("starts with a file, or with the derived text, that has Hadoop's realm as its default", () => {
    expect(merged({ krb5Conf: JobFile.fromAsset(tempFile('krb5.conf', `# given\n${describing('A.COM')}`)) })).toMatch(
      /^# given\n(?![^]*# host)/,
    );
    expect(merged({ realms: [{ name: 'A.COM', kdcs: ['derived'] }] })).toMatch(
      /^\[libdefaults\](?![^]*# host)[^]*kdc = derived/,
    );
  });
});

test('a folder that is an asset is in the bundle, and Spark gets it as an archive', () => {
  const rules = join(tempFolder(), 'rules');
  mkdirSync(join(rules, 'deep'), { recursive: true });
  writeFileSync(join(rules, 'deep/a.txt'), 'a');
  const job = sparkJob({ folders: [JobFile.fromAsset(`${rules}/`)] });
  expect(bundleOf(job).files['files/rules/deep/a.txt']).toBe('a');
  const host = gateway({ 'spark-submit': `${sparkOf('3.5.1')}; tar -tzf _rules.tgz >"$HOST/listing"` });
  expect(host.submit(job).calls.join()).toContain('--archives _rules.tgz#rules');
  expect(host.read('listing')).toContain('./deep/a.txt');

  writeFileSync(join(rules, 'deep/a.keytab'), Buffer.from('05020000003a', 'hex'));
  expect(() => sparkJob({ folders: [JobFile.fromAsset(rules)] })).toThrow('holds a key');
  expect(() => sparkJob({ files: [JobFile.fromAsset(rules)] })).toThrow('put it in folders');
  expect(() => sparkJob({ folders: [JobFile.fromS3('s3://a/b')] })).toThrow('has no folders');
});

describe('a Flink job that is not running', () => {
  const paths = ['savepoints/savepoint-1', 'checkpoints/a/chk-10', 'checkpoints/b/chk-9'].map(
    (it) => `hdfs:///state/totals/${it}`,
  );
  const files = [...paths.map((path) => `${path}/_metadata`), 'hdfs:///state/totals/resume-from'];
  const startOf = (args: string[], env = {}) => {
    const host = gateway({
      hadoop: `case $2 in
        -ls) printf -- '-rw-r--r-- 3 totals totals 9 2026-01-01 10:00 %s\\n' ${files.join(' ')}
          echo "ls: \\\`$4': \${REASON:-No such file or directory}" >&2; exit 1 ;;
        -stat) printf '%s\\n' 900 1000 999 "\${NOTED_AT:-901}" ;;
        -cat) echo hdfs:///noted ;;
      esac`,
      flink: '[ "$1" = --version ] && echo "Version: 1.20.0"',
    });
    const { calls, output } = host.submit(flinkJob(FlinkVersion.V1_20), args, env);
    const start = calls.find((call) => call.includes('--detached'));
    return start ? (/--fromSavepoint (\S+)/.exec(start)?.[1] ?? 'no state') : output;
  };

  test.each([[[]], [['--replace']], [['--from', 'latest']]])(
    'goes on from its newest state with %j, and not from a stale note',
    (args) => {
      expect(startOf(args)).toBe(paths[1]);
    },
  );

  test('takes the note of a savepoint if nothing is newer, and another state only when it is told to', () => {
    expect(startOf([], { NOTED_AT: '1001' })).toBe('hdfs:///noted');
    expect([startOf(['--from', 'none']), startOf(['--from', paths[0]])]).toEqual(['no state', paths[0]]);
  });

  test('is not started if its state cannot be read', () => {
    expect(startOf([], { REASON: 'Permission denied' })).toMatch(/cannot be read: .*Permission denied\n$/);
  });
});

test.each([
  ['', 'application_1_2'],
  ['echo "Name: $2 to staging"', 'application_1_3'],
])("--stop leaves other users' jobs of its name alone, where Hadoop's rules say %j", (hadoop, own) => {
  const running = [row(1, 'totals', 'production'), row(2, 'totals', 'totals'), row(3, 'totals', 'staging')];
  const { status, output, calls } = gateway({ hadoop }, '3.3.6', running).submit(sparkJob(), ['--stop']);
  expect([status, output]).toEqual([0, expect.stringContaining('left alone: application_1_1 (production)')]);
  expect(calls.filter((call) => call.includes('-kill'))).toEqual([`yarn application -kill ${own}`]);
});

test("the reporter's factory is the one that its jar offers to Flink, unless the job names one", () => {
  const service = 'META-INF/services/org.apache.flink.metrics.reporter.MetricReporterFactory';
  const reporter = jarFile({
    [service]: '# Licence\r\na.JmxFactory\r\nvendor.KafkaFactory\r\n',
    'vendor/KafkaFactory.class': '',
  });
  const outputWith = (flinkConfiguration = {}) => {
    const platform = kerberos();
    const job = platform.flink({ identity, jar, internalTls: false, flinkConfiguration });
    job.addMetricsReporter(platform.totals);
    return gateway(flink('1.20.0')).submit(job, ['--dry-run'], { FLINK_PLUGINS_DIR: dirname(reporter) }).output;
  };
  expect(outputWith()).toMatch(/^(?![^]*may report no metrics)[^]*factory.class=vendor.KafkaFactory /);
  expect(outputWith({ 'metrics.reporter.kafka.factory.class': 'my.Factory' })).toMatch(
    /class=my.Factory [^]*no metrics/,
  );
});
