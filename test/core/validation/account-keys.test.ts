import { Construct } from 'constructs';
import { parseSql } from '../../../lib/core/readers/sql-reader';
import { checkArguments, checkProperties } from '../../../lib/core/validation/property-checks';
import { PLATFORMS, warningsIn } from '../../support/platforms';
import { kerberos } from '../../support/yarn';

const [BLOB, DFS] = ['demo.blob.core.windows.net', 'demo.dfs.core.windows.net'];
const KEY = `fs.azure.account.key.${BLOB}`;
const ONE_WARNING = [expect.stringMatching(/^(?!.*hunter2).* may hold a secret/)];

function warningsOf(check: (job: Construct) => unknown): string[] {
  const job = new Construct(undefined as never, 'Job');
  check(job);
  return warningsIn(job);
}

test.each([
  KEY,
  `spark.hadoop.${KEY}`,
  `flink.hadoop.fs.azure.account.key.${DFS}`,
  'fs.azure.account.key.demo',
  'fs.azure.account.key.file.blob.core.chinacloudapi.cn',
  'fs.azure.account.key.demo.dfs.core.usgovcloudapi.net',
  'FS_AZURE_ACCOUNT_KEY_DEMO_BLOB_CORE_WINDOWS_NET',
  `fs.azure.sas.orders.${BLOB}`,
  `fs.azure.sas.fixed.token.${DFS}`,
  `fs.azure.sas.fixed.token.orders.${DFS}`,
  `fs.azure.account.oauth2.client.secret.${DFS}`,
  'fs.azure.account.oauth2.client.secret.demo',
  `fs.azure.account.oauth2.user.password.${DFS}`,
  `fs.azure.account.oauth2.refresh.token.${DFS}`,
  `fs.azure.encryption.encoded.client-provided-key.${DFS}`,
  `spark.sql.catalog.lake.adls.sas-token.${DFS}`,
  'adls.sas-token.demo',
  'fs.adl.account.demo.oauth2.credential',
  'fs.s3a.bucket.orders.encryption.key',
  'spark.hadoop.fs.gs.auth.service.account.private.key',
  'fs.oss.accessKeySecret',
  'fs.oss.accessKeySecret.orders.oss-cn-hangzhou.aliyuncs.com',
  'fs.oss.bucket.orders.securityToken',
  'registry.password.schemas.example.com',
])('a literal under %s is warned of', (key) => {
  expect(warningsOf((job) => checkProperties(job, 'it', { [key]: 'hunter2' }))).toEqual(ONE_WARNING);
});

test.each(['fs.s3a.bucket.x.secret.key', 'flink.hadoop.fs.s3a.bucket.x.session.token', 'fs.gs.auth.client.secret'])(
  'one under %s is refused',
  (key) => expect(() => warningsOf((job) => checkProperties(job, 'it', { [key]: 'hunter2' }))).toThrow('a literal'),
);

test.each([
  [KEY, '${env:ACCOUNT_KEY}'],
  [KEY, '/mnt/secrets/account-key'],
  [`fs.azure.account.keyprovider.${BLOB}`, 'shell'],
  [`fs.azure.account.auth.type.${DFS}`, 'SharedKey'],
  ['fs.azure.account.auth.type.token.dfs.core.windows.net', 'OAuth'],
  [`fs.azure.account.oauth.provider.type.${DFS}`, 'custom'],
  [`fs.azure.account.oauth2.client.id.${DFS}`, '1234abcd-12ab-34cd-56ef-1234567890ab'],
  [`fs.azure.account.oauth2.refresh.token.endpoint.${DFS}`, 'login.example.com'],
  [`fs.azure.account.oauth2.token.file.${DFS}`, 'token.jwt'],
  [`fs.azure.sas.token.provider.type.${DFS}`, 'fixed'],
  ['fs.azure.sas.token.renew.period.for.streams', 'PT2M'],
  ['fs.azure.account.oauth2.client.secret.name', 'orders'],
  ['fs.s3a.bucket.token.example.com.endpoint', 's3.example.com'],
  ['oauth.token.issuer.id.example.com', 'corporate'],
])('%s=%s is accepted', (key, value) => {
  expect(warningsOf((job) => checkProperties(job, 'it', { [key]: value }))).toEqual([]);
});

test.each<[string, (job: Construct) => unknown]>([
  ['an argument', (job) => checkArguments(job, 'args', [`--${KEY}`, 'hunter2'])],
  ['SQL', (job) => parseSql(job, 'a.sql', `SET '${KEY}' = 'hunter2'`)],
  ['the options of a JVM', (job) => checkProperties(job, 'it', { 'env.java.opts.all': `-D${KEY}=hunter2` })],
  ['lines of YAML', (job) => checkProperties(job, 'it', { FLINK_PROPERTIES: `a: b\n${KEY}: hunter2` })],
])('so is a key in %s', (_, check) => expect(warningsOf(check)).toEqual(ONE_WARNING));

test.each(Object.keys(PLATFORMS))('a job on %s warns', (name) => {
  const own = { [KEY]: 'hunter2' };
  const job = PLATFORMS[name]().job(/^[ky]/.test(name) ? { flinkConfiguration: own } : { propertyGroups: { own } });
  expect(warningsIn(job)).toEqual(ONE_WARNING);
});

test('and a Spark job', () => {
  const job = kerberos().spark({ sparkConfiguration: { [`spark.hadoop.${KEY}`]: 'hunter2' } });
  expect(warningsIn(job)).toEqual(ONE_WARNING);
});
