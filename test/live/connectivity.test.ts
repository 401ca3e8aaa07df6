/** @needs kafka aws private-ca release terraform aws-provider */
import { AwsProvider } from '@cdktf/provider-aws/lib/provider';
import { CfnOutput, Stack } from 'aws-cdk-lib';
import { CertificateAuthority } from 'aws-cdk-lib/aws-acmpca';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { TerraformOutput, TerraformStack } from 'cdktf';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { isolatedVpc } from '../../examples/shared/isolated-vpc';
import { VPC } from './harness/aws/existing-vpc';
import { PRIVATE_CA_ARN } from './harness/aws/msk-cluster';
import { Cloud } from './harness/cloud';
import { terraformOn } from './harness/terraform/aws-provider';
import { releasedLibrary } from './releases';
import { synthesise, synthesiseStack, use, useCloud } from './support';

// MSK's control plane is a stand-in here, so this shows the order of a deployment, and no listener that opens or closes.

/** The calls that change the cluster, in order. */
function changesIn({ platform }: Cloud): string[] {
  const calls: string[] = [];
  platform.gateway.beforeCall = (action) => void (/^kafka:(Update|Batch)/.test(action) && calls.push(action.slice(6)));
  return calls;
}

/** The listeners that MSK names brokers for. */
function listenersIn({ msk }: Cloud): string[] {
  const [cluster] = msk.clusters.values();
  return Object.keys(cluster.bootstrapBrokers()).map((field) => field.replace('bootstrapBrokerString', ''));
}

const IAM_ONLY = { scramEnabled: false, certificateAuthorities: [] };
const ALL = ['SaslScram', 'SaslIam', 'Tls'];

/** A cluster with every method and a user, unless the props say otherwise. One that fails does so at the very end. */
function deployWith(library: typeof cdk, cloud: Cloud, props: Partial<cdk.MskClusterProps>, fails = false) {
  const assembly = synthesise((app) => {
    const stack = new Stack(app, 'Platform');
    const cluster = new library.MskCluster(stack, 'Kafka', {
      vpc: isolatedVpc(stack, 'Vpc'),
      kafkaVersion: library.KafkaVersion.V3_9_X_KRAFT,
      certificateAuthorities: [CertificateAuthority.fromCertificateAuthorityArn(stack, 'Ca', PRIVATE_CA_ARN)],
      ...props,
    });
    const orders = cluster.addTopic('orders');
    if (props.scramEnabled !== false) cluster.addUser('shop').allowWrite(orders);
    if (props.multiVpcConnectivity) {
      cluster.addPrincipal('111122223333');
      new CfnOutput(stack, 'Brokers', { value: cluster.multiVpcBrokers.bootstrapBrokersIam! });
    }
    if (fails) {
      const bad = new library.MskTopic(stack, 'Bad', { cluster, topicName: 'bad', config: { typo: '1' } });
      bad.node.addDependency(cluster);
    }
  });
  return cloud.cloudFormation.deploy(assembly, 'Platform');
}

async function expectUserToWrite(cloud: Cloud): Promise<void> {
  const cluster = cloud.cluster('Platform');
  const [secret] = cluster.users.keys();
  const shop = await cloud.scramClient(cluster.bootstrapBrokers().bootstrapBrokerStringSaslScram, secret);
  await expect(shop.write('orders', ['record'])).resolves.not.toThrow();
}

describe('with CDK', () => {
  const cloud = useCloud();
  const deploy = (props: Partial<cdk.MskClusterProps>, fails = false) => deployWith(cdk, cloud, props, fails);

  test('one deployment creates the cluster, opens it to other VPCs, and only then adds its user', async () => {
    const calls = changesIn(cloud);
    const { outputs } = await deploy({ multiVpcConnectivity: { iam: true } });
    expect(calls).toEqual(['UpdateConnectivity', 'BatchAssociateScramSecret']);
    expect(outputs.Brokers).toBe('iam.invalid:14001');
  });

  test('leaving the prop out closes it again', async () => {
    await deploy({});
    expect(listenersIn(cloud)).toEqual(ALL);
  });

  test.each([
    ['MSK refuses it', false, 'does not include any updates'],
    ['it fails later', true, 'typo'],
  ])('an update that turns methods off leaves them and their user as they were if %s', async (_, tolerates, reason) => {
    cloud.msk.toleratesEmptyUpdates = tolerates;
    const calls = changesIn(cloud);
    await expect(deploy(IAM_ONLY, true)).rejects.toThrow(reason);
    expect([calls, listenersIn(cloud)]).toEqual([[], ALL]);
    await expectUserToWrite(cloud);
  });

  test('SCRAM goes off after its user and its way to other VPCs, and mTLS stays', async () => {
    await deploy({ multiVpcConnectivity: { iam: true, scram: true } });
    const calls = changesIn(cloud);
    await deploy({ scramEnabled: false });
    expect(listenersIn(cloud)).toEqual(['SaslIam', 'Tls']);
    expect(cloud.cluster('Platform').users.size).toBe(0);
    expect(calls).toEqual([
      'BatchDisassociateScramSecret',
      'UpdateConnectivity',
      'UpdateSecurity',
      'UpdateConnectivity',
    ]);
  });

  test('an update that turns SCRAM on, and then fails, leaves it off and with no user', async () => {
    const calls = changesIn(cloud);
    await expect(deploy({}, true)).rejects.toThrow('typo');
    expect(calls).toEqual(['BatchAssociateScramSecret', 'BatchDisassociateScramSecret', 'UpdateSecurity']);
    expect(listenersIn(cloud)).toEqual(['SaslIam', 'Tls']);
  });

  test('mTLS goes off too', async () => {
    await deploy(IAM_ONLY);
    expect(listenersIn(cloud)).toEqual(['SaslIam']);
  });

  describe('with explicitAuthentication, where MSK refuses an update that only leaves methods out', () => {
    const EXPLICIT = { ...IAM_ONLY, explicitAuthentication: true };

    test('a rollback turns the methods on again', async () => {
      cloud.msk.toleratesEmptyUpdates = false;
      await deploy({});
      await expect(deploy(EXPLICIT, true)).rejects.toThrow('typo');
      expect(listenersIn(cloud)).toEqual(ALL);
      await expectUserToWrite(cloud);
    });

    test('the methods go off, and the function only releases the user', async () => {
      const calls = changesIn(cloud);
      await deploy(EXPLICIT);
      expect([calls, listenersIn(cloud)]).toEqual([['BatchDisassociateScramSecret'], ['SaslIam']]);
    });
  });
});

describe('with CDK, on a cluster that an earlier release deployed', () => {
  const cloud = useCloud();

  test("an upgrade that adds mTLS is rolled back, with that release's function in the clean-up", async () => {
    const released = releasedLibrary('0824690', 'aws/cdk');
    cloud.msk.toleratesEmptyUpdates = true;
    // The harness's brokers open their listeners only as they start.
    await deployWith(released, cloud, {});
    const stack = await deployWith(released, cloud, { certificateAuthorities: [] });
    stack.events.length = 0;
    const calls = changesIn(cloud);
    await expect(deployWith(cdk, cloud, {}, true)).rejects.toThrow('typo');
    expect(stack.events).toContainEqual(expect.stringMatching(/^Delete KafkaBrokersmutualTls/));
    expect([stack.status, calls]).toEqual(['UPDATE_ROLLBACK_COMPLETE', []]);
    await expectUserToWrite(cloud);
  });

  test('one deployment upgrades the library and turns SCRAM off, though the function may no longer release the user', async () => {
    const calls = changesIn(cloud);
    await deployWith(cdk, cloud, { scramEnabled: false });
    expect([calls.at(-1), listenersIn(cloud)]).toEqual(['UpdateSecurity', ['SaslIam', 'Tls']]);
  });
});

describe("with CDK, where an earlier release deployed a client's rule beside the same rule of Lambda's pollers", () => {
  const cloud = useCloud();

  test("the upgrade deletes the client's resource, and the brokers' group still admits itself", async () => {
    const deploy = (library: typeof cdk) => {
      const assembly = synthesise((app) => {
        const stack = new Stack(app, 'Platform');
        const cluster = new library.MskCluster(stack, 'Kafka', {
          vpc: isolatedVpc(stack, 'Vpc'),
          kafkaVersion: library.KafkaVersion.V3_9_X_KRAFT,
          lambdaEventSources: true,
        });
        const role = new Role(stack, 'Client', { assumedBy: new ServicePrincipal('ec2.amazonaws.com') });
        cluster.addTopic('orders').grantRead(role, { peer: cluster.connections.securityGroups[0] });
      });
      return cloud.cloudFormation.deploy(assembly, 'Platform');
    };
    const rules = () =>
      cloud.platform.inventory
        .ofType('AWS::EC2::SecurityGroupIngress')
        .filter(({ properties: it }) => it.SourceSecurityGroupId === it.GroupId && Number(it.ToPort) === 9098);

    await deploy(releasedLibrary('0824690', 'aws/cdk'));
    expect(rules()).toHaveLength(2);
    const { events } = await deploy(cdk);
    expect(events).toContainEqual(expect.stringMatching(/^Delete .*Into.*9098[0-9A-F]{8}/));
    expect(rules()).toHaveLength(1);
  });
});

describe('with Terraform', () => {
  const cloud = useCloud();
  const terraform = use(() => terraformOn(cloud));

  function apply(props: Partial<aws.MskClusterProps>) {
    const folder = synthesiseStack((app) => {
      const stack = new TerraformStack(app, 'Platform');
      new AwsProvider(stack, 'Aws');
      const cluster = new aws.MskCluster(stack, 'Kafka', {
        vpc: { vpcId: VPC.id, subnetIds: ['subnet-1', 'subnet-2', 'subnet-3'] },
        kafkaVersion: aws.KafkaVersion.V3_9_X,
        deletionProtection: false,
        ...props,
      });
      const orders = cluster.addTopic('orders');
      if (props.scramEnabled !== false) cluster.addUser('shop').allowWrite(orders);
      if (props.publicAccessCidrs) {
        new TerraformOutput(stack, 'Private', { value: cluster.multiVpcBrokers.bootstrapBrokersScram });
        new TerraformOutput(stack, 'Public', { value: cluster.publicBrokers.bootstrapBrokersIam });
      }
      return stack;
    });
    return terraform.apply(folder);
  }

  test('one apply creates the cluster, and opens it to the internet and to other VPCs in two updates', async () => {
    const calls = changesIn(cloud);
    expect(await apply({ multiVpcConnectivity: { scram: true }, publicAccessCidrs: ['203.0.113.0/24'] })).toEqual({
      Private: 'scram.invalid:14001',
      Public: 'public.invalid:9198',
    });
    expect(calls).toEqual(['UpdateConnectivity', 'UpdateConnectivity', 'BatchAssociateScramSecret']);
  });

  test('once other VPCs are shut out, SCRAM goes off, and Terraform then releases its user', async () => {
    await apply({ multiVpcConnectivity: {} });
    const calls = changesIn(cloud);
    await apply({ scramEnabled: false });
    expect([calls, listenersIn(cloud)]).toEqual([['UpdateSecurity', 'BatchDisassociateScramSecret'], ['SaslIam']]);
  });

  test('the cluster migrates to KRaft in place, once its ZooKeeper is closed', async () => {
    const kraft = { scramEnabled: false, kafkaVersion: aws.KafkaVersion.V3_9_X_KRAFT };
    const calls = changesIn(cloud);
    await apply({ scramEnabled: false, zookeeperAccess: false });
    await apply({ ...kraft, zookeeperAccess: false });
    expect([calls, cloud.msk.clusters.size]).toEqual([['UpdateConnectivity', 'UpdateClusterKafkaVersion'], 1]);
  });
});
