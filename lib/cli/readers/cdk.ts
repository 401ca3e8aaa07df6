import { ACCEPTED_METADATA_TYPE, ACCESS_METADATA_TYPE, TOPIC_METADATA_TYPE } from '../../core/access/access-metadata';
import { evaluate, Scope } from '../expressions/cloudformation';
import { display } from '../expressions/texts';
import { at, itemsOf, Json, unknown, Value } from '../expressions/value';
import { AssemblyStack, metadataOfType, resourcesOf, StackTemplate } from './assembly';
import { accessOf, applicationOf, merge, Output } from './model';

/** A cloud assembly, with those of its stages. */
export function readAssembly(stacks: AssemblyStack[]): Output {
  return merge(stacks.map(readStack));
}

function readStack(assembled: AssemblyStack): Output {
  const { name: stack, template } = assembled;
  const scope = scopeOf(assembled);
  const valueOf = (expression: Json): Value => evaluate(expression, scope);
  const resources = resourcesOf(template);
  return {
    accesses: metadataOfType(assembled, ACCESS_METADATA_TYPE).map((data) =>
      accessOf(stack, { ...data, secret: data.secret && withoutNameEndings(data.secret) }, valueOf),
    ),
    topics: metadataOfType(assembled, TOPIC_METADATA_TYPE),
    stacks: [stack],
    accepted: metadataOfType(assembled, ACCEPTED_METADATA_TYPE),
    applications: () =>
      resources
        .filter(({ body }) => body.Type === 'AWS::KinesisAnalyticsV2::Application')
        .map(({ path, body: { Properties } }) => {
          const groups = valueOf(Properties.ApplicationConfiguration?.EnvironmentProperties?.PropertyGroups);
          return applicationOf(
            path,
            itemsOf(groups).map((it) => [at(it, 'PropertyGroupId'), at(it, 'PropertyMap')]),
          );
        }),
    outputs: Object.entries<Json>(template.json.Outputs ?? {}).flatMap(([name, { Value, Export }]) => [
      { stack, name, value: valueOf(Value) },
      ...(Export ? [{ stack, name, value: valueOf({ 'Fn::ImportValue': Export.Name }) }] : []),
    ]),
  };
}

/** Every reference is unknown in it, even a parameter that has a default, since a deployment may have set that. */
function scopeOf({ name: stack, region, metadata, template }: AssemblyStack): Scope {
  const labels = new Map<string, string>([
    ['AWS::Region', 'region'],
    ['AWS::StackId', 'stack id'],
  ]);
  for (const { data, path } of metadata.filter(({ type }) => type === 'aws:cdk:logicalId'))
    labels.set(data, path.replace(/\/Default$/, ''));
  // The construct that CDK makes to read a parameter has an id that tells nobody anything.
  for (const [id, { Type, Default }] of Object.entries<Json>(template.json.Parameters ?? {})) {
    if (Type.startsWith('AWS::SSM::Parameter::Value') && Default) labels.set(id, `from parameter ${Default}`);
  }
  const own = (label: string, ...key: Json[]): Value => unknown(label, { key: JSON.stringify([stack, ...key]) });
  const nested = resourcesOf(template).length > template.resources.length;
  return {
    template: { Conditions: conditionsIn(template), Mappings: nested ? undefined : template.json.Mappings },
    ref: (id) => (id === 'AWS::Region' && region) || own(labels.get(id) ?? id, id),
    attribute: (id, name) => own(labels.get(id) ?? id, id, name),
    importValue: (name) => unknown(`export ${display(name)}`),
    stackOutput: (stackName, name) => own(`output ${name} of ${stackName}`, stackName, name),
    fallBack: (name, argument) => own(`result of ${name}`, name, argument),
  };
}

function conditionsIn({ json, nested }: StackTemplate): Json {
  return Object.assign({}, ...[...nested.values()].map(conditionsIn), json.Conditions);
}

/** A secret's name has an ending only after its principal was moved, so a report leaves that out. */
function withoutNameEndings(name: Json): Json {
  const isEnding = (value: Json): boolean => ['#', '|'].includes(value?.['Fn::Select']?.[1]?.['Fn::Split']?.[0]);
  const [separator, parts] = name['Fn::Join'] ?? [];
  return Array.isArray(parts) ? { 'Fn::Join': [separator, parts.filter((part) => !isEnding(part))] } : name;
}
