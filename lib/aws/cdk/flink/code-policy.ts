import { Lazy, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { digest, stableName } from '../../../core/naming/stable-name';
import { MAX_INLINE_SIZE } from '../../rules/clients/role-policies';
import { Statement } from '../../rules/iam/statements';
import { pathOf } from '../shared/construct-ids';
import { documentOf, inlineSizeOf, isAttached, isInTree, reserveInline } from '../shared/policy';
import { ifThereIsRoom, ROOM } from '../shared/room';

/**
 * Lets the job's role read its code until the update that replaces the code is settled, since Managed Flink may roll that
 * update back by itself. The policy's name comes from the code, so CloudFormation deletes the old one only in its clean-up.
 */
export function keepCodeReadable(job: Construct, role: iam.IRole, statements: Statement[]): void {
  const own = job.node.tryFindChild('Policy') as iam.Policy | undefined;
  // Under Role.customizeRoles(), or for a role that cannot be changed, its owner gives the permissions.
  if (own ? !own.node.defaultChild || !isAttached(own) : !role.node.defaultChild) return;
  const produce = (): string =>
    `${stableName(pathOf(job), 64)}-Code-${digest(JSON.stringify(Stack.of(job).resolve(statements))).slice(0, 16)}`;
  const policy = new iam.CfnRolePolicy(job, 'CodePolicy', {
    roleName: role.roleName,
    policyName: Lazy.uncachedString({ produce }),
    policyDocument: documentOf(statements),
  });
  // During an update there are two.
  [1, 2].forEach(() => reserveInline(role, policy));
  // A role that several jobs share may have had just enough room without these.
  const fits = (): boolean => inlineSizeOf(role, isInTree) <= MAX_INLINE_SIZE;
  ifThereIsRoom(policy, { limit: ROOM.forHelpers, fits });
}
