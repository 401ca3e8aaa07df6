import { Inventory } from '../live/harness/aws/account';
import { ingressRules } from '../live/harness/aws/ingress-rules';
import { Msk } from '../live/harness/aws/msk';
import { Platform } from '../live/harness/aws/platform';
import { PLAIN_RESOURCES } from '../live/harness/cloudformation/plain-resources';
import { ResourceTypes } from '../live/harness/cloudformation/resource-type';
import { Stack } from '../live/harness/cloudformation/stack';
import { Brokers } from '../live/harness/kafka/brokers';

/** The stand-ins for CloudFormation and MSK, with no server and no broker behind them. */
export function standIns(more: ResourceTypes = {}) {
  jest.spyOn(Brokers, 'start').mockResolvedValue({ stop: async () => undefined } as Brokers);
  const inventory = new Inventory();
  const platform = { inventory, gateway: { services: new Map(), hooks: new Map() } } as Platform;
  const msk = new Msk(platform);
  const types = { ...PLAIN_RESOURCES, ...ingressRules(platform), ...msk.resourceTypes, ...more };
  const world = { inventory, resourceType: (type: string) => types[type], importValue() {}, stackOutput() {} };
  return { msk, newStack: () => new Stack(world, 'Streams') };
}

/** Deploys these resources, and returns what happened to them. */
export async function deploy(stack: Stack, Resources: object): Promise<string[]> {
  stack.events.length = 0;
  await stack.deploy({ template: { Resources }, parameters: {} });
  return [...stack.events];
}

export function cluster(properties: object = {}, brokers: object = {}) {
  return {
    Type: 'AWS::MSK::Cluster',
    Properties: {
      ClusterName: 'events',
      KafkaVersion: '3.9.x.kraft',
      NumberOfBrokerNodes: 6,
      BrokerNodeGroupInfo: { InstanceType: 'kafka.m7g.large', ClientSubnets: ['a', 'b', 'c'], ...brokers },
      ClientAuthentication: { Sasl: { Iam: { Enabled: true } } },
      ...properties,
    },
  };
}
