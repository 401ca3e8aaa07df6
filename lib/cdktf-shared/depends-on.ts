import { dependable, ITerraformDependable, TerraformDataSource, TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { sortedEntries } from '../core/ordering/sorted-entries';
import { entryOf, treeState } from '../core/synthesis/tree-state';

type Dependent = TerraformResource | TerraformDataSource;

/** Resources to depend on, which may change until synthesis. */
export class DependencyGroup {
  public readonly dependents = new Set<Dependent>();
  private resources: readonly TerraformResource[] = [];

  public get members(): readonly TerraformResource[] {
    return this.resources;
  }

  public set members(resources: readonly TerraformResource[]) {
    this.resources = resources;
    for (const dependent of this.dependents) dependOn(dependent, []);
  }
}

export type Need = ITerraformDependable | DependencyGroup | undefined;

interface Dependencies {
  readonly needs: Set<Need>;
  /** The entry of `depends_on` for each resource that has ever been among the needs, and the key by which it is sorted. */
  readonly entries: Map<ITerraformDependable, [key: string, reference: string] | undefined>;
  forerunner?: Dependent;
}

const dependenciesOf = treeState('dependencies', (): Dependencies => ({ needs: new Set(), entries: new Map() }));
const checksIn = treeState('readinessChecks', () => new Map<ITerraformDependable, ITerraformDependable>());

/** Has whatever depends on a resource from now on wait for a check of it too. */
export function isReadyAfter(resource: TerraformResource, check: ITerraformDependable): void {
  checksIn(resource.node.root).set(resource, check);
}

/** Has a step wait for all that a resource waits for, now or later, and the resource for the step. */
export function runJustBefore(step: TerraformResource, resource: TerraformResource): void {
  dependOn(step, [...dependenciesOf(resource).needs]);
  dependOn(resource, [step]);
  dependenciesOf(resource).forerunner = step;
}

/** Has a resource created after others and destroyed before them, in whichever stack they are. */
export function dependOn(resource: Dependent, added: readonly Need[]): void {
  const { needs, entries, forerunner } = dependenciesOf(resource);
  added.forEach((need) => needs.add(need));
  if (forerunner) dependOn(forerunner, added);
  const checks = checksIn(resource.node.root);
  const members = [...needs].flatMap((each) => membersOf(each, resource));
  const theirChecks = members.flatMap((each) => checks.get(each) ?? []).filter((check) => check !== resource);
  const current = [...members, ...theirChecks].map((need) => entryOf(entries, need, () => entryFor(resource, need)));
  // Sorted, so that the order of calls does not show.
  const sorted = sortedEntries(new Map(current.filter((entry) => entry !== undefined)));
  if (sorted.length === 0) return;
  const written = new Set([...entries.values()].map((entry) => entry?.[1]));
  const others = (resource.dependsOn ?? []).filter((each) => !written.has(each));
  resource.dependsOn = [...others, ...sorted.map(([, reference]) => reference)];
}

/** A resource of another stack gets no entry. The one stack depends on the other instead. */
function entryFor(resource: Dependent, need: ITerraformDependable): [string, string] | undefined {
  const { node } = need as Partial<IConstruct>;
  const stack = TerraformStack.of(resource);
  const home = node ? TerraformStack.of(need as unknown as IConstruct) : stack;
  return home === stack ? [node?.path ?? need.fqn, dependable(need)] : void stack.addDependency(home);
}

function membersOf(need: Need, dependent: Dependent): readonly ITerraformDependable[] {
  if (!need || !('dependents' in need)) return need ? [need] : [];
  need.dependents.add(dependent);
  return need.members;
}
