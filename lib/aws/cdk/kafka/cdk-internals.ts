import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct, IDependable } from 'constructs';
import { findListener } from '../../../core/cluster/capabilities';
import { refuse, shown } from '../../../core/validation/errors';
import { AwsInternals, Listener, Method } from '../../rules/clients/front-end';
import { Firewall } from '../network/firewall';
import { IKafkaCluster } from './interfaces';

/** CDK's types, for the code that it shares with CDKTF. */
export interface Cdk {
  readonly scope: Construct;
  readonly cluster: IKafkaCluster;
  readonly role: iam.IPrincipal;
  readonly firewall: Firewall;
  readonly secret: secretsmanager.ISecret;
  readonly need: IDependable;
}

export interface ClusterInternals extends AwsInternals<Cdk> {
  readonly securityGroup?: ec2.ISecurityGroup;
  /** What has to exist before the brokers can be reached. */
  readonly ready?: IDependable[];

  /** Refuses a client that cannot use the cluster. Returns what differs for one that can, if anything does. */
  seenBy?(client: Construct): Partial<ClusterInternals> | undefined;
  /** Has a rule that admits a client outlive a change of its logical id. */
  readonly keepIngress?: (rule: ec2.CfnSecurityGroupIngress) => void;
}

export function internalsOf(client: Construct, cluster: IKafkaCluster): ClusterInternals {
  const internals = (cluster as { _internals?: ClusterInternals } | undefined)?._internals;
  if (!internals) {
    refuse(client, `${shown(cluster?.node?.path ?? cluster)} is not a cluster of this library`, 'Pass an MskCluster.');
  }
  const different = internals.seenBy?.(client);
  return different ? { ...internals, ...different } : internals;
}

export function listenerOf(client: Construct, cluster: IKafkaCluster, method: Method): Listener {
  return findListener(client, cluster, internalsOf(client, cluster), method);
}
