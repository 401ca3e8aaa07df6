import {
  DefaultTokenResolver,
  dependable,
  ITerraformDependable,
  StringConcat,
  TerraformResource,
  TerraformStack,
  Token,
  Tokenization,
} from 'cdktf';
import { IConstruct } from 'constructs';
import { digest, sortedEntries, stableName } from '../core/stable-name';

const dependencies = new WeakMap<TerraformResource, Map<string, string>>();

/** A construct's stack and its ids below that stack, from which default names are made. */
export function pathOf(construct: IConstruct): string[] {
  const { scopes } = construct.node;
  return scopes.slice(scopes.indexOf(TerraformStack.of(construct))).map((scope) => scope.node.id);
}

/** Has a resource created after others and destroyed before them, in whichever stack they are. */
export function dependOn(resource: TerraformResource, needs: readonly (ITerraformDependable | undefined)[]): void {
  const known = dependencies.get(resource) ?? new Map<string, string>();
  const ours = new Set(known.values());
  const stack = TerraformStack.of(resource);
  for (const need of needs) {
    if (!need) continue;
    const element = need as Partial<IConstruct>;
    const home = element.node ? TerraformStack.of(element as IConstruct) : stack;
    if (home === stack) known.set(element.node?.path ?? need.fqn, dependable(need));
    else stack.addDependency(home);
  }
  if (known.size === 0) return;
  dependencies.set(resource, known);
  // Sorted, so that the order of calls does not show.
  const others = (resource.dependsOn ?? []).filter((each) => !ours.has(each));
  resource.dependsOn = [...others, ...sortedEntries(known).map(([, reference]) => reference)];
}

/** A construct id for what these words name. A token's own text depends on the order of calls, so its value counts. */
export function idFor(scope: IConstruct, [label, ...words]: readonly string[]): string {
  const settled = (word: string): string =>
    Token.isUnresolved(word) ? digest(String(resolveIn(scope, word))).slice(0, 8) : word;
  return stableName([label, ...words.map(settled)], 64);
}

/** A value with Terraform's expressions in place of its tokens. */
export function resolveIn(scope: IConstruct, value: unknown): unknown {
  const resolver = new DefaultTokenResolver(new StringConcat());
  return Tokenization.resolve(value, { scope: TerraformStack.of(scope), resolver, preparing: true });
}
