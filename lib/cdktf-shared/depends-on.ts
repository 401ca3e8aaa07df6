import { dependable, ITerraformDependable, TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { sortedEntries } from '../core/ordering/sorted-entries';

const dependencies = new WeakMap<TerraformResource, Map<string, string>>();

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
