/** @needs kafka aws providers kafka-tools */
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { builtJar } from '../../lib/aws/jars/build';
import { LIBRARIES } from '../../lib/aws/jars/libraries';
import { DEFAULT_PROVIDER_CLASSES } from '../../lib/aws/rules/client-properties/config-providers';
import { javaVersionOf } from '../../lib/core/jar/class-file';
import { QUICK_JVM } from '../../lib/rehearsal/machine/workspace';
import { unzip } from '../support/jars';
import { REGION } from './harness/aws/account';
import { Moto } from './harness/aws/moto';
import { newWorkspace } from './harness/tools/runs';
import { kafkaClasspath, run } from './harness/tools/software';
import { completed, relayJar } from './support';

const workspace = newWorkspace();
let moto: Moto;
let jar: string;

beforeAll(async () => {
  moto = await Moto.start(workspace);
  jar = completed(relayJar('FLINK-1_20'), '--only', 'providers');
  const secret = (Name: string, SecretString: string) =>
    moto.call('secretsmanager', 'CreateSecret', { Name, SecretString });
  await secret('a+b', '\uFEFF{"password": "hunter2", "port": 5432, "nested": {"password": "hunter2"}}');
  await secret('plain', 'hunter2 is no JSON');
  await moto.call('secretsmanager', 'CreateSecret', { Name: 'binary', SecretBinary: btoa('hunter2') });
  await moto.call('ssm', 'PutParameter', { Name: '/a/acks', Type: 'SecureString', Value: 'all' });
  await moto.createBucket('stores');
  for (const folder of ['a', 'b']) await moto.putObject('stores', `${folder}/store.jks`, `store ${folder}`);
});
afterAll(() => workspace.close());

/** The resolved values, and all that was logged at the finest level. */
async function resolve(tokens: Record<string, string>, from = jar) {
  const { secretsManager: secretsmanager, ssm, s3: s3import } = DEFAULT_PROVIDER_CLASSES;
  const lines = Object.entries({ secretsmanager, ssm, s3import }).flatMap(([alias, name]) => [
    `config.providers.${alias}.class=${name}`,
    `config.providers.${alias}.param.region=${REGION}`,
    `config.providers.${alias}.param.endpoint=${moto.url}`,
  ]);
  const folder = workspace.folder('resolve');
  const all = [
    'config.providers=secretsmanager,ssm,s3import',
    ...lines,
    ...Object.entries(tokens).map((it) => it.join('=')),
  ];
  writeFileSync(join(folder, 'client.properties'), all.join('\n'));
  const options = [...QUICK_JVM, `-Djava.io.tmpdir=${folder}`, '-Dorg.slf4j.simpleLogger.defaultLogLevel=trace'];
  const args = [...options, '-cp', [kafkaClasspath(), from].join(delimiter), 'harness.Resolve', 'client.properties'];
  const env = { ...process.env, AWS_SESSION_TOKEN: 'hunter2-session' };
  const { stdout, stderr } = await promisify(execFile)('java', args, { cwd: folder, env }).catch((error) => error);
  return { values: stdout.trim().split('\n'), log: stderr as string };
}

test('each provider resolves its tokens, two objects of one name stay apart, and no secret is logged', async () => {
  const { ARN } = await moto.call('secretsmanager', 'DescribeSecret', { SecretId: 'a+b' });
  const { values, log } = await resolve({
    file1: '${s3import::stores/a/store.jks}',
    file2: `\${s3import:${REGION}:stores/b/store.jks}`,
    value1: '${secretsmanager:a+b:password}',
    value2: `\${secretsmanager:${encodeURIComponent(ARN)}:port?ttl=60000}`,
    value3: '${ssm::/a/acks}',
  });
  expect(values).toEqual(['store a', 'store b', 'hunter2', '5432', 'all']);
  expect(log).not.toContain('hunter2');
});

test("as in AWS's providers, '*' is the whole secret, options end a key, and parameters are trimmed", async () => {
  const { values, log } = await resolve({
    'config.providers.ssm.param.region': `${REGION} `,
    'config.providers.secretsmanager.param.NotFoundStrategy': 'ignore ',
    value1: '${secretsmanager:plain:*}',
    value2: '${secretsmanager:a+b:*?ttl=60000}',
    value3: '<${secretsmanager:gone:*}>',
    value4: '${secretsmanager:a+b:port?ttl=soon}',
    value5: '${ssm::/a/acks?ttl=60000,label=new}',
  });
  const whole = expect.stringMatching(/\{"password": "hunter2", "port": 5432, "nested": \{"password": "hunter2"\}\}$/);
  expect(values).toEqual(['hunter2 is no JSON', whole, '<>', '5432', 'all']);
  expect(log).not.toContain('hunter2');
});

test.each([
  ['${secretsmanager:gone:password}', 'Secret gone does not exist.'],
  ['${secretsmanager:gone:*}', 'Secret gone does not exist.'],
  ['${secretsmanager:binary:*}', 'Secret binary is binary, and not text.'],
  ['${secretsmanager:a+b:user}', "Field 'user' of secret a+b does not exist."],
  ['${secretsmanager:a+b:nested}', "Field 'nested' of secret a+b is not text."],
  ['${secretsmanager:plain:password}', 'Secret plain is not a JSON object.'],
  ['${ssm::/gone}', 'Parameter /gone does not exist.'],
  ['${s3import::stores/gone.jks}', 'Object s3://stores/gone.jks does not exist.'],
])('%s fails with its name, and with no secret', async (value, message) => {
  const { log } = await resolve({ value });
  expect(log).toContain(`ConfigException: ${message}`);
  expect(log).not.toContain('hunter2');
});

test('Java loads them from a signed, multi-release jar in zip64 form', async () => {
  const folder = workspace.folder('signed');
  copyFileSync(relayJar('FLINK-1_20'), join(folder, 'job.jar'));
  const hiding = 'META-INF/versions/11/securekafka/providers/SsmProvider.class';
  mkdirSync(dirname(join(folder, hiding)), { recursive: true });
  writeFileSync(join(folder, hiding), 'no class');
  writeFileSync(join(folder, 'manifest'), 'Multi-Release: true\n');
  const add = `import zipfile
with zipfile.ZipFile('job.jar', 'a') as jar:
    jar.write('${hiding}')
    for index in range(66000): jar.writestr(f'many/{index}', '')`;
  run('jar', ['ufm', 'job.jar', 'manifest'], folder);
  run('python3', ['-c', add], folder);
  const store = ['-keystore', 'keys.p12', '-storepass', 'changeit'];
  run('keytool', ['-genkeypair', ...store, '-alias', 'acme', '-keyalg', 'EC', '-dname', 'CN=acme'], folder);
  run('jarsigner', [...store, 'job.jar', 'acme'], folder);
  const copy = completed(join(folder, 'job.jar'), '--only', 'providers');

  expect((await resolve({ value: '${ssm::/a/acks}' }, copy)).values).toEqual(['all']);
  run('unzip', ['-tq', copy]);
  expect(Object.keys(unzip(copy)).filter((name) => name.startsWith('many/'))).toHaveLength(66_000);
});

test.each(LIBRARIES)('$title: Java 11 loads every class, and no name can clash with those of a job', (library) => {
  const files = Object.entries(unzip(readFileSync(builtJar(library)))).filter(([name]) => !name.endsWith('/'));
  const versions = files.filter(([name]) => name.endsWith('.class')).map(([, bytes]) => javaVersionOf(bytes)!);
  const own =
    /secure-?kafka|^com\/amazonaws\/kafka\/config\/providers\/|^software\/amazon\/msk\/|^META-INF\/(MANIFEST|maven)/;

  expect(versions.length).toBeGreaterThan(1000);
  expect(Math.max(...versions)).toBeLessThanOrEqual(11);
  expect(files.map(([name]) => name).filter((name) => !own.test(name))).toEqual([]);
});
