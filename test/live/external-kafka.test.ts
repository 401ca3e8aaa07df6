/** @needs kafka aws flink-1.20 providers */
import { Stack } from 'aws-cdk-lib';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import {
  ExternalKafkaCluster,
  FlinkApplication,
  FlinkRuntime,
  KafkaAuthentication,
  Truststore,
} from 'secure-kafka-constructs/aws-cdk';
import { relayJob } from '../../examples/shared/relay-job';
import { startTokenServer, TokenServer } from '../../lib/rehearsal/kafka/token-server';
import { certificates } from '../../lib/rehearsal/machine/certificates';
import { Brokers } from './harness/kafka/brokers';
import { synthesise, useCloud } from './support';

const SECURITY = 'org.apache.kafka.common.security';
const cloud = useCloud();
let tokens: TokenServer;

const setSecret = (password: string) =>
  cloud.platform.moto.call('secretsmanager', 'PutSecretValue', {
    SecretId: 'partner',
    SecretString: JSON.stringify({ username: 'relay', password, clientId: 'relay', clientSecret: password }),
  });

beforeAll(async () => {
  const { workspace, moto } = cloud.platform;
  tokens = await startTokenServer(workspace, 'relay', 'right');
  const settings = {
    'sasl.enabled.mechanisms': 'SCRAM-SHA-512,PLAIN,OAUTHBEARER',
    'scram-sha-512.sasl.jaas.config': `${SECURITY}.scram.ScramLoginModule required;`,
    'plain.sasl.jaas.config': `${SECURITY}.plain.PlainLoginModule required user_relay="right";`,
    'oauthbearer.sasl.jaas.config': `${SECURITY}.oauthbearer.OAuthBearerLoginModule required;`,
    'oauthbearer.sasl.server.callback.handler.class': `${SECURITY}.oauthbearer.OAuthBearerValidatorCallbackHandler`,
    'sasl.oauthbearer.jwks.endpoint.url': tokens.keySetUrl,
  };
  const brokers = await Brokers.start(workspace, {
    count: 1,
    serverProperties: 'allow.everyone.if.no.acl.found=true',
    listeners: { outside: { protocol: 'SASL_SSL', settings } },
    authorizer: 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
  });
  await brokers.admin.setUser('relay', 'right');
  await moto.call('secretsmanager', 'CreateSecret', { Name: 'partner', SecretString: '{}' });

  const assembly = synthesise((app) => {
    const stack = new Stack(app, 'Partner');
    const secret = secretsmanager.Secret.fromSecretNameV2(stack, 'Secret', 'partner');
    // Left stopped: the job's own Kafka client is tried with each of its groups.
    const job = new FlinkApplication(stack, 'Job', { ...relayJob(FlinkRuntime.FLINK_1_20), running: false });
    const ways = {
      Scram: KafkaAuthentication.existingScram(secret),
      Plain: KafkaAuthentication.plain(secret),
      OAuth: KafkaAuthentication.oauth({ tokenEndpoint: tokens.url, secret }),
    };
    for (const [id, authentication] of Object.entries(ways)) {
      const cluster = new ExternalKafkaCluster(stack, id, {
        bootstrapBrokers: brokers.addresses('outside').join(),
        truststore: Truststore.fromFile(certificates().caPem),
      });
      job.addSink(id, cluster.importTopic('events'), { authentication });
    }
  });
  await cloud.cloudFormation.deploy(assembly, 'Partner');
});
afterAll(() => tokens.stop());

test.each([
  ['Scram', 'SaslAuthenticationException'],
  ['Plain', 'SaslAuthenticationException'],
  ['OAuth', 'response code 401'],
])('%s signs in with what the secret holds, and is refused when that is wrong', async (group, refusal) => {
  const client = await cloud.application('Partner').client(group);
  await setSecret('wrong');
  await expect(client.write('events', ['x'])).rejects.toThrow(refusal);
  await setSecret('right');
  await expect(client.write('events', ['x'])).resolves.toBe(1);
});
