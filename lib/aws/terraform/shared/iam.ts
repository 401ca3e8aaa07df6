import { IamPolicy } from '@cdktf/provider-aws/lib/iam-policy';
import { IamRole } from '@cdktf/provider-aws/lib/iam-role';
import { IamRolePolicy } from '@cdktf/provider-aws/lib/iam-role-policy';
import { IamRolePolicyAttachment } from '@cdktf/provider-aws/lib/iam-role-policy-attachment';
import { Fn, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { idFor, pathOf } from '../../../cdktf-shared/construct-ids';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { KafkaPolicies } from '../../rules/iam/kafka-policies';
import { policySize } from '../../rules/iam/policy-size';
import { policyDocument, Statement } from '../../rules/iam/statements';
import { declare } from './declare';

export interface Role {
  readonly name: string;
  readonly arn: string;
}

export interface Trust {
  readonly principal: Record<string, string>;
  readonly action?: string;
  readonly conditions?: Statement['conditions'];
}

/** What takes up the room for a role's inline policies. */
export interface RoleUsage {
  /** The size of the policies that this library gave the role, apart from those for Kafka's rules. */
  inlineSize: number;
  readonly clients: Map<string, KafkaPolicies>;
}

const usagesOf = treeState('roleUsages', () => new Map<string, RoleUsage>());

export function usageOf(scope: Construct, { name }: Pick<Role, 'name'>): RoleUsage {
  return entryOf(usagesOf(scope.node.root), name, () => ({ inlineSize: 0, clients: new Map() }));
}

export function checkRoleArn(owner: Construct, prop: string, arn: string): void {
  if (!isDeferred(String(arn)) && !/^arn:[\w-]+:iam::\d+:role\/(\S+\/)?[\w+=,.@-]+$/.test(arn)) {
    refuse(owner, `${prop} ${shown(arn)} is not the ARN of a role`, 'Give that, and not its name.');
  }
}

export function existingRole(arn: string): Role {
  return { arn, name: isDeferred(arn) ? Fn.basename(arn) : arn.split('/').at(-1)! };
}

export function createRole(scope: Construct, { principal, action = 'sts:AssumeRole', conditions }: Trust): Role {
  const Statement = [{ Effect: 'Allow', Principal: principal, Action: action, Condition: conditions }];
  const { name, arn } = declare(IamRole, scope, 'Role', {
    // A prefix, since roles are shared by all regions.
    namePrefix: `${stableName(pathOf(scope), 36)}-`,
    assumeRolePolicy: JSON.stringify({ Version: '2012-10-17', Statement }),
  });
  return { name, arn };
}

type Attach = (
  scope: Construct,
  id: string,
  role: Pick<Role, 'name'>,
  statements: Statement[],
  isLasting?: boolean,
) => TerraformResource;

export const attachPolicy: Attach = (scope, id, role, statements, isLasting) => {
  usageOf(scope, role).inlineSize += policySize(statements);
  return declareInlinePolicy(scope, id, role, statements, isLasting);
};

export const declareInlinePolicy: Attach = (scope, id, role, statements, isLasting) => {
  const name = stableName([...pathOf(scope), id], 64);
  const policy = JSON.stringify(policyDocument(statements));
  return declare(IamRolePolicy, scope, id, { name, role: role.name, policy }, { isLasting });
};

/** The policy itself has the id `<id>Policy`. */
export const attachManagedPolicy: Attach = (scope, id, role, statements, isLasting) => {
  const namePrefix = `${stableName([...pathOf(scope), id], 64)}-`;
  const policy = JSON.stringify(policyDocument(statements));
  const { arn } = declare(IamPolicy, scope, `${id}Policy`, { namePrefix, policy }, { isLasting });
  return declare(IamRolePolicyAttachment, scope, id, { role: role.name, policyArn: arn }, { isLasting });
};

/** A policy whose address comes from what it is for, so that a running client keeps the old one until its update. */
export function attachLastingPolicy(
  scope: Construct,
  purpose: string[],
  role: Pick<Role, 'name'>,
  statements: Statement[],
): TerraformResource {
  return childOf(scope, idFor(scope, purpose), (id) => attachPolicy(scope, id, role, statements, true));
}
