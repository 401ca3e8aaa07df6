import { join } from 'node:path';
import { ACCESS_METADATA_TYPE } from '../../core/access/access-metadata';
import { readJson } from './json-file';
import { accessOf, Application, display, Json, mapValues, merge, Output, pick, Stateful, Text } from './model';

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
};

/** A cloud assembly, with those of its stages. */
export function readAssembly(folder: string, manifest: Json): Output {
  const parts = Object.entries<Json>(manifest.artifacts ?? {}).map(([id, artifact]) => {
    if (artifact.type === 'aws:cloudformation:stack')
      return readStack(folder, artifact.properties.stackName ?? id, artifact);
    if (artifact.type !== 'cdk:cloud-assembly') return {};
    const inner = join(folder, artifact.properties.directoryName);
    return readAssembly(inner, readJson(join(inner, 'manifest.json')));
  });
  return merge(parts);
}

function readStack(folder: string, stack: string, artifact: Json): Output {
  const more = artifact.additionalMetadataFile && readJson(join(folder, artifact.additionalMetadataFile));
  const entries = Object.entries<Json[]>({ ...artifact.metadata, ...more }).flatMap(([path, own]) =>
    own.map((entry) => ({ ...entry, path: path.slice(1).replace(/\/(Topic\/Default|Resource)$/, '') })),
  );
  const paths = new Map<string, string>(
    entries.filter(({ type }) => type === 'aws:cdk:logicalId').map(({ data, path }) => [data, path]),
  );
  const region = /^aws:\/\/[^/]+\/(?!unknown-region)(.+)$/.exec(artifact.environment ?? '')?.[1];
  const textOf = (value: Json): Text => piecesOf(value, { stack, region, paths });

  const template = readJson(join(folder, artifact.properties.templateFile));
  const resources = resourcesOf(folder, template);
  return {
    accesses: entries
      .filter(({ type }) => type === ACCESS_METADATA_TYPE)
      .map(({ data }) => accessOf(stack, data, textOf)),
    stateful: resources.flatMap(([address, resource]) => statefulOf(stack, address, resource, paths, textOf)),
    applications: resources
      .filter(([, { Type }]) => Type === 'AWS::KinesisAnalyticsV2::Application')
      .map(([id, { Properties }]): Application => {
        const groups: Json[] = Properties.ApplicationConfiguration?.EnvironmentProperties?.PropertyGroups ?? [];
        const named = groups.map(({ PropertyGroupId, PropertyMap }) => [
          PropertyGroupId,
          mapValues(PropertyMap, textOf),
        ]);
        return { path: paths.get(id) ?? id, groups: Object.fromEntries(named) };
      }),
    outputs: Object.entries<Json>(template.Outputs ?? {}).flatMap(([name, { Value, Export }]) => [
      { stack, name, value: textOf(Value) },
      ...(Export ? [{ stack, name, value: textOf({ 'Fn::ImportValue': Export.Name }) }] : []),
    ]),
  };
}

/** Those of nested stacks too, where the CDK CLI has noted their files. */
function resourcesOf(folder: string, template: Json): [string, Json][] {
  return Object.entries<Json>(template.Resources ?? {}).flatMap(([id, resource]): [string, Json][] => {
    const file = resource.Type === 'AWS::CloudFormation::Stack' && resource.Metadata?.['aws:asset:path'];
    return file ? resourcesOf(folder, readJson(join(folder, file))) : [[id, resource]];
  });
}

function statefulOf(
  stack: string,
  address: string,
  resource: Json,
  paths: Map<string, string>,
  textOf: (value: Json) => Text,
): Stateful[] {
  const [kind, replacedBy] = STATEFUL[resource.Type] ?? [];
  if (!kind) return [];
  const name = kind === 'topic' ? display(textOf(resource.Properties.TopicName)) : (paths.get(address) ?? address);
  const isKept = /^Retain/.test(resource.DeletionPolicy ?? '');
  const fate = resource.Type === 'AWS::EMR::Step' ? 'is not stopped' : isKept ? 'is retained' : 'is deleted';
  return [{ kind, stack, address, name, fate, identity: pick(resource.Properties, replacedBy) }];
}

function piecesOf(value: Json, context: { stack: string; region?: string; paths: Map<string, string> }): Text {
  if (typeof value !== 'object') return [String(value)];
  if (Array.isArray(value['Fn::Join']?.[1])) {
    const [separator, parts] = value['Fn::Join'];
    return parts.flatMap((part: Json, index: number) => [
      ...(index > 0 ? [separator] : []),
      ...piecesOf(part, context),
    ]);
  }
  const json = JSON.stringify(value);
  if (value.Ref === 'AWS::Region') return [context.region ?? { key: `${context.stack} ${json}`, label: 'region' }];
  if (value['Fn::ImportValue'])
    return [{ key: json, label: `export ${display(piecesOf(value['Fn::ImportValue'], context))}` }];
  const id = /"(?:Ref|Fn::GetAtt)":\[?"([^"]+)"/.exec(json)?.[1] ?? json;
  return [
    {
      key: `${context.stack} ${json}`,
      label: id === 'AWS::StackId' ? 'stack id' : (context.paths.get(id)?.replace(/\/Default$/, '') ?? id),
    },
  ];
}
