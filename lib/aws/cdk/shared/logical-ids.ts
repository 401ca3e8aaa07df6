import { CfnElement, Stack } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';

// CDK hashes a resource's path anew at each use of its logical id, which comes to a tenth of a synthesis.

const ownersByStack = new WeakMap<Stack, IConstruct[]>();
const kept = new WeakMap<CfnElement, string>();

/** Has `keepLogicalIds()` cover this construct's resources. */
export function mayKeepLogicalIds(owner: IConstruct): void {
  const stack = Stack.of(owner);
  ownersByStack.set(stack, [...(ownersByStack.get(stack) ?? []), owner]);
}

/** Overrides each id with the value that it has anyway. Call it in each synthesis, once the aspects have run. */
export function keepLogicalIds(stack: Stack): void {
  const constructs = (ownersByStack.get(stack) ?? []).flatMap((owner) => owner.node.findAll());
  for (const element of constructs.filter(CfnElement.isCfnElement)) {
    try {
      const derived = element.stack.getLogicalId(element);
      const isOverriddenByUser = element.stack.resolve(element.logicalId) !== (kept.get(element) ?? derived);
      if (isOverriddenByUser) continue;
      element.overrideLogicalId(derived);
      kept.set(element, derived);
    } catch {
      // An export has locked the id. Or the id is invalid, which CDK reports itself.
    }
  }
}
