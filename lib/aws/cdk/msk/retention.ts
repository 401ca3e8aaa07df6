import { CfnDeletionPolicy, CfnResource, Stack } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import { during } from '../shared/phases';

/**
 * Retains what a cluster or a job stands on for as long as it is retained itself. Else the deletion of its stack would
 * fail on the subnets and groups that it still uses, or take away its key. A function is called at synthesis.
 */
export function retainWith(owner: IConstruct, foundations: IConstruct[] | (() => IConstruct[])): void {
  const resource = owner.node.defaultChild as CfnResource;
  during('retain', resource, () => {
    const { deletionPolicy, updateReplacePolicy } = resource.cfnOptions;
    if (!isRetained(deletionPolicy)) return;
    const all = Array.isArray(foundations) ? foundations : foundations();
    for (const foundation of all.filter((each) => Stack.of(each) === Stack.of(owner))) {
      const child = foundation.node.defaultChild ?? foundation;
      if (!CfnResource.isCfnResource(child)) continue;
      // Of two owners, the one that also outlives a failed first deployment decides.
      if (deletionPolicy === CfnDeletionPolicy.RETAIN || !isRetained(child.cfnOptions.deletionPolicy)) {
        child.cfnOptions.deletionPolicy = deletionPolicy;
        // A replaced owner stays too, on what it had.
        child.cfnOptions.updateReplacePolicy = updateReplacePolicy;
      }
    }
  });
}

function isRetained(policy?: CfnDeletionPolicy): boolean {
  return policy === CfnDeletionPolicy.RETAIN || policy === CfnDeletionPolicy.RETAIN_EXCEPT_ON_CREATE;
}
