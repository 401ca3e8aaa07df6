import { IamRole } from '@cdktf/provider-aws/lib/iam-role';
import { IamRolePolicy } from '@cdktf/provider-aws/lib/iam-role-policy';
import { Construct } from 'constructs';
import { idFor, pathOf } from '../../../cdktf-shared/construct-ids';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { Statement } from '../../rules/iam/statements';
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

const documentOf = (Statement: object[]): string => JSON.stringify({ Version: '2012-10-17', Statement });

export function createRole(scope: Construct, { principal, action = 'sts:AssumeRole', conditions }: Trust): Role {
  return declare(IamRole, scope, 'Role', {
    // A prefix, since roles are shared by all regions.
    namePrefix: `${stableName(pathOf(scope), 36)}-`,
    assumeRolePolicy: documentOf([{ Effect: 'Allow', Principal: principal, Action: action, Condition: conditions }]),
  });
}

export function attachPolicy(
  scope: Construct,
  id: string,
  role: Pick<Role, 'name'>,
  statements: Statement[],
  isLasting?: boolean,
): IamRolePolicy {
  const policy = documentOf(
    statements.map(({ actions, resources, conditions }) => ({
      Effect: 'Allow',
      Action: actions,
      Resource: resources,
      Condition: conditions,
    })),
  );
  return declare(
    IamRolePolicy,
    scope,
    id,
    { name: stableName([...pathOf(scope), id], 64), role: role.name, policy },
    { isLasting },
  );
}

/** A policy whose address comes from what it is for, so that a running client keeps the old one until its update. */
export function attachLastingPolicy(
  scope: Construct,
  purpose: string[],
  role: Pick<Role, 'name'>,
  statements: Statement[],
): IamRolePolicy {
  return childOf(scope, idFor(scope, purpose), (id) => attachPolicy(scope, id, role, statements, true));
}
