/** One thing that a client may do. Each back end renders it in its own terms. */
export interface AccessRule {
  /** Kafka lets either imply Describe. */
  readonly operation: 'Read' | 'Write';
  readonly resource: 'Topic' | 'Group' | 'TransactionalId';
  readonly pattern: 'Literal' | 'Prefixed';
  readonly name: string;
}

export function readerRules(topic: string, groupId?: string): AccessRule[] {
  const rules: AccessRule[] = [{ operation: 'Read', resource: 'Topic', pattern: 'Literal', name: topic }];
  if (groupId !== undefined) rules.push({ operation: 'Read', resource: 'Group', pattern: 'Literal', name: groupId });
  return rules;
}

export function writerRules(topic: string, transactionalIdPrefix?: string): AccessRule[] {
  const rules: AccessRule[] = [{ operation: 'Write', resource: 'Topic', pattern: 'Literal', name: topic }];
  if (transactionalIdPrefix !== undefined) {
    rules.push({ operation: 'Write', resource: 'TransactionalId', pattern: 'Prefixed', name: transactionalIdPrefix });
  }
  return rules;
}

/** The form in which templates store a rule, such as `Read Topic Literal orders`. */
export function formatRule(rule: AccessRule): string {
  return `${rule.operation} ${rule.resource} ${rule.pattern} ${rule.name}`;
}

export function parseRule(text: string): AccessRule {
  const match = /^(Read|Write) (Topic|Group|TransactionalId) (Literal|Prefixed) (.+)$/.exec(text);
  // A name that was a token at synthesis is first seen here, and Kafka reads `*` as every name.
  if (!match || match[4] === '*') throw new Error(`'${text}' is not an access rule for one named resource.`);
  const [, operation, resource, pattern, name] = match;
  return { operation, resource, pattern, name } as AccessRule;
}
