import { CfnResource } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { AccessPlan, ClientAccess, planAccess } from '../../../core/access/client-access';
import { refuse } from '../../../core/validation/errors';
import { grantedProperties, KafkaConnection, OWN_ROLE } from '../../rules/clients/connection';
import { Client } from '../../rules/clients/front-end';
import { Firewall } from '../network/firewall';
import { CDK } from './cdk-front-end';
import { Cdk, internalsOf } from './cdk-internals';
import { GrantOptions, IKafkaCluster, KafkaAccess } from './interfaces';

/** One call of `grantRead()`, `grantWrite()` or `grant()`. */
export interface Grant {
  readonly client: Client<Cdk>;
  readonly access: ClientAccess;
  readonly options: GrantOptions;
}

/** A job, which chooses the moment of a grant. */
export interface JobGrantee {
  _grant?(grant: Grant): KafkaAccess;
}

/** Gives a client its identity, its permissions on a cluster and its path there. */
export function grant(
  cluster: IKafkaCluster,
  grantee: iam.IGrantable & JobGrantee,
  plan: AccessPlan,
  options: GrantOptions,
): KafkaAccess {
  const client = clientOf(cluster, grantee);
  const access = planAccess(client.scope, cluster, internalsOf(client.scope, cluster).usedNames, plan);
  return grantee._grant?.({ client, access, options }) ?? give({ client, access, options });
}

export function clientOf(cluster: IKafkaCluster, grantee: iam.IGrantable): Client<Cdk> {
  const role = grantee?.grantPrincipal as iam.IRole | undefined;
  if (!Construct.isConstruct(grantee) || !role?.roleArn) {
    refuse(cluster, 'the grantee has no IAM role', "Pass a role, a Lambda function, or a task definition's taskRole.");
  }
  return { scope: grantee, cluster, role };
}

/** Makes the resources of a grant. A client that brings no firewall gets one for its security groups. */
export function give(grant: Grant): KafkaAccess {
  const { scope, firewall } = grant.client;
  const peer = grant.options.peer ?? scope;
  const client = { ...grant.client, firewall: (peer === scope && firewall) || firewallOf(peer, scope) };
  const connection = KafkaConnection.forGrant(CDK, client, grant.options.authentication, OWN_ROLE);
  startAfter(peer, connection.grant(client, grant.access));
  return accessThrough(connection, grant);
}

export function accessThrough(connection: KafkaConnection<Cdk>, { client, access }: Grant): KafkaAccess {
  return {
    bootstrapBrokers: connection.listener.brokers,
    properties: grantedProperties(CDK, client, access, connection.properties),
    secret: connection.identity.secret,
  };
}

// Only what runs the client waits. Its role and its security group come first, since the grants refer to them.
function startAfter(peer: object, needs: IDependable[]): void {
  const resource = Construct.isConstruct(peer) ? peer.node.defaultChild : undefined;
  if (CfnResource.isCfnResource(resource) && !/::(Role|SecurityGroup)$/.test(resource.cfnResourceType)) {
    resource.node.addDependency(...needs);
  }
}

function firewallOf(peer: Partial<ec2.IConnectable> | Construct, grantee: Construct): Firewall | undefined {
  if (!('connections' in peer)) return undefined;
  let groups: ec2.ISecurityGroup[] = [];
  try {
    groups = peer.connections!.securityGroups;
  } catch {
    // A Lambda function outside a VPC throws.
  }
  if (groups.length === 0) {
    const problem = 'it has no security group from which to reach the brokers';
    refuse(grantee, problem, "Put it in the brokers' VPC. To open no path, grant to its role instead.");
  }
  // The rules go with the peer, which may be in a later stack than its role.
  return new Firewall(Construct.isConstruct(peer) ? peer : grantee, groups);
}
