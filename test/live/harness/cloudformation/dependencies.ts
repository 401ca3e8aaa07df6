import { Inventory, LiveResource } from '../aws/account';

/** AWS refuses to delete these while a resource of the types on the right names them. */
const HELD_BY: Record<string, RegExp> = {
  'AWS::EC2::VPC': /EC2::(Subnet|SecurityGroup)$/,
  'AWS::EC2::Subnet': /MSK::.*Cluster$/,
  'AWS::EC2::SecurityGroup': /MSK::.*Cluster$/,
  'AWS::MSK::Configuration': /MSK::Cluster$/,
};

/** The logical ids that a template's resource waits for. */
export function dependencies(resource: any): string[] {
  return [...[resource.DependsOn ?? []].flat(), ...referencesIn(resource.Properties)];
}

export function checkUnused(inventory: Inventory, { type, id }: LiveResource): void {
  const holder = [...inventory].find(
    (it) => HELD_BY[type]?.test(it.type) && JSON.stringify(it.properties).includes(id),
  );
  if (holder) throw new Error(`DependencyViolation: ${id} is in use by ${holder.id}.`);
}

/** The names that a part of a template refers to. */
function referencesIn(value: any): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if (typeof value.Ref === 'string') return [value.Ref];
  if (value['Fn::GetAtt']) return [value['Fn::GetAtt'][0]];
  if (value['Fn::Sub']) {
    const [text, variables] = [value['Fn::Sub']].flat();
    return [...[...text.matchAll(/\$\{(\w+)/g)].map(([, name]) => name), ...referencesIn(variables)];
  }
  return Object.values(value).flatMap(referencesIn);
}
