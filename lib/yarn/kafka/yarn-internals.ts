import { BaseClusterInternals } from '../../core/cluster/base-internals';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { checkIsTopic } from '../../core/validation/references';
import { AuthorizedCluster } from '../grants/grant';
import { KerberosKafkaClusterProps } from './cluster-props';

export const NO_KERBEROS_ON_MSK =
  'MSK has no Kerberos. Give the role that runs the job access with cluster.grant(), which also returns its client properties.';

/** What jobs ask of a cluster beyond its public API. */
export interface ClusterInternals extends BaseClusterInternals, AuthorizedCluster {
  readonly props: KerberosKafkaClusterProps;
}

/** Of a topic's cluster. */
export function internalsOf(
  job: Owner,
  topic: { readonly cluster: Owner; readonly topicName: string },
): ClusterInternals {
  checkIsTopic(job, topic);
  return internalsOfCluster(job, topic.cluster, `topic ${shown(topic.topicName)} is on`);
}

export function internalsOfCluster(job: Owner, cluster: Owner, subject: string): ClusterInternals {
  const internals = (cluster as { _yarnInternals?: ClusterInternals })?._yarnInternals;
  if (!internals) {
    const problem = `${subject} ${cluster?.node?.path ?? shown(cluster)}, which is not a KerberosKafkaCluster`;
    refuse(job, problem, `A job on YARN authenticates with Kerberos, and ${NO_KERBEROS_ON_MSK}`);
  }
  return internals;
}
