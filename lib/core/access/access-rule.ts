/** The operations that Kafka checks on each type of resource. */
export const OPERATIONS = {
  Topic: ['Read', 'Write', 'Create', 'Delete', 'Alter', 'Describe', 'DescribeConfigs', 'AlterConfigs'],
  Group: ['Read', 'Delete', 'Describe', 'DescribeConfigs', 'AlterConfigs'],
  TransactionalId: ['Write', 'Describe', 'TwoPhaseCommit'],
  Cluster: ['Create', 'Alter', 'Describe', 'DescribeConfigs', 'AlterConfigs', 'ClusterAction', 'IdempotentWrite'],
} as const;

export type ResourceType = keyof typeof OPERATIONS;
export type Operation = (typeof OPERATIONS)[ResourceType][number];

/** One name, those that start with a prefix, or all. The cluster is one of a kind, so its pattern is `All`. */
export interface NamePattern {
  readonly pattern: 'Literal' | 'Prefixed' | 'All';
  /** Empty for `All`. */
  readonly name: string;
}

/** One thing that a client may do. Each back end renders it in its own terms. */
export interface AccessRule extends NamePattern {
  readonly operation: Operation;
  readonly resource: ResourceType;
  /** What `secure-kafka explain` gives as its purpose. */
  readonly reason?: string;
}

export const ALL: NamePattern = { pattern: 'All', name: '' };
export const CLUSTER_NAME = 'kafka-cluster';

export const literal = (name: string): NamePattern => ({ pattern: 'Literal', name });
export const startingWith = (name: string): NamePattern => ({ pattern: 'Prefixed', name });

export function ruleFor(operation: Operation, resource: ResourceType, names: NamePattern, reason: string): AccessRule {
  return { operation, resource, pattern: names.pattern, name: names.name, reason };
}

export function readerRules(topics: readonly NamePattern[], groupId?: string): AccessRule[] {
  return [
    ...topics.map((topic) => ruleFor('Read', 'Topic', topic, 'to fetch its records')),
    ...(groupId === undefined ? [] : [ruleFor('Read', 'Group', literal(groupId), 'to keep its offsets')]),
  ];
}

export function writerRules(topics: readonly NamePattern[], transactionalIdPrefix?: string): AccessRule[] {
  const ids = transactionalIdPrefix === undefined ? [] : [startingWith(transactionalIdPrefix)];
  return [
    ...topics.map((topic) => ruleFor('Write', 'Topic', topic, 'to append records')),
    ...ids.map((names) => ruleFor('Write', 'TransactionalId', names, 'to write in transactions')),
  ];
}

/** An operation, and the one that Kafka lets it imply. */
export function withImplied(operation: Operation): Operation[] {
  if (operation === 'AlterConfigs') return [operation, 'DescribeConfigs'];
  return ['Read', 'Write', 'Delete', 'Alter'].includes(operation) ? [operation, 'Describe'] : [operation];
}

/** Whether every name that `inner` matches is matched by `outer`. */
export function covers(outer: NamePattern, inner: NamePattern): boolean {
  if (outer.pattern === 'Literal') return inner.pattern === 'Literal' && inner.name === outer.name;
  return inner.name.startsWith(outer.name);
}

/** The name as IAM and Ranger write it, with `*` for any ending. */
export function withWildcard({ pattern, name }: NamePattern): string {
  return pattern === 'Literal' ? name : `${name}*`;
}

/** The reverse of `withWildcard`, for topics, whose names hold no `*`. */
export function patternOf(topic: string): NamePattern {
  if (topic === '*') return ALL;
  return topic.endsWith('*') ? startingWith(topic.slice(0, -1)) : literal(topic);
}

/** The name and pattern of a rule's ACL. Kafka takes the literal name `*` for all names. */
export function aclPatternOf({ resource, pattern, name }: AccessRule): NamePattern {
  return pattern === 'All' ? literal(resource === 'Cluster' ? CLUSTER_NAME : '*') : { pattern, name };
}

/** The words from which the id of a rule's own resource is made. Those of deployed resources leave out the usual pattern. */
export function idWordsOf({ operation, resource, pattern, name }: AccessRule): [string, string] {
  const isUsual = pattern === (resource === 'TransactionalId' ? 'Prefixed' : 'Literal');
  return [`${operation}${resource}${isUsual ? '' : pattern}`, name];
}

/** The form in which templates store a rule: `Read Topic Literal orders`, `Describe Group All` or `Alter Cluster`. */
export function formatRule({ operation, resource, pattern, name }: AccessRule): string {
  if (resource === 'Cluster') return `${operation} Cluster`;
  return `${operation} ${resource} ${pattern}${pattern === 'All' ? '' : ` ${name}`}`;
}

/** Checks nothing, so the operation is undefined if the text is no rule. */
export function wordsOfRule(text: string): AccessRule {
  const [, operation, resource = 'Cluster', pattern = 'All', name = ''] =
    /^(\w+) (?:Cluster|(Topic|Group|TransactionalId) (?:All|(Literal|Prefixed) (.+)))$/.exec(text) ?? [];
  return { operation, resource, pattern, name } as AccessRule;
}

export function parseRule(text: string): AccessRule {
  const rule = wordsOfRule(text);
  // A name that was a token at synthesis is first seen here, and Kafka reads `*` as every name.
  if (!hasOperation(rule.resource, rule.operation) || rule.name === '*') {
    throw new Error(`'${text}' is not an access rule for one named resource.`);
  }
  return rule;
}

export function hasOperation(resource: ResourceType, operation: string): operation is Operation {
  return (OPERATIONS[resource] as readonly string[]).includes(operation);
}

/** What `KafkaOperation.ALL` stands for. */
export function usualOperations(resource: ResourceType): Operation[] {
  const known: readonly Operation[] = OPERATIONS[resource] ?? [];
  return known.filter((operation) => operation !== 'ClusterAction' && !isNewInKafka4({ operation, resource }));
}

/** A stored rule for another operation, which may be Kafka's `All`. */
export function withOperation(storedRule: string, operation: string): string {
  return storedRule.replace(/^\w+/, operation);
}

/** Whether one of these stored rules is this one, or is the same for all operations. */
export function isHeld(held: ReadonlySet<string>, storedRule: string): boolean {
  return held.has(storedRule) || held.has(withOperation(storedRule, 'All'));
}

/** A stored rule, and the one that it implies. */
export function withImpliedRule(storedRule: string): string[] {
  return withImplied(storedRule.split(' ')[0] as Operation).map((it) => withOperation(storedRule, it));
}

export function isNewInKafka4({ operation, resource }: Pick<AccessRule, 'operation' | 'resource'>): boolean {
  return operation === 'TwoPhaseCommit' || (resource === 'Group' && operation.endsWith('Configs'));
}
