import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  DeployMode,
  JobFile,
  KafkaAuthorizer,
  KerberosKafkaCluster,
  SecretSource,
  SparkJob,
} from 'secure-kafka-constructs/yarn';
import { admin, administer, bundle, failure, keytab, site, succeed, yarn } from './site';

function router() {
  const script = join(yarn.folder, 'router.py');
  const relay = readFileSync(join(__dirname, '../../../examples/yarn/relay.py'), 'utf8');
  writeFileSync(script, relay.replace('select("key", "value")', `selectExpr("value", "'copy.' || topic AS topic")`));
  return bundle((app) => {
    const { hadoop, sparkJars } = site();
    const kafka = new KerberosKafkaCluster(app, 'Kafka', {
      bootstrapBrokers: hadoop.brokers,
      truststore: { file: JobFile.fromGateway(join(yarn.folder, 'truststore.jks')) },
      authorizer: KafkaAuthorizer.ranger('cm_kafka'),
    });
    const job = new SparkJob(app, 'Router', {
      application: JobFile.fromAsset(script),
      jars: sparkJars.map((name) => JobFile.fromGateway(join(yarn.folder, name))),
      identity: { principal: `router@${hadoop.realm}`, keytab: SecretSource.fromFile(keytab('router')) },
      stateDirectory: 'hdfs:///user/router/state',
      deployMode: DeployMode.CLIENT,
      longRunning: false,
      args: ['--once'],
    });
    ['cdc.a', 'cdc.b', 'cdcXc'].forEach((name) => kafka.addTopic(name));
    job.addSource('Input0', kafka.topicsWithPrefix('cdc.'), { properties: { startingOffsets: 'earliest' } });
    job.addSink('Output0', kafka.topicList(['copy.cdc.a', 'copy.cdc.b'].map((name) => kafka.addTopic(name))));
  });
}

export function testSparkClients(): void {
  describe('Spark in client mode', () => {
    test('reads a prefix, writes each row to the topic that it names, and ends', async () => {
      const files = router();
      await succeed([files('create-principal.sh')], yarn.realms[0].env);
      await succeed([files('create-home.sh')], yarn.asSuperuser());
      await administer(0, files('create-topics.sh'));
      await administer(0, files('ranger.sh'));
      for (const name of ['cdc.a', 'cdc.b', 'cdcXc']) await admin().write(name, [name]);
      await succeed([files('submit.sh')]);
      expect([await admin().read('copy.cdc.a'), await admin().read('copy.cdc.b')]).toEqual([['cdc.a'], ['cdc.b']]);
    });

    test('is refused once its grant on a topic is revoked', async () => {
      const files = router();
      await administer(0, files('ranger.sh'), '--revoke-all');
      const reader = bundle((app) => {
        const kafka = new KerberosKafkaCluster(app, 'Kafka', {
          bootstrapBrokers: site().hadoop.brokers,
          authorizer: KafkaAuthorizer.ranger('cm_kafka'),
        });
        kafka.addUser('router').allowRead(kafka.topicsWithPrefix('cdc.'));
      });
      await administer(0, reader('ranger.sh'));
      await admin().write('cdc.a', ['more']);
      expect(await yarn.gateway.run([files('submit.sh')])).toMatchObject(failure('AuthorizationException'));
    });
  });
}
