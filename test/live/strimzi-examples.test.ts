/** @needs kafka terraform kubernetes strimzi keycloak apicurio */
import { MODES } from '../../examples/kubernetes/modes';
import { SalesStack } from '../../examples/kubernetes/sales-stack';
import { Kubernetes } from './harness/kubernetes';
import { issue } from './harness/tools/pki';
import { eventually } from './harness/tools/wait';
import { synthesiseStack, use } from './support';
import { someOf } from './variants';

const kubernetes = use(Kubernetes.start);
beforeAll(() => kubernetes.api.putSecret('flink', 'sales-oauth', { 'client-secret': 'made-with-kubectl' }));

const sales = (kind: string) =>
  kubernetes.api.all(kind).find(({ metadata }) => /^sales-\w+-sales-|sales$/.test(metadata.name))!;
const secretOf = (name: string) => kubernetes.api.secret('flink', name);

function forge(secret: Record<string, string>, prefix: string, commonName: string) {
  const { certificate, key } = issue(kubernetes.workspace, commonName, issue(kubernetes.workspace, 'clients-ca'));
  Object.assign(secret, { [`${prefix}.crt`]: certificate, [`${prefix}.key`]: key });
}

const username = () => sales('KafkaUser').metadata.name;
const WRONG: Record<string, { principal: () => string; spoil: () => unknown; refusal: RegExp }> = {
  MutualTls: {
    principal: () => `CN=${username()}`,
    spoil: () => forge(secretOf(username()), 'user', username()),
    refusal: /SslAuthenticationException/,
  },
  Scram: {
    principal: username,
    spoil: () => (secretOf(username()).password = 'wrong'),
    refusal: /SaslAuthenticationException.*invalid credentials/,
  },
  OAuth: {
    principal: () => 'service-account-sales',
    spoil: () => (secretOf('sales-oauth')['client-secret'] = 'wrong'),
    refusal: /failed with status 401.*Invalid client/,
  },
  Custom: {
    principal: () => 'CN=sales',
    spoil: () => forge(secretOf('sales-certificate'), 'tls', 'sales'),
    refusal: /SslAuthenticationException/,
  },
};

// The same job repeats for each listener. Other suites move records on Strimzi with SCRAM and over TLS.
const USUAL_MODES = ['MutualTls', 'OAuth', 'Custom'];

someOf(
  Object.keys(MODES),
  (mode) => USUAL_MODES.includes(mode),
  describe,
)('the sales example with %s', (mode) => {
  const stack = `Sales-${mode}`;
  const admin = () => kubernetes.strimzi.clusters.get(stack.toLowerCase())!.brokers.admin;

  test('copies ten records, with no secret in the state', async () => {
    await kubernetes.terraform.apply(synthesiseStack((app) => new SalesStack(app, stack, MODES[mode])));
    const { job } = kubernetes.flink.jobs.get(sales('FlinkDeployment').metadata.name)!;
    expect(await job.settled).toBeUndefined();
    await eventually(async () => expect(await admin().read('flink.sales.copies')).toHaveLength(10));

    // Past the registry's five bytes.
    const payloads = async (topic: string) => (await admin().read(topic)).map((record) => record.slice(5));
    const [originals, copies] = [await payloads('flink.sales.records'), await payloads('flink.sales.copies')];
    expect(new Set(copies).size).toBe(10);
    expect(originals).toEqual(expect.arrayContaining(copies));
    const state = kubernetes.terraform.state(stack);
    expect(kubernetes.api.secretValues().filter((value) => state.includes(JSON.stringify(value).slice(1, -1)))).toEqual(
      [],
    );
  });

  if (WRONG[mode]) {
    test('gives the job exactly its ACLs', async () => {
      const prefix = `User:${WRONG[mode].principal()} ALLOW `;
      expect(
        (await admin().acls()).filter((acl) => acl.startsWith(prefix)).map((acl) => acl.replace(prefix, '')),
      ).toEqual([
        'READ GROUP LITERAL sales-record-group',
        'READ TOPIC LITERAL flink.sales.records',
        'WRITE TOPIC LITERAL flink.sales.copies',
        expect.stringMatching(/^WRITE TRANSACTIONAL_ID PREFIXED Sales-\w+-Sales-SalesCopy-\w{8}-$/),
      ]);
    });

    test('refuses wrong credentials', async () => {
      WRONG[mode].spoil();
      const job = await kubernetes.flink.start(sales('FlinkDeployment'));
      expect((await job.ended).failure).toMatch(WRONG[mode].refusal);
    });
  }

  test('is destroyed with nothing left', async () => {
    await kubernetes.terraform.destroy(stack);
    expect(kubernetes.api.all()).toEqual([]);
  });
});
