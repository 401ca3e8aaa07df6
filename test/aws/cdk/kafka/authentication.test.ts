import { CfnParameter, Stack } from 'aws-cdk-lib';
import * as acmpca from 'aws-cdk-lib/aws-acmpca';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Delivery, KafkaShading } from 'secure-kafka-constructs';
import { ExternalKafkaCluster, KafkaAuthentication, MutualTlsOptions } from 'secure-kafka-constructs/aws-cdk';
import { network, streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

const named = (stack: Stack) => Secret.fromSecretNameV2(stack, 'Named', 'partner');
const egress = (template: Readable) =>
  template.resources.TotalsSecurityGroup.Properties.SecurityGroupEgress.map((rule: any) => rule.ToPort);

describe('IAM', () => {
  let template: Readable;
  beforeAll(() => {
    const { stack, orders, totals, job } = streams({ clusterName: 'events' });
    const relay = job({ authentication: KafkaAuthentication.iam() });
    relay.addSource('In', orders, { groupId: 'totals' });
    relay.addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE, transactionalIdPrefix: 'totals' });
    template = new Readable(stack);
  });

  test('has statements for its topics, its group and its transactional ids alone', () => {
    const rights = template
      .statements('TotalsRole')
      .filter(({ Action }) => Action[0].startsWith('kafka'))
      .map(({ Action, Resource }) => `${Action} ${Resource}`.replace(/kafka-cluster:|arn:.*>:/g, ''));
    expect(rights).toEqual([
      'DescribeTopic,ReadData topic/events/<select>/orders',
      'Connect <Kafka.Arn>',
      'AlterGroup,DescribeGroup group/events/<select>/totals',
      'DescribeTopic,WriteData topic/events/<select>/totals',
      'Connect,WriteDataIdempotently <Kafka.Arn>',
      'AlterTransactionalId,DescribeTransactionalId transactional-id/events/<select>/totals-*',
    ]);
  });

  test('has no secret, no ACL and no provider, and only the IAM port', () => {
    expect([...template.ids('AWS::SecretsManager::Secret'), ...template.ids('Custom::MskAcls')]).toEqual([]);
    expect(template.group('In')).toMatchObject({
      'bootstrap.servers': '<KafkaBrokersiam.Brokers>',
      'sasl.mechanism': 'AWS_MSK_IAM',
    });
    expect(template.group('In')['config.providers']).toBeUndefined();
    expect(egress(template)).toEqual([443, 9098]);
  });
});

describe('mTLS', () => {
  function wired(options: Partial<MutualTlsOptions> = {}, withAuthority = true) {
    const base = network();
    const authority = acmpca.CertificateAuthority.fromCertificateAuthorityArn(base.stack, 'Ca', 'arn:ca');
    const { stack, orders, job } = streams({ certificateAuthorities: withAuthority ? [authority] : [] }, base);
    const authentication = KafkaAuthentication.mutualTls({
      bucket: s3.Bucket.fromBucketName(stack, 'Stores', 'stores'),
      key: 'tls/totals.p12',
      passwordSecret: named(stack),
      distinguishedName: 'CN=totals,O=Example',
      ...options,
    });
    job({ authentication }).addSource('In', orders);
    return new Readable(stack);
  }

  test("has its keystore through the providers, also under the keys of AWS's samples", () => {
    const template = wired();
    expect(template.group('In')).toMatchObject({
      'security.protocol': 'SSL',
      'ssl.keystore.type': 'PKCS12',
      'ssl.keystore.location': '${s3import:<Region>:stores/tls/totals.p12}',
      'ssl.keystore.password': '${secretsmanager:partner:password}',
      'ssl.key.password': '${secretsmanager:partner:password}',
      'bucket.region': '<Region>',
      'keystore.bucket': 'stores',
      'keystore.path': 'tls/totals.p12',
      'keystore.secret': 'partner',
      'keystore.secret.field': 'password',
    });
    expect(template.one('Custom::MskAcls').Principal).toBe('User:CN=totals,O=Example');
    expect(template.one('AWS::SSM::Parameter').Name).toMatch(/^[\w/.-]+<select>$/);
    expect(template.one('AWS::MSK::Cluster').ClientAuthentication.Tls.CertificateAuthorityArnList).toEqual(['arn:ca']);
    expect(egress(template)).toEqual([443, 9094]);
  });

  test('with a PEM keystore gives the password for the key alone', () => {
    const keys = Object.keys(wired({ key: 'totals.pem' }).group('In'));
    expect(keys.filter((key) => key.endsWith('.password'))).toEqual(['ssl.key.password']);
  });

  test('needs a CA on the cluster, and the subject', () => {
    expect(() => wired({}, false)).toThrow(
      'Streams/Totals: Streams/Kafka takes no mutualTls authentication. Use scram or iam, or give the cluster its certificateAuthorities.',
    );
    expect(() => wired({ distinguishedName: undefined })).toThrow('distinguishedName is required');
  });
});

describe('a new generation of SCRAM credentials', () => {
  const generation = (number: number) => {
    const { stack, orders, job } = streams();
    job({ authentication: KafkaAuthentication.scram({ username: 'totals', generation: number }) }).addSource(
      'In',
      orders,
    );
    return new Readable(stack);
  };

  test('is a new user with the same ACLs, for which the job waits', () => {
    const [first, second] = [generation(1), generation(2)];
    const added = Object.keys(second.resources).filter((id) => !first.resources[id]);

    expect(added.map((id) => id.split('Userg2')[1]).sort()).toEqual([
      'Acls',
      'AclsCurrent',
      'Association',
      'Claim',
      'ReadPolicy',
      'Secret',
    ]);
    expect(second.one('Custom::MskAcls')).toMatchObject({
      Principal: 'User:totals.g2',
      Rules: first.one('Custom::MskAcls').Rules,
    });
    expect(second.resources.Totals.DependsOn).toEqual(expect.arrayContaining(second.ids('Custom::MskScramUser')));
  });

  test('is a whole number', () => {
    expect(() => generation(0)).toThrow('generation is 0');
  });
});

describe('an existing secret on MSK', () => {
  const keyed = (stack: Stack) =>
    Secret.fromSecretAttributes(stack, 'Keyed', {
      secretCompleteArn: 'arn:aws:secretsmanager:eu-west-1:111111111111:secret:AmazonMSK_old-AbCdEf',
      encryptionKey: new kms.Key(stack, 'Key'),
    });
  function wired(authenticate: (stack: Stack) => KafkaAuthentication) {
    const { stack, orders, job } = streams();
    job({ authentication: authenticate(stack) }).addSource('In', orders);
    return new Readable(stack);
  }

  test('gets ACLs and the right to read it, and is neither made nor associated', () => {
    const template = wired((stack) => KafkaAuthentication.existingScram(keyed(stack), { username: 'old' }));
    expect(template.group('In')['sasl.jaas.config']).toContain('${secretsmanager:AmazonMSK_old:password}');
    expect(template.one('Custom::MskAcls').Principal).toBe('User:old');
    expect(template.statementsFor('TotalsRole', 'kms:Decrypt')).toMatchObject([{ Resource: '<Key.Arn>' }]);
    expect(template.ids('Custom::MskScramUser')).toEqual([]);
  });

  const late = (stack: Stack) =>
    Secret.fromSecretCompleteArn(stack, 'Late', new CfnParameter(stack, 'Arn').valueAsString);
  test.each<[string, (stack: Stack) => KafkaAuthentication]>([
    ['username is required', (stack) => KafkaAuthentication.existingScram(keyed(stack))],
    ['names no key', (stack) => KafkaAuthentication.existingScram(named(stack), { username: 'old' })],
    ['MSK has only SCRAM-SHA-512', (stack) => KafkaAuthentication.existingScram(keyed(stack), { sha256: true })],
    ['cannot be told from an ARN', (stack) => KafkaAuthentication.existingScram(late(stack))],
    ['takes no plain authentication. Use scram or iam.', (stack) => KafkaAuthentication.plain(named(stack))],
  ])('is refused: %s', (message, authenticate) => {
    expect(() => wired(authenticate)).toThrow(message);
  });
});

describe('Kafka outside MSK', () => {
  const outside = (stack: Stack, props = {}) =>
    new ExternalKafkaCluster(stack, 'Partner', { bootstrapBrokers: 'a:9093,b:9093', ...props }).importTopic('events');

  test('takes OAuth with shaded names, opens both ports, and says which ACLs its owner has to give', () => {
    const { stack, job } = streams();
    const tokenEndpoint = 'https://id:8443/token';
    const authentication = KafkaAuthentication.oauth({ tokenEndpoint, secret: named(stack), scope: 'kafka "x"' });
    job({ authentication, kafkaShading: KafkaShading.of('shade') }).addSource('In', outside(stack), { groupId: 'g' });
    const template = new Readable(stack);

    expect(template.group('In')).toMatchObject({
      'bootstrap.servers': 'a:9093,b:9093',
      'sasl.jaas.config':
        'shade.org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required clientId="${secretsmanager:partner:clientId}" clientSecret="${secretsmanager:partner:clientSecret}" scope="kafka \\"x\\"";',
      'sasl.login.callback.handler.class': expect.stringMatching(/^shade\..*\.OAuthBearerLoginCallbackHandler$/),
    });
    expect(egress(template)).toEqual([443, 8443, 9093]);
    expect(messagesOf(stack).join()).toContain('has to allow "Read Topic Literal events", "Read Group Literal g"');
  });

  test("can be a job's sink while MSK is its source, and admit it to its security group", () => {
    const { stack, vpc, orders, job } = streams();
    const topic = outside(stack, { securityGroup: new ec2.SecurityGroup(stack, 'Brokers', { vpc }) });
    const authentication = KafkaAuthentication.existingScram(named(stack), { sha256: true });
    const relay = job();
    relay.addSource('In', orders);
    relay.addSink('Out', topic, { authentication, delivery: Delivery.EXACTLY_ONCE });
    const template = new Readable(stack);

    expect(template.group('In')['sasl.mechanism']).toBe('SCRAM-SHA-512');
    expect(template.group('Out')).toMatchObject({
      'sasl.mechanism': 'SCRAM-SHA-256',
      'transaction.timeout.ms': '900000',
    });
    expect(template.all('AWS::EC2::SecurityGroupIngress').at(-1)).toMatchObject({
      GroupId: '<Brokers.GroupId>',
      ToPort: 9093,
    });
  });

  test.each([
    [undefined, 'the authentication for Streams/Partner is missing'],
    [KafkaAuthentication.iam(), 'takes no iam authentication. Use scram or plain or oauth or mutualTls.'],
    [KafkaAuthentication.scram(), 'Use KafkaAuthentication.existingScram().'],
  ])('refuses what only MSK has (%#)', (authentication, message) => {
    const { stack, job } = streams();
    expect(() => job({ authentication }).addSource('In', outside(stack))).toThrow(message);
  });
});

test('a job signs in to one cluster in one way', () => {
  const { orders, totals, job } = streams();
  const relay = job();
  relay.addSource('In', orders);
  relay.addSource('Same', totals, { authentication: KafkaAuthentication.scram() });
  expect(() => relay.addSink('Out', totals, { authentication: KafkaAuthentication.iam() })).toThrow('in two ways');
});
