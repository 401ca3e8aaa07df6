import { CfnResource } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, Dependable, IDependable } from 'constructs';
import { AccessPlan, ClientAccess, planAccess } from '../../../core/access/client-access';
import { refuse } from '../../../core/validation/errors';
import { grantedProperties, KafkaConnection, OWN_ROLE } from '../../rules/clients/connection';
import { Client } from '../../rules/clients/front-end';
import { Firewall } from '../network/firewall';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { constructOf, principalOf } from '../shared/principals';
import { CDK } from './cdk-front-end';
import { Cdk, internalsOf } from './cdk-internals';
import { checkRoomOf, refusePrincipal } from './client-policies';
import { dependencyOn, noteNeeds } from './grant-dependency';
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
  const result = grantee._grant?.({ client, access, options }) ?? give({ client, access, options });
  const dependable = dependencyOn(client, access);
  Dependable.implement(result, Dependable.of(dependable));
  return Object.assign(result, { dependable });
}

export function clientOf(cluster: IKafkaCluster, grantee: iam.IGrantable): Client<Cdk> {
  const role = principalOf(grantee);
  if (!role) {
    refuse(cluster, 'the grantee has no IAM role', "Pass a role, a Lambda function, or a task definition's taskRole.");
  }
  const scope = Construct.isConstruct(grantee) ? grantee : (constructOf(role) ?? refusePrincipal(cluster, role));
  checkRoomOf(role);
  return { scope, cluster, role };
}

/** Makes the resources of a grant. A client that brings no firewall gets one for its security groups. */
export function give(grant: Grant): KafkaAccess {
  const { scope, firewall } = grant.client;
  const peer = grant.options.peer ?? scope;
  const client = { ...grant.client, firewall: (peer === scope && firewall) || firewallOf(peer, scope) };
  const connection = KafkaConnection.forGrant(CDK, client, grant.options.authentication, OWN_ROLE);
  const needs = connection.grant(client, grant.access);
  startAfter(peer, needs);
  noteNeeds(client, grant.access, [...needs, VpcEndpoints.beside(client.cluster, connection.services)]);
  return accessThrough(connection, grant);
}

export function accessThrough(connection: KafkaConnection<Cdk>, { client, access }: Grant): KafkaAccess {
  return {
    bootstrapBrokers: connection.listener.brokers,
    properties: grantedProperties(CDK, client, access, connection.properties),
    secret: connection.identity.secret,
  };
}

// Only what runs the client waits. Its identity and its security group come first, since the grants refer to them.
function startAfter(peer: object, needs: IDependable[]): void {
  const resource = Construct.isConstruct(peer) ? peer.node.defaultChild : undefined;
  if (CfnResource.isCfnResource(resource) && !/::IAM::|::SecurityGroup$/.test(resource.cfnResourceType)) {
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
