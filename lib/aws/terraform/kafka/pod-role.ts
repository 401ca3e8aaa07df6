import { Fn } from 'cdktf';
import { Construct } from 'constructs';
import { isDeferred, refuse, shown } from '../../../core/input';
import { childOf } from '../../../core/tree';
import { IKafkaCluster, PodAccount, PodRole } from '../../../terraform/kafka';
import { Firewall } from '../network/firewall';
import { checkId } from '../network/vpc';
import { createRole, Role } from '../shared/iam';
import { openPath } from './link';
import { withRole } from './sign-in';

/** Signs a job on Kubernetes in with the role of its service account. */
export function signInAsRole(cluster: IKafkaCluster, link: Construct, account: PodAccount): PodRole {
  const { job, roleName, securityGroupId } = account;
  const own = roleName === undefined ? childOf(job, 'Iam', (id) => new AccountRole(job, id, account)).role : undefined;
  const { properties, allow } = withRole({ job, link, cluster, role: own ?? { name: roleName! } });
  if (securityGroupId !== undefined) checkId(job, 'sg', securityGroupId);
  const path = openPath(
    job,
    cluster,
    securityGroupId === undefined ? undefined : Firewall.shared(job, securityGroupId),
    'iam',
  );
  return {
    properties,
    annotations: own ? { 'eks.amazonaws.com/role-arn': own.arn } : {},
    allow: (rules) => [...allow(rules), ...path],
  };
}

class AccountRole extends Construct {
  public readonly role: Role;

  constructor(job: Construct, id: string, { oidcProviderArn: arn = '', namespace, serviceAccountName }: PodAccount) {
    super(job, id);
    const issuer = isDeferred(arn)
      ? Fn.element(Fn.split(':oidc-provider/', arn), 1)
      : (/:oidc-provider\/(.+)$/.exec(arn)?.[1] ??
        refuse(
          job,
          `oidcProviderArn ${shown(arn)} is not the ARN of an OIDC provider`,
          "Give that of the EKS cluster's.",
        ));
    const claims = {
      [`${issuer}:sub`]: `system:serviceaccount:${namespace}:${serviceAccountName}`,
      [`${issuer}:aud`]: 'sts.amazonaws.com',
    };
    this.role = createRole(this, {
      principal: { Federated: arn },
      action: 'sts:AssumeRoleWithWebIdentity',
      conditions: { StringEquals: claims },
    });
  }
}
