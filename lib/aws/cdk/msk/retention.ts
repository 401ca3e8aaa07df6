import { AspectPriority, Aspects, CfnDeletionPolicy, CfnResource, Stack } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';

/**
 * Retains what a cluster stands on for as long as the cluster itself is retained. Else the deletion of its stack would
 * fail on the subnets and groups that the brokers still use, or take away their key.
 */
export function retainWith(cluster: IConstruct, foundations: IConstruct[]): void {
  const resource = cluster.node.defaultChild as CfnResource;
  const visit = (node: IConstruct): void => {
    const { deletionPolicy, updateReplacePolicy } = resource.cfnOptions;
    if (node !== resource || !isRetained(deletionPolicy)) return;
    for (const foundation of foundations.filter((each) => Stack.of(each) === Stack.of(cluster))) {
      const child = foundation.node.defaultChild;
      if (CfnResource.isCfnResource(child) && !isRetained(child.cfnOptions.deletionPolicy)) {
        child.cfnOptions.deletionPolicy = deletionPolicy;
        // A replaced cluster stays too, on what it had.
        child.cfnOptions.updateReplacePolicy = updateReplacePolicy;
      }
    }
  };
  // Last, since other aspects set removal policies.
  Aspects.of(resource).add({ visit }, { priority: AspectPriority.READONLY });
}

function isRetained(policy?: CfnDeletionPolicy): boolean {
  return policy === CfnDeletionPolicy.RETAIN || policy === CfnDeletionPolicy.RETAIN_EXCEPT_ON_CREATE;
}
