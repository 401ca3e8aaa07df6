import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { FlinkVersion, KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import { FlinkJob, JobFile, KafkaAuthorizer, KerberosKafkaCluster, SecretSource } from 'secure-kafka-constructs/yarn';
import { KafkaClient } from '../harness/kafka/client';
import { RANGER_PASSWORD } from '../harness/yarn';
import { admin, administer, bundle, failure, keytab, site, succeeded, yarn } from './site';

/** By the name of each job, the topics that it writes. The name's first letter is its principal. */
type Jobs = Record<string, string[]>;

function clusterOf(app: any, index: number, grantOwner?: string) {
  return new KerberosKafkaCluster(app, 'Kafka', {
    bootstrapBrokers: yarn.kafkas[index].address,
    truststore: { file: JobFile.fromAsset(join(yarn.folder, 'ca.pem')) },
    authorizer: index === 0 ? KafkaAuthorizer.ranger('cm_kafka') : KafkaAuthorizer.acls(),
    grantOwner,
  });
}

/** Returns what finds the script of a job, or of the cluster. */
function scriptsOf(index: number, jobs: Jobs, grantOwner?: string) {
  const files = bundle((app) => {
    const kafka = clusterOf(app, index, grantOwner);
    for (const [jobName, topics] of Object.entries(jobs)) {
      const job = new FlinkJob(app, jobName, {
        jobName,
        flinkVersion: FlinkVersion.V1_20,
        jar: JobFile.fromGateway('a.jar'),
        stateDirectory: site().stateDirectory,
        identity: { principal: `${jobName[0]}@${yarn.realms[index].name}`, keytab: SecretSource.fromFile('a.keytab') },
      });
      for (const topic of topics) job.addSink(topic, kafka.importTopic(topic));
    }
  });
  return (job = '') => files(`${job}/grants/${index === 0 ? 'ranger' : 'kafka-acls'}.sh`);
}

const changesIn = (output: string) => output.match(/^[+=-] .*/gm) ?? [];

async function ranger(path: string, method = 'GET', policy?: object): Promise<any> {
  const reply = await fetch(
    `${yarn.kafkas[0].rangerUrl}/service/public/v2/api/${path}?createPrincipalsIfAbsent=true&pageSize=999`,
    {
      method,
      headers: { authorization: `Basic ${btoa(`admin:${RANGER_PASSWORD}`)}` },
      body: JSON.stringify(policy),
    },
  );
  expect(reply.status).toBe(200);
  return reply.json();
}

const policyOn = async (topic: string) =>
  (await ranger('service/cm_kafka/policy')).find(({ resources }: any) => resources.topic?.values[0] === topic);

const byHand = (topic: string, users: string[], more = {}) =>
  ranger('policy/apply', 'POST', {
    service: 'cm_kafka',
    name: `By hand: ${topic}`,
    resources: { topic: { values: [topic] } },
    policyItems: [{ users, accesses: ['publish', 'consume'].map((type) => ({ type, isAllowed: true })) }],
    ...more,
  });

export function testGrants(): void {
  describe("under Ranger's engine", () => {
    let client: KafkaClient;
    /** The topics to which a producer with Kafka's defaults can write. */
    const writable = async (user: string) => {
      const login = `com.sun.security.auth.module.Krb5LoginModule required useKeyTab=true keyTab="${keytab(user)}" principal="${user}";`;
      const own = client.with({ 'sasl.jaas.config': login });
      const results = [];
      for (const topic of ['red', 'green', 'blue']) {
        const refusal = await own.write(topic, ['a']).then(() => undefined, String);
        if (refusal) expect(refusal).toMatch(/Authoriz/);
        else results.push(topic);
      }
      return results;
    };

    beforeAll(async () => {
      for (const user of ['a', 'b']) yarn.realms[0].add(user, keytab(user));
      for (const topic of ['red', 'green', 'blue']) await admin().createTopic(topic);
      client = yarn.client({
        'bootstrap.servers': site().hadoop.brokers,
        'security.protocol': 'SASL_SSL',
        'sasl.kerberos.service.name': 'kafka',
        'ssl.truststore.type': 'PEM',
        'ssl.truststore.location': join(yarn.folder, 'ca.pem'),
      });
      // So that the policies under test are on a second page.
      for (let index = 0; index < 200; index++) await byHand(`other-${index}`, ['someone']);
    });
    afterAll(() => client.stop());

    test('a user that Ranger has not synced is created, or the script says why not', async () => {
      const script = scriptsOf(0, { a1: ['red', 'green'], a2: ['red'], b1: ['green'] }, 'shop')();
      expect(await yarn.administer(0, [script], { RANGER_USER: 'delegate' })).toMatchObject(
        failure('Ranger does not know that user yet'),
      );
      expect(await yarn.administer(0, [script], { RANGER_PASSWORD: 'wrong' })).toMatchObject(
        failure('It answered 401'),
      );
      await administer(0, script);
      expect([await writable('a'), await writable('b')]).toEqual([['red', 'green'], ['green']]);
      expect(await administer(0, script)).toContain('there is nothing to change');
    });

    test("a removed sink's grant is revoked after a dry run, and those of other jobs stay, under its principal too", async () => {
      const script = scriptsOf(0, { a1: ['blue'] }, 'shop')('a1');
      expect(changesIn(await administer(0, script, '--dry-run'))).toEqual([
        '+ a publish topic=blue in cm_kafka',
        '- a publish topic=green in cm_kafka',
        '= a publish topic=red in cm_kafka (is no longer claimed by shop/a1/a)',
      ]);
      expect(await writable('a')).toEqual(['red', 'green']);
      await administer(0, script, '--add-only');
      expect(await writable('a')).toEqual(['red', 'green', 'blue']);
      await administer(0, script);
      expect([await writable('a'), await writable('b')]).toEqual([['red', 'blue'], ['green']]);
    });

    test("a removed job's grants are revoked, and not those of another app's job of that name", async () => {
      await administer(0, scriptsOf(0, { b1: ['blue'] }, 'another-app')());
      await administer(0, scriptsOf(0, { a1: ['blue'] }, 'shop')());
      expect([await writable('a'), await writable('b')]).toEqual([['blue'], ['blue']]);
      expect([await policyOn('red'), await policyOn('green')]).toEqual([undefined, undefined]);
    });

    test('a grant that was made in another way is revoked only once it is adopted, and leaves the rest of its policy', async () => {
      await byHand('red', ['a', 'b']);
      const [before, after] = [['blue', 'red'], ['blue']].map((a1) => scriptsOf(0, { a1 }, 'shop')());
      expect(await administer(0, before)).toContain('will not be revoked without --adopt');
      await administer(0, after);
      expect(await writable('a')).toEqual(['red', 'blue']);
      await administer(0, before, '--adopt');
      await administer(0, after);
      expect([await writable('a'), await writable('b')]).toEqual([['blue'], ['red', 'blue']]);
      const items = (await policyOn('red')).policyItems.map(
        ({ users, accesses }: any) => `${users} ${accesses.map(({ type }: any) => type)}`,
      );
      expect(items).toEqual(['b publish,consume', 'a consume']);
    });

    test('a producer needs its permission on the cluster', async () => {
      await administer(0, scriptsOf(0, {}, 'another-app')());
      expect((await policyOn('red')).policyItems[0].users).toEqual(['b']);
      expect(await writable('b')).toEqual([]);
    });

    test('a disabled policy is told of, and without Python grants are only added', async () => {
      await byHand('off', ['someone'], { isEnabled: false });
      expect(await yarn.administer(0, [scriptsOf(0, { a3: ['off'] })()])).toMatchObject(
        failure("'By hand: off' is disabled"),
      );

      const PATH = join(yarn.folder, 'no-python');
      mkdirSync(PATH);
      for (const tool of ['bash', 'curl', 'dirname', 'mktemp', 'rm', 'touch']) {
        symlinkSync(execFileSync('which', [tool]).toString().trim(), join(PATH, tool));
      }
      const { output } = await succeeded(yarn.administer(0, [scriptsOf(0, { b2: ['green'] })()], { PATH }));
      expect(output).toContain('None is revoked');
      expect(await writable('b')).toEqual(['red', 'green']);
    });
  });

  describe("under Kafka's ACLs", () => {
    const topicsOf = async (user: string) =>
      (await admin(1).aclsOf(`User:${user}`)).map((acl) => acl.split(' ').at(-1));

    test('a job gets exactly its ACLs, and a claim on each', async () => {
      const acls = [
        'READ GROUP LITERAL TwoKeytabs-Input0-65642e8c',
        'READ TOPIC LITERAL parcels',
        'WRITE TOPIC LITERAL deliveries',
      ];
      expect(await admin(1).acls()).toEqual(
        ['GrantedBy:_/two-keytabs/guest', 'User:guest'].flatMap((principal) =>
          acls.map((acl) => `${principal} ALLOW ${acl}`),
        ),
      );
    });

    test("a removed sink and a removed job lose their ACLs, and another job's and a hand-made one stay", async () => {
      await admin(1).setAcls('User:a', ['WRITE TOPIC LITERAL manual']);
      await administer(1, scriptsOf(1, { a1: ['red', 'green', 'manual'], a2: ['red'] }, 'shop')());
      await administer(1, scriptsOf(1, { a1: ['green'] }, 'shop')('a1'));
      expect(await topicsOf('a')).toEqual(['green', 'manual', 'red']);

      const output = await administer(1, scriptsOf(1, { a1: ['green'] }, 'shop')());
      expect(changesIn(output)).toEqual(['- User:a Write Topic Literal red']);
      expect(output).toContain('are not in this app: _/two-keytabs/guest.');
      expect([await topicsOf('a'), (await topicsOf('guest')).length]).toEqual([['green', 'manual'], 3]);
    });

    test("two apps with a client of one name leave each other's ACLs alone", async () => {
      const [first, second, third] = [undefined, undefined, 'third'].map((owner, index) =>
        bundle((app) => {
          const kafka = clusterOf(app, 1, owner);
          kafka.addUser('warehouse').allowWrite(kafka.importTopic(`stock-${index}`));
        })('grants/kafka-acls.sh'),
      );
      await administer(1, first);
      expect(await administer(1, second)).toContain('stock-0 (is not declared, and stays');
      await administer(1, third);
      expect(await topicsOf('warehouse')).toEqual(['stock-0', 'stock-1', 'stock-2']);
      await administer(1, second, '--revoke-all');
      expect(await topicsOf('warehouse')).toEqual(['stock-0', 'stock-2']);
    });

    test("kafka-acls takes a user's rules on the cluster, on a prefix and on all names, and takes them back", async () => {
      const script = bundle((app) =>
        clusterOf(app, 1)
          .addUser('ui')
          .allow(KafkaPermissions.observer(), KafkaPermissions.onTransactionalIdPrefix('one', KafkaOperation.DESCRIBE)),
      )('ui/grants/kafka-acls.sh');
      await administer(1, script);
      expect(await admin(1).aclsOf('User:ui')).toEqual([
        'DESCRIBE CLUSTER LITERAL kafka-cluster',
        'DESCRIBE GROUP LITERAL *',
        'DESCRIBE TOPIC LITERAL *',
        'DESCRIBE TRANSACTIONAL_ID PREFIXED one',
        'DESCRIBE_CONFIGS CLUSTER LITERAL kafka-cluster',
        'DESCRIBE_CONFIGS TOPIC LITERAL *',
      ]);
      await administer(1, script, '--revoke-all');
      expect((await admin(1).acls()).filter((acl) => /\bui\b/.test(acl))).toEqual([]);
    });
  });
}
