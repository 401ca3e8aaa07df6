import { Annotations, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { Statement } from '../../rules/iam/statements';
import { idFor, pathOf } from './construct-ids';

export function documentOf(statements: readonly Statement[]): iam.PolicyDocument {
  return new iam.PolicyDocument({ statements: statements.map((statement) => new iam.PolicyStatement(statement)) });
}

/** Gives a role rights that live and die with `scope`, so that the role's own stack does not change. */
export function attachPolicy(scope: Construct, id: string, role: iam.IRole, statements: Statement[]): iam.Policy {
  // CDK's default name is unique only within a stack, and a role can get policies from many.
  const policyName = stableName([...pathOf(scope), id], 64);
  const policy = new iam.Policy(scope, id, { policyName, document: documentOf(statements) });
  role.attachInlinePolicy(policy);

  if (!Stack.of(scope).resolve((policy.node.defaultChild as iam.CfnPolicy).roles)?.length) {
    const actions = [...new Set(statements.flatMap((statement) => statement.actions))].join(', ');
    Annotations.of(policy).addWarningV2(
      'secure-kafka:immutableRole',
      `Role ${role.node.path} cannot be changed from here. Its owner has to allow ${actions}.`,
    );
  }
  return policy;
}

/**
 * A policy whose id comes from what it is for. So when that changes, the running client keeps its old right until the
 * stack's update has succeeded, and still has it if the update is rolled back.
 */
export function attachLastingPolicy(
  scope: Construct,
  purpose: string[],
  role: iam.IRole,
  statements: Statement[],
): iam.Policy {
  return childOf(scope, idFor(scope, purpose), (id) => attachPolicy(scope, id, role, statements));
}
