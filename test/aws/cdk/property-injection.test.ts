import { App, InjectionContext, IPropertyInjector, PropertyInjectors, RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import * as lib from 'secure-kafka-constructs/aws-cdk';
import { network, streams } from '../../support/streams';
import { messagesOf, Readable } from '../../support/template';

type Injectable = { PROPERTY_INJECTION_ID: string };

const defaults = (type: Injectable, values: object): IPropertyInjector => ({
  constructUniqueId: type.PROPERTY_INJECTION_ID,
  inject: (props) => ({ ...values, ...props }),
});
const within = (...propertyInjectors: IPropertyInjector[]) => network({}, {}, new App({ propertyInjectors }));

// A principal has no props, and the monitoring is made by a method.
const CLASSES = Object.entries<any>(lib).filter(
  ([name, type]) => type.prototype instanceof Construct && !['MskPrincipal', 'Monitoring'].includes(name),
);

test.each(CLASSES)('%s asks its injector before it reads a prop, also as a base class', (name, type) => {
  expect([type.name, type.PROPERTY_INJECTION_ID]).toEqual([name, `secure-kafka-constructs.aws-cdk.${name}`]);
  const inject = (props: object, { scope, id }: InjectionContext): never => {
    throw new Error(`${scope.node.path} ${id} ${JSON.stringify(props)}`);
  };
  const { stack } = within({ constructUniqueId: type.PROPERTY_INJECTION_ID, inject });
  class Own extends type {}
  expect(() => new (Own as any)(stack, 'It', { a: 1 })).toThrow('Streams It {"a":1}');
});

test('defaults reach what methods and jobs make, and give way to what is given', () => {
  const base = within(
    defaults(lib.MskCluster, { clusterName: 'acme' }),
    defaults(lib.MskTopic, { partitions: 7 }),
    defaults(lib.MskUser, { quotas: { producerByteRate: 1000 } }),
    defaults(lib.FlinkApplication, { description: 'Of Acme' }),
    defaults(lib.Monitoring, { alarmActions: [{ bind: () => ({ alarmActionArn: 'arn:pager' }) }] }),
  );
  const { stack, cluster, orders, job } = streams({}, base);
  cluster.addTopic('wide', { partitions: 30 });
  cluster.addUser('audit');
  cluster.addMonitoring();
  const totals = job();
  totals.addSource('In', orders);
  totals.addMonitoring();
  const template = new Readable(stack);

  expect(template.one('AWS::MSK::Cluster').ClusterName).toBe('acme');
  expect(template.all('Custom::MskTopic').map((topic) => topic.Partitions)).toEqual([7, 7, 30]);
  expect(template.all('Custom::MskQuotas')).toHaveLength(2);
  expect(template.resources.Totals.Properties.ApplicationDescription).toBe('Of Acme');
  const actions = template.all('AWS::CloudWatch::Alarm').map((alarm) => String(alarm.AlarmActions));
  expect(new Set(actions)).toEqual(new Set(['arn:pager']));
});

test('the nearest injector is the only one', () => {
  const base = within(defaults(lib.MskTopic, { partitions: 7, replicationFactor: 2 }));
  PropertyInjectors.of(base.stack).add(defaults(lib.MskTopic, { partitions: 9 }));
  const [topic] = new Readable(streams({}, base).stack).all('Custom::MskTopic');
  expect([topic.Partitions, topic.ReplicationFactor]).toEqual([9, undefined]);
});

test("a job's principal is the name that an injector gave its user", () => {
  const inject = (props: object) => ({ ...props, username: 'acme-totals' });
  const { stack, orders, job } = streams({}, within({ constructUniqueId: lib.MskUser.PROPERTY_INJECTION_ID, inject }));
  const totals = job();
  totals.addSource('In', orders);
  expect(new Readable(stack).one('Custom::MskAcls').Principal).toBe('User:acme-totals');
  expect(totals.node.metadata.find(({ type }) => type === 'secure-kafka:access')!.data.principal).toBe('acme-totals');
});

describe("injectors of CDK's own constructs", () => {
  test('reach what the library makes, and leave what it relies on', () => {
    const base = within();
    const shared = new Stack(base.app, 'Shared');
    const key = kms.Key.fromKeyArn(shared, 'Key', 'arn:aws:kms:eu-west-1:111111111111:key/1');
    const permissionsBoundary = iam.ManagedPolicy.fromAwsManagedPolicyName('Boundary');
    PropertyInjectors.of(base.stack).add(
      defaults(kms.Key, { multiRegion: true, removalPolicy: RemovalPolicy.DESTROY }),
      defaults(lambda.Function, { tracing: lambda.Tracing.ACTIVE, memorySize: 128, environment: { TEAM: 'a' } }),
      defaults(logs.LogGroup, { encryptionKey: key }),
      defaults(iam.Role, { permissionsBoundary }),
      defaults(ec2.SecurityGroup, { allowAllOutbound: false }),
      defaults(secretsmanager.Secret, { encryptionKey: key }),
    );
    const { stack, orders, job } = streams({}, base);
    job().addSource('In', orders);
    const template = new Readable(stack);

    const each = (type: string, property: string) => [...new Set(template.all(type).map((it) => it[property]))];
    expect(each('AWS::KMS::Key', 'MultiRegion')).toEqual([true]);
    expect(each('AWS::Logs::LogGroup', 'KmsKeyId')).toEqual([key.keyArn]);
    expect(each('AWS::IAM::Role', 'PermissionsBoundary')).toEqual([expect.stringContaining('Boundary')]);
    expect(each('AWS::Lambda::Function', 'MemorySize')).not.toContain(128);
    expect(each('AWS::SecretsManager::Secret', 'KmsKeyId')).toEqual(['<KafkaCredentialsKey.Arn>']);
    expect(template.resources.KafkaCredentialsKey.DeletionPolicy).toBe('RetainExceptOnCreate');
    expect(messagesOf(stack)).toEqual([]);
  });

  test('may put every function into a VPC, which its role may then join', () => {
    const base = within();
    PropertyInjectors.of(base.stack).add(defaults(lambda.Function, { vpc: base.vpc }));
    const template = new Readable(streams({}, base).stack);
    expect(template.resources.KafkaProviderFunction.Properties.VpcConfig).toBeDefined();
    expect(template.statementsFor('KafkaProviderRole', 'ec2:CreateNetworkInterface')).toHaveLength(1);
    expect(template.resources.KafkaProviderFunction.DependsOn).toContain('KafkaProviderJoinVpc');
  });
});
