import { ACCESS_METADATA_TYPE } from '../../core/access/access-metadata';
import { AssemblyStack, resourcesOf, stacksIn } from './assembly';
import { statefulOf } from './cdk-stateful';
import { accessOf, Application, display, Json, mapValues, merge, Output, Text } from './model';

/** A cloud assembly, with those of its stages. */
export function readAssembly(folder: string, manifest: Json): Output {
  return merge(stacksIn(folder, manifest).map(readStack));
}

function readStack({ name: stack, region, metadata: entries, template }: AssemblyStack): Output {
  const paths = new Map<string, string>(
    entries.filter(({ type }) => type === 'aws:cdk:logicalId').map(({ data, path }) => [data, path]),
  );
  // The construct that CDK makes to read a parameter has an id that tells nobody anything.
  for (const [id, { Type, Default }] of Object.entries<Json>(template.json.Parameters ?? {})) {
    if (Type.startsWith('AWS::SSM::Parameter::Value') && Default) paths.set(id, `from parameter ${Default}`);
  }
  const textOf = (value: Json): Text => piecesOf(value, { stack, region, paths });
  const resources = resourcesOf(template);
  return {
    accesses: entries
      .filter(({ type }) => type === ACCESS_METADATA_TYPE)
      .map(({ data }) => accessOf(stack, data, textOf)),
    stateful: resources.flatMap((resource) => statefulOf(stack, resource, textOf)),
    applications: resources
      .filter(({ body }) => body.Type === 'AWS::KinesisAnalyticsV2::Application')
      .map(({ path, body: { Properties } }): Application => {
        const groups: Json[] = Properties.ApplicationConfiguration?.EnvironmentProperties?.PropertyGroups ?? [];
        const named = groups.map(({ PropertyGroupId, PropertyMap }) => [
          PropertyGroupId,
          mapValues(PropertyMap, textOf),
        ]);
        return { path, groups: Object.fromEntries(named) };
      }),
    outputs: Object.entries<Json>(template.json.Outputs ?? {}).flatMap(([name, { Value, Export }]) => [
      { stack, name, value: textOf(Value) },
      ...(Export ? [{ stack, name, value: textOf({ 'Fn::ImportValue': Export.Name }) }] : []),
    ]),
  };
}

function isNameEnding(value: Json): boolean {
  return ['#', '|'].includes(value['Fn::Select']?.[1]?.['Fn::Split']?.[0]);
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
  // The ending that a moved principal's secret gets.
  if (isNameEnding(value)) return [{ key: `${context.stack} ${json}`, label: '' }];
  if (value.Ref === 'AWS::Region') return [context.region ?? { key: `${context.stack} ${json}`, label: 'region' }];
  if (value['Fn::ImportValue'])
    return [{ key: json, label: `export ${display(piecesOf(value['Fn::ImportValue'], context))}` }];
  const output = value['Fn::GetStackOutput'];
  if (output) return [{ key: `${context.stack} ${json}`, label: `output ${output.OutputName} of ${output.StackName}` }];
  const id = /"(?:Ref|Fn::GetAtt)":\[?"([^"]+)"/.exec(json)?.[1] ?? `result of ${Object.keys(value)[0]}`;
  return [
    {
      key: `${context.stack} ${json}`,
      label: id === 'AWS::StackId' ? 'stack id' : (context.paths.get(id)?.replace(/\/Default$/, '') ?? id),
    },
  ];
}
