import { RemovalPolicy } from 'aws-cdk-lib';
import { Owner } from '../../../core/validation/errors';
import { checkOneOf } from '../../../core/validation/values';

/** Keeps what has been in use, yet lets a failed first deployment clean up after itself. */
export const DEFAULT_REMOVAL = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

export function checkRemoval(owner: Owner, policy: RemovalPolicy): void {
  checkOneOf(owner, 'removalPolicy', policy, [RemovalPolicy.DESTROY, RemovalPolicy.RETAIN, DEFAULT_REMOVAL]);
}
