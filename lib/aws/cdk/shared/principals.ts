import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { IdentityKind } from '../../rules/clients/role-policies';

/** Undefined for a principal to which no policy can be attached, such as a policy or a service. */
export function kindOf(principal: iam.IPrincipal): IdentityKind | undefined {
  return (['role', 'user', 'group'] as const).find((kind) => `${kind}Arn` in principal);
}

export function isIdentity(principal: iam.IPrincipal): principal is iam.IIdentity {
  return kindOf(principal) !== undefined;
}

/** The principal that takes a grantee's statements. One with conditions hands them on, and CDK does not say to which. */
export function principalOf(grantee: iam.IGrantable): iam.IPrincipal | undefined {
  const principal = grantee?.grantPrincipal as (iam.IPrincipal & { wrapped?: iam.IPrincipal }) | undefined;
  return principal?.wrapped ? principalOf(principal.wrapped) : principal;
}

/** The identity or the policy that a principal stands for. CDK has no public way from a policy's principal to it. */
export function constructOf(principal: iam.IPrincipal): Construct | undefined {
  const { _policy, _managedPolicy } = principal as { _policy?: unknown; _managedPolicy?: unknown };
  return [principal, _policy, _managedPolicy].find(Construct.isConstruct);
}

export function describePrincipal(principal: iam.IPrincipal): string {
  return `${kindOf(principal) ?? 'whoever has'} ${constructOf(principal)?.node.path ?? principal}`;
}
