import { Construct } from 'constructs';
import { CdktfClusterInternals } from '../../../cdktf-shared/cdktf-internals';
import { Need } from '../../../cdktf-shared/depends-on';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { findListener } from '../../../core/cluster/capabilities';
import { refuse, shown } from '../../../core/validation/errors';
import { AwsInternals, Listener, Method } from '../../rules/clients/front-end';
import { Firewall } from '../network/firewall';
import { Role } from '../shared/iam';
import { SecretReference } from './provided-value';

/** CDKTF's types, for the code that it shares with CDK. */
export interface Terraform {
  readonly scope: Construct;
  readonly cluster: IKafkaCluster;
  readonly role: Pick<Role, 'name'>;
  readonly firewall: Firewall;
  readonly secret: SecretReference;
  readonly need: Need;
}

export interface ClusterInternals extends AwsInternals<Terraform>, CdktfClusterInternals {
  readonly securityGroupId?: string;
  /** Whether its construct can be renamed while the cluster stays. */
  readonly isImported?: boolean;
}

export function internalsOf(client: Construct, cluster: IKafkaCluster): ClusterInternals {
  const problem = `${shown(cluster?.node?.path ?? cluster)} is not a cluster of this entry point`;
  return (
    (cluster as { _awsInternals?: ClusterInternals } | undefined)?._awsInternals ??
    refuse(client, problem, "Pass an MskCluster or an ExternalKafkaCluster of 'secure-kafka-constructs/aws-terraform'.")
  );
}

export function listenerOf(client: Construct, cluster: IKafkaCluster, method: Method): Listener {
  return findListener(client, cluster, internalsOf(client, cluster), method);
}
