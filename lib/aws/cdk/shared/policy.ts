import { Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { stableName } from '../../../core/naming/stable-name';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { documentSize, UNKNOWN } from '../../rules/iam/policy-size';
import { Statement } from '../../rules/iam/statements';
import { acknowledgeWildcards } from './cdk-nag';
import { pathOf } from './construct-ids';
import { kindOf } from './principals';
import { warn } from './warn';

export function documentOf(statements: readonly Statement[]): iam.PolicyDocument {
  return new iam.PolicyDocument({ statements: statements.map((statement) => new iam.PolicyStatement(statement)) });
}

const attachedTo = treeState('attachedPolicies', (): iam.Policy[] => []);

const namesIn = treeState('inlinePolicyNames', () => new Map<string, iam.Policy>());

const reservedOn = treeState('reservedPolicies', (): iam.CfnRolePolicy[] => []);

/** Keeps room among a role's inline policies for one that is not an `iam.Policy`. */
export function reserveInline(role: iam.IRole, policy: iam.CfnRolePolicy): void {
  reservedOn(role).push(policy);
}

/** Gives a role, user or group permissions that live and die with `scope`, so that its own stack does not change. */
export function attachPolicy(scope: Construct, id: string, role: iam.IIdentity, statements: Statement[]): iam.Policy {
  // CDK's default name is unique only within a stack, and a role can get policies from many.
  const policyName = stableName([...pathOf(scope), id], 64);
  const policy = new iam.Policy(scope, id, { policyName, document: documentOf(statements) });
  role.attachInlinePolicy(policy);
  acknowledgeWildcards(policy, statements);
  attachedTo(role).push(policy);
  warnIfNameIsTaken(policy, policyName, role);

  if (!iam.Role.isRole(role) && !isAttached(policy)) {
    const actions = [...new Set(statements.flatMap((statement) => statement.actions))].join(', ');
    warn(
      policy,
      'immutableRole',
      `Role ${role.node.path} cannot be changed from here. Its owner has to allow ${actions}.`,
    );
  }
  return policy;
}

// IAM is the same in every region, and stacks in two regions can have one name.
function warnIfNameIsTaken(policy: iam.Policy, policyName: string, identity: iam.IIdentity): void {
  const { roleName, userName, groupName } = identity as Partial<iam.IRole & iam.IUser & iam.IGroup>;
  const key = JSON.stringify([policy.env.account, roleName, userName, groupName, policyName]);
  const first = entryOf(namesIn(policy.node.root), key, () => policy);
  if (first.stack === policy.stack || !isAttached(policy)) return;
  const message = `${first.node.path} has the same name and the same holder, so each overwrites the other. Give one stack's import of ${identity.node.path} another construct id.`;
  warn(policy, 'samePolicyName', message);
}

export function attachManagedPolicy(
  scope: Construct,
  id: string,
  role: iam.IIdentity,
  statements: Statement[],
): Construct {
  const policy = new iam.ManagedPolicy(scope, id, { [`${kindOf(role)}s`]: [role], document: documentOf(statements) });
  acknowledgeWildcards(policy, statements);
  return policy;
}

export function isAttached(policy: iam.Policy): boolean {
  const { roles, users, groups } = policy.node.defaultChild as iam.CfnPolicy;
  return [roles, users, groups].some((names) => Stack.of(policy).resolve(names)?.length > 0);
}

/** A policy leaves the tree when its rules move to a managed one. */
export function isInTree({ node }: iam.Policy): boolean {
  return !!node.scope!.node.tryFindChild(node.id);
}

/** The characters in a role's own inline policies, and in those that this library gave it and that `counts`. */
export function inlineSizeOf(role: iam.IIdentity, counts: (policy: iam.Policy) => boolean): number {
  const own = role.node.findAll().filter((child) => child instanceof iam.Policy);
  const policies = [...new Set([...own, ...attachedTo(role)])].filter(counts);
  const embedded = Stack.of(role).resolve((role.node.defaultChild as iam.CfnRole | undefined)?.policies) ?? [];
  const documents = [
    ...policies.map((policy) => Stack.of(policy).resolve(policy.document) ?? {}),
    ...reservedOn(role).map(({ stack, policyDocument }) => stack.resolve(policyDocument)),
    ...embedded.map(({ policyDocument }: iam.CfnRole.PolicyProperty) => policyDocument),
  ];
  return documents.reduce((sum, document) => sum + sizeOf(document), 0);
}

/** The characters in a resolved policy document, once it is deployed. */
export function sizeOf(document: object = {}): number {
  return documentSize(JSON.parse(JSON.stringify(document, asText)));
}

function asText(_key: string, value: Record<string, unknown>): unknown {
  const [name] = typeof value === 'object' && value ? Object.keys(value) : [];
  if (name !== 'Fn::Join') return /^(Ref$|Fn::)/.test(name) ? UNKNOWN : value;
  const [separator, parts] = value[name] as [string, unknown];
  return Array.isArray(parts) ? parts.map((part) => asText('', part)).join(separator) : UNKNOWN;
}
