import { Template } from 'aws-cdk-lib/assertions';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { ProvidedValue, Truststore } from 'secure-kafka-constructs/aws-cdk';
import { runCommand } from '../../lib/cli/command-line';
import { planOf } from '../../lib/cli/deployment/job-plan';
import { findJob } from '../../lib/cli/deployment/read-deployment';
import { Unknowns } from '../../lib/cli/deployment/unknowns';
import { STORE_PASSWORD } from '../../lib/rehearsal/machine/certificates';
import { JobPlan } from '../../lib/rehearsal/run/plan';
import { referencesIn, Stores } from '../../lib/rehearsal/run/stores';
import { tempFile } from '../support/files';
import { streams } from '../support/streams';
import { folderOf } from '../support/synthesis';

function storesOf(group: Record<string, string>, supplied: Record<string, string> = {}): Stores {
  const stored: JobPlan['stored'] = (_, name) => supplied[name];
  return new Stores({ secrets: [], groups: { In: group }, stored } as unknown as JobPlan);
}

test("a password that is made up for '*' is the whole secret, and not a field of it", () => {
  const stores = storesOf({ 'ssl.truststore.password': '${secretsmanager:trust:*?ttl=5}' }, { trust: 'deployed' });
  const password = stores.settle(referencesIn('${secretsmanager:word:*}')[0]);
  expect([stores.read('secret', 'trust'), stores.read('secret', 'word')]).toEqual([STORE_PASSWORD, password]);
});

test('a supplied secret is served as it is, and a report hides the whole and each nested value', () => {
  const text = '{ "db": { "password": "hunter2", "hosts": ["db.internal"] } }';
  const stores = storesOf({}, { own: text });
  expect(stores.read('secret', 'own')).toBe(text);
  expect(stores.confidential[0]).toBe(text);
  expect(stores.confidential.slice(1).sort()).toEqual(['db.internal', 'hunter2']);
});

test("a token's options are no part of its key", () => {
  expect(referencesIn('${ssm::/a?ttl=5,label=new} ${secretsmanager:b:why?}')).toEqual([
    { store: 'parameter', name: '/a' },
    { store: 'secret', name: 'b', field: 'why?' },
  ]);
});

test("the token for '*' reaches the file of `properties` and a rehearsal's plan", () => {
  const it = streams();
  const whole = ProvidedValue.fromSecret(Secret.fromSecretNameV2(it.stack, 'Own', 'own'), '*');
  const truststore = Truststore.fromBucket(Bucket.fromBucketName(it.stack, 'Stores', 'stores'), 'a.jks', {
    password: whole,
  });
  const job = it.job({ truststore });
  job.addSource('In', it.orders);
  job.outputProperties();
  const folder = folderOf(it);
  const outputs = Object.keys(Template.fromStack(it.stack).findOutputs('*')).map((name) => [name, 'deployed']);
  const file = tempFile('outputs.json', JSON.stringify({ Streams: Object.fromEntries(outputs) }));

  const written = JSON.parse(runCommand(['properties', folder, '--outputs', file, '--out', '-']));
  const { path, deployment } = findJob(folder, undefined, new Unknowns(new Map()));
  const { groups } = planOf(path, deployment.job(path), deployment, new Map());
  for (const properties of [written[0].PropertyMap, groups.In])
    expect(properties['ssl.truststore.password']).toBe('${secretsmanager:own:*}');
});
