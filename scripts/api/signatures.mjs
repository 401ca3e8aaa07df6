// jsii's model of a member, written as TypeScript.
const OURS = /^secure-kafka-constructs\./;

export const isOurs = (fqn) => OURS.test(fqn);
export const nameOf = (fqn) => fqn.replace(OURS, '');
export const parentsOf = (type) => [type.base ?? [], type.interfaces ?? []].flat();

export function typeOf({ primitive, fqn, collection }) {
  if (!collection) return primitive ?? nameOf(fqn);
  const element = typeOf(collection.elementtype);
  return collection.kind === 'array' ? `${element}[]` : `Record<string, ${element}>`;
}

const parameterOf = ({ name, type, optional, variadic }) =>
  variadic ? `...${name}: ${typeOf(type)}[]` : `${name}${optional ? '?' : ''}: ${typeOf(type)}`;

/** What a type itself declares and a user can reach. */
export function membersOf(type) {
  const call = (name, { parameters = [] }) => `${name}(${parameters.map(parameterOf).join(', ')})`;
  const prefix = (member) => (member.static ? 'static ' : '');
  const method = (member) => {
    const { returns } = member;
    const result = returns ? `${typeOf(returns.type)}${returns.optional ? ' | undefined' : ''}` : 'void';
    return `${prefix(member)}${call(member.name, member)}: ${result}`;
  };
  const signed = (members, sign) =>
    [members ?? []]
      .flat()
      .filter((member) => !member.protected)
      .map((member) => ({ ...member, signature: sign(member) }));
  return [
    ...signed(type.initializer, (member) => call('constructor', member)).map((member) => ({
      ...member,
      name: 'constructor',
      docs: undefined,
    })),
    ...signed(type.members, (member) => member.name),
    ...signed(type.properties, (member) => prefix(member) + parameterOf(member)),
    ...signed(type.methods, method),
  ];
}
