import { Fn } from 'cdktf';
import { Construct } from 'constructs';
import { PodAccount, PodRole } from '../../../cdktf-shared/cdktf-internals';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { childOf } from '../../../core/naming/child-constructs';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { roleIdentity } from '../../rules/clients/identity';
import { Firewall } from '../network/firewall';
import { checkId } from '../network/vpc';
import { createRole, Role } from '../shared/iam';
import { openPorts, TERRAFORM } from './terraform-front-end';
import { listenerOf } from './terraform-internals';

/** Authenticates a job on Kubernetes as the role of its service account. */
export function assumeRole(cluster: IKafkaCluster, connection: Construct, account: PodAccount): PodRole {
  const { job, roleName, securityGroupId } = account;
  const own = roleName === undefined ? childOf(job, 'Iam', (id) => new AccountRole(job, id, account)).role : undefined;
  const client = { scope: job, cluster, role: own ?? { name: roleName! } };
  const { properties, needs, allow } = roleIdentity(TERRAFORM, { ...client, connection }, account);
  if (securityGroupId !== undefined) checkId(job, 'sg', securityGroupId);
  const firewall = securityGroupId === undefined ? undefined : Firewall.shared(job, securityGroupId);
  const path = openPorts({ ...client, firewall }, [listenerOf(job, cluster, 'iam').port]);
  return {
    properties,
    annotations: own ? { 'eks.amazonaws.com/role-arn': own.arn } : {},
    allow: (rules) => [...needs, ...allow(rules), ...path],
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
