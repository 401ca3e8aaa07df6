import { AspectPriority, Aspects, CfnOutput } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import * as dynamodb from 'aws-cdk-lib/aws-dynamodb';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { KafkaPermissions } from 'secure-kafka-constructs';
import { KafkaAuthentication, ServiceEndpoint } from 'secure-kafka-constructs/aws-cdk';
import { all, groupsOf, msk, newApplication, statementsOf } from '../../../support/aws-terraform';
import { streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

test.each(['before', 'after'])('a grant %s its source uses the SCRAM user that the job has', (when) => {
  const { stack, orders, totals, job } = streams();
  const relay = job();
  const calls = [() => totals.grantWrite(relay), () => relay.addSource('In', orders, { groupId: 'g' })];
  (when === 'before' ? calls : calls.reverse()).forEach((call) => call());
  const template = new Readable(stack);

  expect(template.one('Custom::MskAcls').Rules).toContain('Write Topic Literal totals');
  expect(template.statementsFor('TotalsRole', 'kafka-cluster:WriteData')).toEqual([]);
});

test('a grant to a job with no source or sink on the cluster is by IAM', () => {
  const { stack, totals, job } = streams();
  totals.grantWrite(job());
  expect(new Readable(stack).statementsFor('TotalsRole', 'kafka-cluster:WriteData')).toHaveLength(1);
});

describe("reading a grant's result before the first source", () => {
  function readEarly() {
    const { stack, orders, totals, job } = streams();
    const relay = job();
    const access = { ...totals.grantWrite(relay) };
    relay.addSource('In', orders);
    return { stack, relay, access };
  }

  test('decides nothing, and its brokers are those that the job comes to use', () => {
    const { stack, relay, access } = readEarly();
    relay.addPropertyGroup('Own', { brokers: access.bootstrapBrokers });
    const template = new Readable(stack);
    expect(template.one('Custom::MskAcls').Rules).toContain('Write Topic Literal totals');
    expect(template.group('Own').brokers).toBe(template.group('In')['bootstrap.servers']);
  });

  test.each(['before', 'after'])("gives a group that is added %s the source the job's SCRAM properties", (when) => {
    const { stack, orders, totals, job } = streams();
    const relay = job();
    const { properties } = totals.grantWrite(relay);
    const calls = [
      () => relay.addPropertyGroup('Own', { ...properties, acks: '1' }),
      () => relay.addSource('In', orders),
    ];
    (when === 'before' ? calls : calls.reverse()).forEach((call) => call());
    const group = new Readable(stack).group('Own');
    expect(group).toMatchObject({ 'sasl.mechanism': 'SCRAM-SHA-512', acks: '1' });
    expect(JSON.stringify(group)).not.toMatch(/IAM/);
  });

  test('fails the synthesis if its properties for IAM are used elsewhere', () => {
    const { stack, access } = readEarly();
    new CfnOutput(stack, 'Properties', { value: stack.toJsonString(access.properties) });
    expect(() => new Readable(stack)).toThrow('Give the grant its authentication');
  });
});

test("a company's aspect can give a job a permission and its outputs", () => {
  const { app, stack, cluster, orders, job } = streams();
  const relay = job();
  relay.addSource('In', orders);
  const other = job({}, 'Other');
  const visit = (node: unknown) => {
    if (node === relay) relay.outputProperties();
    if (node === other) other.allow(cluster, KafkaPermissions.observer());
  };
  Aspects.of(app).add({ visit });
  Aspects.of(app).add({ visit: () => undefined }, { priority: AspectPriority.READONLY });
  expect(new Readable(stack).all('Custom::MskAcls')).toHaveLength(2);
  expect(Object.keys(Template.fromStack(stack).findOutputs('*'))).not.toEqual([]);
});

test("a grant by IAM before a job's first source keeps its deployed rule, and warns of the order", () => {
  const { stack, orders, totals, job } = streams();
  const relay = job({ authentication: KafkaAuthentication.iam() });
  totals.grantWrite(relay);
  relay.addSource('In', orders);
  expect(new Readable(stack).ids('AWS::EC2::SecurityGroupEgress')).toContainEqual(expect.stringMatching(/^Totals/));
  expect(messagesOf(stack)).toEqual([expect.stringContaining('keep the order')]);
});

describe('a schema registry', () => {
  test.each([true, false])(
    'with registerSchemas: %s brings permissions, an endpoint and settings',
    (registerSchemas) => {
      const { stack, orders, job } = streams();
      const relay = job();
      relay.addSource('In', orders);
      relay.addSchemaRegistry('Registry', { registryName: 'events', registerSchemas });
      const template = new Readable(stack);

      expect(template.group('Registry')).toMatchObject({
        'registry.name': 'events',
        region: '<Region>',
        schemaAutoRegistrationEnabled: String(registerSchemas),
      });
      expect(template.statementsFor('TotalsRole', 'glue:GetSchemaByDefinition')[0].Resource.join()).toMatch(
        /:registry\/events,.*:schema\/events\/\*$/,
      );
      expect(template.statementsFor('TotalsRole', 'glue:CreateSchema')).toHaveLength(Number(registerSchemas));
      const [endpoint] = template
        .ids('AWS::EC2::VPCEndpoint')
        .filter((id) => /glue$/.test(template.resources[id].Properties.ServiceName));
      expect(template.resources.Totals.DependsOn).toContain(endpoint);
    },
  );

  test('is the same in Terraform', () => {
    const { stack } = msk();
    newApplication(stack).addSchemaRegistry('Registry', { registryName: 'events' });
    expect(groupsOf(stack).Registry['registry.name']).toBe('events');
    expect(statementsOf(stack, 'Totals').flatMap(({ Action }) => Action)).toContain('glue:GetSchemaVersion');
    expect(all(stack, 'vpc_endpoint').map((it) => it.service_name)).toContainEqual(expect.stringMatching(/glue$/));
  });

  test('with a wildcard for its name is refused', () => {
    expect(() => streams().job().addSchemaRegistry('Registry', { registryName: '*' })).toThrow("registryName '*'");
  });
});

test("the docs' job reaches S3 and DynamoDB from isolated subnets", () => {
  const { stack, job } = streams({ vpcEndpoints: { s3: ServiceEndpoint.CREATE, dynamoDb: ServiceEndpoint.CREATE } });
  const relay = job();
  new s3.Bucket(stack, 'Archive').grantReadWrite(relay);
  const partitionKey = { name: 'id', type: dynamodb.AttributeType.STRING };
  new dynamodb.Table(stack, 'Customers', { partitionKey }).grantReadData(relay);
  const template = new Readable(stack);

  const gateways = template.all('AWS::EC2::VPCEndpoint').filter(({ VpcEndpointType }) => VpcEndpointType === 'Gateway');
  expect(gateways.map((it) => [it.ServiceName.split('.').pop(), it.RouteTableIds.length]).sort()).toEqual([
    ['dynamodb', 2],
    ['s3', 2],
  ]);
  expect(template.resources.TotalsSecurityGroup.Properties.SecurityGroupEgress).toContainEqual(
    expect.objectContaining({ CidrIp: '0.0.0.0/0', ToPort: 443 }),
  );
  for (const action of ['s3:PutObject', 'dynamodb:GetItem'])
    expect(template.statementsFor('TotalsRole', action)).toHaveLength(1);
});
