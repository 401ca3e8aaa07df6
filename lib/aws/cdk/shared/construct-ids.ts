import { Stack, Token } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import { digest, stableName } from '../../../core/naming/stable-name';
import { Place } from '../../rules/iam/statements';

/** A construct's stack name and its ids below that stack: what tells it apart in an account, as logical ids do. */
export function pathOf(construct: IConstruct): string[] {
  const { scopes } = construct.node;
  // A nested stack's name is a token, so its parent's counts.
  const stack = [...scopes].reverse().find((scope) => Stack.isStack(scope) && !Token.isUnresolved(scope.stackName));
  const below = scopes.slice(scopes.indexOf(stack ?? scopes[0]) + 1).map((scope) => scope.node.id);
  return [...(stack ? [(stack as Stack).stackName] : []), ...below.filter((id) => id !== 'Default')];
}

export function placeOf(construct: IConstruct): Place {
  const { partition, region, account } = Stack.of(construct);
  return { partition, region, account };
}

/** A construct id for what these words name. A token's own text depends on the order of calls, so its value counts. */
export function idFor(scope: IConstruct, [label, ...words]: readonly string[]): string {
  const settled = (word: string): string =>
    Token.isUnresolved(word) ? digest(JSON.stringify(Stack.of(scope).resolve(word))).slice(0, 8) : word;
  return stableName([label, ...words.map(settled)], 64);
}
