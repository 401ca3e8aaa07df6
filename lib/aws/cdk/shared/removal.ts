import { CfnDeletionPolicy, CfnResource, ICfnResourceOptions, RemovalPolicy } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import { Owner } from '../../../core/validation/errors';
import { checkOneOf } from '../../../core/validation/values';
import { during } from './phases';
import { warn } from './warn';

/** Keeps what has been in use, yet lets a failed first deployment clean up after itself. */
export const DEFAULT_REMOVAL = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

export function checkRemoval(owner: Owner, policy: RemovalPolicy): void {
  const choices = [RemovalPolicy.DESTROY, RemovalPolicy.RETAIN, DEFAULT_REMOVAL];
  checkOneOf(owner, 'removalPolicy', policy, choices, 'the deletion policies');
}

const REVOKING_TYPES = "['Custom::MskScramUser', 'Custom::MskAcls', 'Custom::FlinkRun']";

/** Calls back when every aspect that sets removal policies, such as `RemovalPolicies`, has done so. */
export function afterRemovalPolicies(construct: IConstruct, settle: (options: ICfnResourceOptions) => void): void {
  const resource = CfnResource.isCfnResource(construct) ? construct : (construct.node.defaultChild as CfnResource);
  during('retain', resource, () => void settle(resource.cfnOptions));
}

/**
 * For a custom resource whose deletion is what revokes or stops something. `chosen` gives the policy that the user has set
 * for this very construct, if any. One that was set for a whole scope is told of, with its `consequence`.
 */
export function guardRevocation(
  construct: IConstruct,
  consequence: string,
  chosen: () => CfnDeletionPolicy | undefined = () => undefined,
): void {
  afterRemovalPolicies(construct, (options) => {
    // A superseded one is never wanted.
    options.updateReplacePolicy = CfnDeletionPolicy.DELETE;
    options.deletionPolicy = chosen() ?? options.deletionPolicy;
    if (chosen() || options.deletionPolicy === CfnDeletionPolicy.DELETE) return;
    const message = `This resource is retained, so ${consequence}. Give RemovalPolicies the excludeResourceTypes ${REVOKING_TYPES}.`;
    warn(construct, 'retainedAccess', message);
  });
}
