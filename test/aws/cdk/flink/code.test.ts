import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, BundlingOutput, DockerImage, NestedStack, Stack, Stage } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import { KafkaShading } from 'secure-kafka-constructs';
import { FlinkApplicationProps, FlinkCode, FlinkRuntime, KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import { textsOf } from '../../../../lib/core/jar/class-file';
import { tempFile, tempFolder } from '../../../support/files';
import * as jars from '../../../support/jars';
import { IAM_HANDLER, jarFile, job, OWN_PROVIDER, PLAIN, PROVIDERS, SHADED, unzip } from '../../../support/jars';
import { newCluster, newJob, streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

const tools = jars.useBuildTools();
const IAM = { authentication: KafkaAuthentication.iam() };
const SKIP = { context: { 'aws:cdk:bundling-stacks': [] } };
const SAME_NAMES = { a: '${s3import::b/x/store.jks}', b: '${s3import::b/y/store.jks}' };

/** The file that a stack's assets name for this key. */
function uploaded(directory: string, stack: Stack, key: string): string {
  const { files } = JSON.parse(readFileSync(join(directory, `${stack.artifactId}.assets.json`), 'utf8'));
  const assets = Object.values<any>(files).filter(({ displayName }) => /Totals\/Code$/.test(displayName));
  expect(assets.map(({ destinations }) => Object.values<any>(destinations)[0].objectKey)).toEqual([key]);
  return join(directory, assets[0].source.path);
}

function deployed(code: string | FlinkCode, props: Partial<FlinkApplicationProps> = {}, more: any = {}) {
  const app = new App(more);
  const stack = new Stack(app, 'Streams');
  const { orders, job: add } = streams({}, { app, stack, vpc: new ec2.Vpc(stack, 'Vpc') });
  const application = add({ code: typeof code === 'string' ? FlinkCode.fromAsset(code) : code, ...props });
  if (!more.noSource) application.addSource('In', orders, { properties: more.properties });
  const template = new Readable(stack);
  const key = template.configuration().ApplicationCodeConfiguration.CodeContent.S3ContentLocation.FileKey;
  const file = uploaded(app.outdir, stack, key);
  return { template, key, file, warnings: messagesOf(stack), files: () => unzip(file) };
}

const keyOfAsset = (path: string) => new Asset(new Stack(), 'Asset', { path }).s3ObjectKey;

describe('with Maven', () => {
  beforeEach(() => tools.install('mvn'));

  test('a job keeps the key that the last release gave its jar, unless it reads a whole secret', () => {
    const code = FlinkCode.fromAsset(jarFile(job()), { assetHash: 'own' });
    const keyWith = (field: string) => deployed(code, {}, { properties: { a: `\${secretsmanager:own:${field}}` } }).key;
    expect(keyWith('word')).toBe('316d8aa52ebf4dd3efd3815b6aec72088b06a2c27945421b505931e0af9b73db.jar');
    expect(keyWith('*')).not.toBe(keyWith('word'));
  });

  test('a SCRAM job is given the providers and no more, and its own file stays as it was', () => {
    const services = { 'META-INF/services/org.apache.flink.table.factories.Factory': 'a.B\n' };
    const path = jarFile({ ...job(), ...services });
    const before = readFileSync(path);
    const { template, key, files, warnings } = deployed(path);

    expect(files()).toMatchObject(unzip(path));
    expect(Object.keys(files())).toEqual(
      expect.arrayContaining([...PROVIDERS, 'META-INF/services/securekafka.providers.shaded.Http']),
    );
    expect(files()[IAM_HANDLER]).toBeUndefined();
    expect(template.statementsFor('TotalsRole', 's3:GetObject')[0].Resource).toMatch(new RegExp(`/${key}$`));
    expect(readFileSync(path)).toEqual(before);
    expect(warnings).toEqual([]);
  });

  test('an IAM job is given aws-msk-iam-auth and no more', () => {
    const files = deployed(jarFile(job()), IAM).files();
    expect([IAM_HANDLER in files, OWN_PROVIDER in files]).toEqual([true, false]);
  });

  test.each([SHADED, 'com/acme/k'])('the login module and the providers follow Kafka to %s', (kafka) => {
    const { template, files } = deployed(jarFile(job(kafka)));
    const loginModule = `${kafka.replaceAll('/', '.')}.common.security.scram.ScramLoginModule`;
    expect(template.group('In')['sasl.jaas.config'].split(' ')[0]).toBe(loginModule);
    expect(textsOf(files()[OWN_PROVIDER])).toEqual([`${kafka}/common/config/provider/ConfigProvider`]);
  });

  test.each([
    ['is not relocated like the connector', { ...job(SHADED), ...jars.iamAuth(PLAIN) }, SHADED],
    ["needs a newer Java than the runtime's", { ...job(), ...jars.iamAuth(PLAIN, 17) }, PLAIN],
  ])('an aws-msk-iam-auth that %s is replaced', (_, content, kafka) => {
    const versioned = `META-INF/versions/11/${IAM_HANDLER}`;
    const kept = 'META-INF/versions/11/com/example/Job.class';
    const files = deployed(jarFile({ ...content, [versioned]: 'x', [kept]: 'x' }), IAM).files();
    expect(files).toMatchObject(jars.iamAuth(kafka));
    expect([versioned in files, kept in files]).toEqual([false, true]);
  });

  test("AWS's providers stay, but for the one that would mix up two objects of one name", () => {
    const { files, warnings } = deployed(jarFile({ ...job(), ...jars.awsProviders() }), {}, { properties: SAME_NAMES });
    expect(PROVIDERS.map((name) => textsOf(files()[name]).at(-1))).toEqual(['by AWS', 'by AWS', 'ours']);
    expect(warnings).toEqual([]);
  });

  test("a job's own property group can ask for a library too", () => {
    const propertyGroups = {
      Auth: { 'sasl.client.callback.handler.class': 'software.amazon.msk.auth.iam.IAMClientCallbackHandler' },
    };
    expect(deployed(jarFile(job()), { propertyGroups }, { noSource: true }).files()).toHaveProperty([IAM_HANDLER]);
  });

  test('the signature of a signed jar, which would no longer hold, is left out', () => {
    const signature = { 'META-INF/ACME.SF': 'x', 'META-INF/acme.rsa': 'x', 'keys/mine.RSA': 'x' };
    const files = deployed(jarFile({ ...job(), ...signature })).files();
    expect(Object.keys(signature).filter((name) => name in files)).toEqual(['keys/mine.RSA']);
  });

  const python = { main: 'main.py', jarFile: 'lib/all.jar' };

  test("the jar in a Python job's zip is completed", () => {
    const path = jarFile({ 'main.py': 'print()', 'lib/all.jar': jars.zip(job(SHADED)) }, 'job.zip');
    const { key, template, files } = deployed(path, { python });

    expect(key).toMatch(/\.zip$/);
    expect(Object.keys(files()).sort()).toEqual(['lib/all.jar', 'main.py']);
    expect(textsOf(unzip(files()['lib/all.jar'])[OWN_PROVIDER])[0]).toContain(SHADED);
    expect(template.group('In')['sasl.jaas.config']).toContain('shaded');
  });

  test("so is the jar in a Python job's folder, whose exclusions and modes hold", () => {
    const folder = tempFolder();
    mkdirSync(join(folder, 'lib'));
    writeFileSync(join(folder, 'main.py'), '', { mode: 0o755 });
    writeFileSync(join(folder, '.env'), '');
    writeFileSync(join(folder, 'lib/all.jar'), jars.zip(job()));
    const { file } = deployed(FlinkCode.fromAsset(folder, { exclude: ['.env'] }), { python });

    expect(unzip(join(file, 'lib/all.jar'))).toHaveProperty([OWN_PROVIDER]);
    expect(statSync(join(file, 'main.py')).mode & 0o111).toBe(0o111);
    expect(existsSync(join(file, '.env'))).toBe(false);
  });

  test('a jar that bundling builds is completed, and built once', () => {
    const tryBundle = jest.fn((output) => (copyFileSync(jarFile(job()), join(output, 'job.jar')), true));
    const bundling = {
      image: DockerImage.fromRegistry('none'),
      local: { tryBundle },
      outputType: BundlingOutput.ARCHIVED,
    };
    expect(deployed(FlinkCode.fromAsset(tempFolder(), { bundling })).files()).toHaveProperty([OWN_PROVIDER]);
    expect(tryBundle).toHaveBeenCalledTimes(1);
  });

  test('a job in a nested stack of a stage, with a reader of its code, is completed', () => {
    const stage = new Stage(new App(), 'Prod');
    const stack = new Stack(stage, 'Streams');
    const vpc = new ec2.Vpc(stack, 'Vpc');
    const reader = new iam.Role(stack, 'Reader', { assumedBy: new iam.AccountRootPrincipal() });
    const nested = new NestedStack(stack, 'Jobs');
    const code = FlinkCode.fromAsset(jarFile(job()), { readers: [reader] });
    newJob(nested, vpc, { code }).addSource('In', newCluster(stack, vpc).addTopic('orders'));
    const { FileKey } = new Readable(nested).configuration().ApplicationCodeConfiguration.CodeContent.S3ContentLocation;

    expect(unzip(uploaded(stage.outdir, stack, FileKey))).toHaveProperty([OWN_PROVIDER]);
    expect(new Readable(stack).statementsFor('Reader', 's3:GetObject*')).toHaveLength(1);
  });

  test('the hash follows the jar and what is added, and a library is built once', () => {
    const keys = [jarFile(job()), jarFile(job()), jarFile({ ...job(), more: '' })].map((path) => deployed(path).key);
    expect(keys[1]).toBe(keys[0]);
    expect(new Set([...keys, deployed(jarFile(job()), IAM).key, keyOfAsset(jarFile(job()))]).size).toBe(4);
    expect(tools.calls()).toHaveLength(2);
  });

  test('a synthesis that skips bundling has the same key, builds nothing, and leaves no file under that key', () => {
    const skipped = deployed(jarFile(job()), {}, SKIP);
    expect(tools.calls()).toEqual([]);
    expect(existsSync(skipped.file)).toBe(false);
    expect(skipped.template.resources).toEqual(deployed(jarFile(job())).template.resources);
  });
});

describe('without Maven', () => {
  test('Docker builds the library, also where Maven fails', () => {
    tools.install('mvn', 'No compiler');
    tools.install('docker');
    expect(deployed(jarFile(job())).files()).toHaveProperty([OWN_PROVIDER]);
    expect(tools.calls()[1]).toMatch(/^docker run --rm .*--volume \S+:\/build.* maven:\S+ mvn .*package$/);
  });

  test('with neither tool, the error says what to install', () => {
    expect(() => deployed(jarFile(job()))).toThrow(
      /^Streams\/Totals: code '.*' lacks the config providers, but .*neither mvn nor docker .* Install Maven with a JDK/,
    );
  });

  test("a failed build is quoted, without a mirror's password", () => {
    tools.install('docker', 'Cannot reach https://me:hunter2@mirror.example.com');
    expect(() => deployed(jarFile(job()))).toThrow('Docker said:\nCannot reach https://mirror.example.com');
  });

  test.each<[string, jars.Files, Partial<FlinkApplicationProps>, object?]>([
    ["AWS's providers", { ...job(), ...jars.awsProviders() }, {}],
    ['relocated providers', { ...job(SHADED), ...jars.awsProviders(SHADED) }, {}],
    [
      'its own providers',
      { ...job(), 'my/P.class': jars.classFile() },
      { configProviders: { secretsManager: 'my.P' } },
    ],
    ['aws-msk-iam-auth', { ...job(), ...jars.iamAuth() }, IAM],
    [
      'Java 17, on Flink 2.2',
      { ...job(PLAIN, 17), ...jars.iamAuth(PLAIN, 17) },
      { ...IAM, runtime: FlinkRuntime.FLINK_2_2 },
    ],
    ['no source or sink', job(), {}, { noSource: true }],
  ])("a jar with %s is uploaded as it is, under CDK's own hash", (...[, content, props, more]) => {
    const path = jarFile(content);
    const { key, file, warnings } = deployed(path, props, more);
    expect(key).toBe(keyOfAsset(path));
    expect(readFileSync(file)).toEqual(readFileSync(path));
    expect(warnings).toEqual([]);
  });

  const complete = { ...job(), ...jars.awsProviders() };
  test.each<[string, () => string, Partial<FlinkApplicationProps>]>([
    ['compiled for Java 17, and FLINK-1_20 runs Java 11', () => jarFile({ ...complete, ...job(PLAIN, 17) }), {}],
    [
      'compiled for Java 21, and FLINK-2_3 runs Java 17',
      () => jarFile({ ...complete, ...job(PLAIN, 21) }),
      { runtime: FlinkRuntime.FLINK_2_3 },
    ],
    ['has no Kafka connector', () => jarFile(jars.MAIN), {}],
    ['and not the kafka-clients', () => jarFile({ ...jars.MAIN, ...jars.connector(PLAIN) }), {}],
    ['has no Main-Class', () => jarFile({ ...complete, 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\n' }), {}],
    [
      "main class 'a.Gone' is not in its jar",
      () => jarFile({ ...complete, 'META-INF/MANIFEST.MF': 'Main-Class: a.Gone\n' }),
      {},
    ],
    ['with nothing added: it is empty', () => tempFile('job.jar', ''), {}],
    ["it has no 'lib/a.jar'", () => jarFile({ 'main.py': '' }), { python: { main: 'main.py', jarFile: 'lib/a.jar' } }],
    ['Leave kafkaShading out', () => jarFile(complete), { kafkaShading: KafkaShading.FLINK_SQL_CONNECTOR }],
    ['my.P is not in the jar', () => jarFile(job()), { configProviders: { secretsManager: 'my.P' } }],
  ])('warns: %s', (message, file, props) => {
    const path = file();
    const { key, warnings } = deployed(path, props);
    expect(warnings).toEqual([expect.stringContaining(message)]);
    expect(key).toBe(keyOfAsset(path));
  });
});

test('two objects of one name are warned of where the jar is in a bucket', () => {
  const { stack, orders, job: add } = streams();
  add().addSource('In', orders, { properties: SAME_NAMES });
  expect(messagesOf(stack).join()).toContain("Two objects are both named 'store.jks'");
});
