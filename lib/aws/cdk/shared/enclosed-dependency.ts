import { CfnResource, Stage } from 'aws-cdk-lib';
import { Construct, IConstruct, IDependable } from 'constructs';
import { treeState } from '../../../core/synthesis/tree-state';
import { lateDependency, rootsOf } from './late-dependency';
import { during } from './phases';
import { prerequisitesOf, resourcesBelow } from './prerequisites';

interface Split {
  /** What single resources wait for, in place of the constructs that hold them. */
  readonly needs: Set<IDependable>;
  /** Whether a resource can wait for those. It is worked out on first use, when the stage is complete. */
  canWait?: (resource: CfnResource) => boolean;
}

const splitIn = treeState('splitDependencies', (): Split => ({ needs: new Set() }));

/**
 * A dependency on `needs` that even a construct which encloses some of them can have. CDK has every resource below a
 * construct wait, so a function's role would wait for its own policy. Here, only those resources wait that can.
 */
export function enclosableDependency(owner: IConstruct, needs: IDependable): IDependable {
  const stage = Stage.of(owner) ?? owner.node.root;
  let roots = (): IConstruct[] => rootsOf(needs);
  during('retain', owner, () => {
    // A dependency is not told who has it. So for a moment it stands for an empty construct, which is looked for.
    const [usual, marker] = [roots, new Construct(undefined as never, '')];
    roots = () => [marker];
    const split = splitIn(stage);
    split.canWait = () => false;
    const isDependent = ({ node }: IConstruct): boolean => node.dependencies.includes(marker);
    const isEnclosed = [...new Set(rootsOf(needs).flatMap(({ node }) => node.scopes))].some(isDependent);
    const dependents = isEnclosed ? stage.node.findAll().filter(isDependent) : [];
    split.canWait = undefined;
    roots = isEnclosed ? () => [] : usual;
    for (const resource of dependents.flatMap(resourcesBelow)) {
      split.needs.add(needs);
      resource.node.addDependency(lateDependency(() => (canWait(split, resource) ? rootsOf(needs) : [])));
    }
  });
  return lateDependency(() => roots());
}

function canWait(split: Split, resource: CfnResource): boolean {
  if (!split.canWait) {
    // The search reads these very dependencies, and has to find none.
    split.canWait = () => false;
    const earlier = prerequisitesOf([...split.needs].flatMap(rootsOf));
    split.canWait = (each) => !earlier.has(each);
  }
  return split.canWait(resource);
}
