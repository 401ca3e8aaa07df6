import { Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, DependencyGroup, IDependable } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { refuse } from '../../../core/validation/errors';
import { IDENTITY_LIMITS } from '../../rules/clients/role-policies';
import { MAX_MANAGED_SIZE } from '../../rules/iam/kafka-policies';
import { Statement } from '../../rules/iam/statements';
import { idFor } from '../shared/construct-ids';
import { during } from '../shared/phases';
import { attachPolicy, inlineSizeOf, isInTree, sizeOf } from '../shared/policy';
import { constructOf, isIdentity, kindOf } from '../shared/principals';
import { warn } from '../shared/warn';

/** The statements that have been added to a principal which is no identity. */
const addedTo = treeState('addedStatements', () => new Map<string, IDependable | undefined>());

/** Gives a client's identity a policy with this id. Any other principal takes the statements as it takes CDK's grants. */
export function allowClient(
  scope: Construct,
  id: string,
  principal: iam.IPrincipal,
  statements: Statement[],
): IDependable {
  if (isIdentity(principal)) return childOf(scope, id, () => attachPolicy(scope, id, principal, statements));
  const add = (statement: Statement): IDependable | undefined => {
    const { statementAdded, policyDependable } = principal.addToPrincipalPolicy(new iam.PolicyStatement(statement));
    return statementAdded ? policyDependable : refusePrincipal(scope, principal);
  };
  const added = statements.flatMap((it) => entryOf(addedTo(principal), JSON.stringify(it), () => add(it)) ?? []);
  return new DependencyGroup(...added);
}

/**
 * A policy whose id comes from what it is for. So when that changes, the running client keeps its old permission until the
 * stack's update has succeeded, and still has it if the update is rolled back.
 */
export function attachLastingPolicy(
  scope: Construct,
  purpose: string[],
  principal: iam.IPrincipal,
  statements: Statement[],
): IDependable {
  return allowClient(scope, idFor(scope, purpose), principal, statements);
}

export function refusePrincipal(owner: Construct, principal: unknown): never {
  return refuse(
    owner,
    `the grantee ${principal} can hold no IAM policy`,
    'Pass a function, a role, a user, a group or a policy. For another account call cluster.addPrincipal(), and for a service cluster.addToResourcePolicy().',
  );
}

const sizeCheckOf = treeState('policySizeCheck', () => ({ isPlanned: false }));

/** A user, a group and a policy have far less room than a role. The size is an upper estimate, so this only warns. */
export function checkRoomOf(principal: iam.IPrincipal): void {
  const [owner, kind] = [constructOf(principal), kindOf(principal)];
  if (!owner || kind === 'role' || sizeCheckOf(owner).isPlanned) return;
  sizeCheckOf(owner).isPlanned = true;
  during('check', owner, () => {
    const { document, node } = owner as Partial<iam.Policy> & Construct;
    const size = isIdentity(principal) ? inlineSizeOf(principal, isInTree) : sizeOf(Stack.of(owner).resolve(document));
    const inline = node.defaultChild as iam.CfnPolicy | undefined;
    const holder =
      kind ?? (['user', 'group', 'role'] as const).find((it) => Stack.of(owner).resolve(inline?.[`${it}s`])?.length);
    const limit = holder && !('managedPolicyArn' in owner) ? IDENTITY_LIMITS[holder].inlineSize : MAX_MANAGED_SIZE;
    if (size <= limit) return;
    const message = `Its permissions take up to ${size} characters, and IAM allows ${limit}. Use cluster.topicsWithPrefix(), or spread the grants over several managed policies.`;
    warn(owner, 'policySize', message);
  });
}
