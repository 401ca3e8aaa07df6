import { RemovalPolicy } from 'aws-cdk-lib';
import { checkOneOf, Owner } from '../../../core/input';

/** Keeps what has been in use, yet lets a failed first deployment clean up after itself. */
export const DEFAULT_REMOVAL = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

export function checkRemoval(owner: Owner, policy: RemovalPolicy): void {
  checkOneOf(owner, 'removalPolicy', policy, [RemovalPolicy.DESTROY, RemovalPolicy.RETAIN, DEFAULT_REMOVAL]);
}
