import { ITerraformDependable } from 'cdktf';
import { dependOn } from '../../../cdktf-shared/depends-on';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { TerraformData } from '../../../cdktf-shared/terraform-data';
import { AccessPlan, planAccess } from '../../../core/access/client-access';
import { ReadOptions, WriteOptions } from '../../../core/access/client-options';
import { childOf } from '../../../core/naming/child-constructs';
import { grantedProperties, KafkaConnection, OWN_ROLE } from '../../rules/clients/connection';
import { Firewall } from '../network/firewall';
import { handedOut } from '../shared/handed-out';
import { KafkaAuthentication } from './authentication';
import { checkIsClient, KafkaClient } from './client';
import { SecretReference } from './provided-value';
import { TERRAFORM } from './terraform-front-end';
import { internalsOf } from './terraform-internals';

/** How a grantee connects and authenticates to a cluster. */
export interface GrantOptions {
  /**
   * How the grantee authenticates. All of a grantee's grants on one cluster have to use the same authentication.
   *
   * @default - the authentication that the grantee already uses on this cluster, otherwise KafkaAuthentication.iam()
   */
  readonly authentication?: KafkaAuthentication;
}

/** How a grantee reads a topic. */
export interface GrantReadOptions extends GrantOptions, ReadOptions {}

/** How a grantee writes a topic. */
export interface GrantWriteOptions extends GrantOptions, WriteOptions {}

/** What a client needs to use its grant. */
export interface KafkaAccess {
  /** The bootstrap brokers for the client's authentication method. */
  readonly bootstrapBrokers: string;

  /**
   * The properties for Kafka's Java client, Streams or Connect. Config provider tokens stand in for secrets. The values
   * are escaped for Terraform, so you can pass them to any resource unchanged.
   */
  readonly properties: Record<string, string>;

  /**
   * The secret that the client authenticates with. The client has permission to read it.
   *
   * @default - no secret with IAM authentication
   */
  readonly secret?: SecretReference;

  /**
   * Pass this to the `dependsOn` of the resource that runs the client. It covers all the client's grants on the
   * cluster, including grants made later.
   */
  readonly dependsOn: ITerraformDependable[];
}

/** Gives a client its identity, its permissions on a cluster and its path there. */
export function grant(
  cluster: IKafkaCluster,
  grantee: KafkaClient,
  plan: AccessPlan,
  options: GrantOptions,
): KafkaAccess {
  checkIsClient(cluster, grantee);
  const access = planAccess(grantee, cluster, internalsOf(grantee, cluster).usedNames, plan);
  const { roleName: name, securityGroupId } = grantee;
  const firewall = securityGroupId === undefined ? undefined : Firewall.shared(grantee, securityGroupId);
  const client = { scope: grantee, cluster, role: { name }, firewall };
  const connection = KafkaConnection.forGrant(TERRAFORM, client, options.authentication, OWN_ROLE);
  const needs = connection.grant(client, access);

  // A resource reads its `dependsOn` at once, and which policies and topics there are is settled only at synthesis.
  const granted = childOf(connection.scope, 'Granted', (id) => new TerraformData(connection.scope, id));
  dependOn(granted, needs);
  return {
    bootstrapBrokers: connection.listener.brokers,
    properties: handedOut(grantedProperties(TERRAFORM, client, access, connection.properties)),
    secret: connection.identity.secret,
    dependsOn: [granted],
  };
}
