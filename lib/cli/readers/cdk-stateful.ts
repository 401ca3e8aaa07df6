import { Json } from '../expressions/value';
import { TemplateResource } from './assembly';
import { pick, Stateful } from './model';

const STATEFUL: Record<string, [Stateful['kind'], string[]]> = {
  'AWS::MSK::Cluster': [
    'cluster',
    [
      'ClusterName',
      'BrokerNodeGroupInfo.ClientSubnets',
      'BrokerNodeGroupInfo.SecurityGroups',
      'EncryptionInfo.EncryptionAtRest',
      'EncryptionInfo.EncryptionInTransit.InCluster',
    ],
  ],
  'AWS::MSK::ServerlessCluster': ['cluster', ['ClusterName', 'VpcConfigs', 'Tags']],
  'AWS::EMR::Cluster': [
    'cluster',
    [
      'Name',
      'ReleaseLabel',
      'Applications',
      'BootstrapActions',
      'KerberosAttributes',
      'SecurityConfiguration',
      'LogUri',
      'Instances.Ec2SubnetId',
      'Instances.MasterInstanceGroup',
      'Instances.CoreInstanceGroup.InstanceType',
    ],
  ],
  'Custom::MskTopic': ['topic', ['TopicName', 'ClusterArn']],
  'AWS::KinesisAnalyticsV2::Application': ['job', ['ApplicationName']],
  'AWS::EMR::Step': ['job', ['JobFlowId']],
  'Custom::MskAcls': ['principal', []],
  'AWS::EC2::SecurityGroupIngress': ['security group rule', []],
  'AWS::EC2::SecurityGroupEgress': ['security group rule', []],
};

/** `textOf` displays an expression. */
export function statefulOf(stack: string, resources: TemplateResource[], textOf: (value: Json) => string): Stateful[] {
  // The rule that a keeper names outlives a change of its logical id.
  const kept = resources
    .filter(({ body }) => body.Properties?.Kind === 'IngressKeeper')
    .map(({ body }) => body.Properties.Rule);
  return resources.filter(({ id }) => !kept.includes(id)).flatMap((resource) => describe(stack, resource, textOf));
}

function describe(
  stack: string,
  { address, path, body }: TemplateResource,
  textOf: (value: Json) => string,
): Stateful[] {
  const { Type, Properties = {}, DeletionPolicy = '' } = body;
  const [kind, replacedBy] = STATEFUL[Type] ?? [];
  if (!kind) return [];
  const text = (value: Json): string | undefined => (value === undefined ? undefined : textOf(value));
  const ownName = text(Properties.TopicName ?? Properties.Principal);
  const isKept = DeletionPolicy.startsWith('Retain');
  return [
    {
      kind,
      stack,
      address,
      name: ownName ?? path,
      identity: pick(Properties, replacedBy),
      fate: Type === 'AWS::EMR::Step' ? 'is not stopped' : isKept ? 'is retained' : 'is deleted',
      shape: {
        partitions: Properties.Partitions,
        replicationFactor: Properties.ReplicationFactor,
        brokerSize: Properties.BrokerNodeGroupInfo?.InstanceType,
        brokerCount: Properties.NumberOfBrokerNodes,
      },
      physicalName:
        kind === 'security group rule'
          ? JSON.stringify([Type, { ...Properties, Description: undefined }])
          : text(Properties.ClusterName ?? Properties.ApplicationName),
      handedOverAs: ownName,
    },
  ];
}
