import { TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { IKafkaCluster } from '../../cdktf-shared/kafka-interfaces';
import { refuseUnmanaged } from '../../core/cluster/capabilities';
import { ClusterInternals, internalsOf } from '../kafka/kubernetes-internals';
import { KubernetesObject } from '../shared/object';

/** What Strimzi's own topics and users need of their cluster. */
export interface StrimziDetails {
  readonly name: string;
  readonly namespace: string;
  readonly provider?: TerraformProvider;
  readonly aclsEnabled: boolean;
  readonly secretPrefix: string;
  readonly deletionProtection: boolean;
  /** Has Terraform refuse to remove an object in the apply that turns `keepData` on. An imported cluster has none. */
  readonly guardData?: (object: KubernetesObject) => void;
  /** By method of authentication. */
  readonly externalBrokers?: Record<string, string>;
  /** The other namespaces that it admits. Of an imported cluster, they are not known. */
  readonly clientNamespaces?: string[];
}

export interface StrimziInternals extends ClusterInternals {
  readonly strimzi: StrimziDetails;
}

/** For making a topic or a user. `instead` is what to do on a cluster outside Strimzi. */
export function strimziOf(client: Construct, cluster: IKafkaCluster, what: string, instead: string): StrimziDetails {
  const { strimzi } = internalsOf(client, cluster) as Partial<StrimziInternals>;
  return strimzi ?? refuseUnmanaged(client, cluster, what, instead, 'Strimzi');
}
