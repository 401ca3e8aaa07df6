import * as kms from 'aws-cdk-lib/aws-kms';
import { Construct } from 'constructs';
import { Claims } from '../../../core/claims';
import { refuse, shown } from '../../../core/input';
import { BrokerFacts } from '../../../core/topic';
import { Provider } from '../shared/handler-function';
import { checkSameEnvironment } from '../shared/keys';
import { IMskCluster, IMskTopic } from './interfaces';

/** What topics, users and jobs need of a cluster beyond its public face. */
export interface ClusterWiring {
  /** Stands for the cluster in the construct ids of its clients. */
  readonly id: string;
  readonly brokers: BrokerFacts;
  readonly claims: Claims;
  readonly provider: Provider;
  readonly credentialsKey: kms.IKey;
  readonly scramUsers: Set<string>;
}

export function wiringOf(client: Construct, cluster: IMskCluster): ClusterWiring {
  const wiring = (cluster as { _wiring?: ClusterWiring } | undefined)?._wiring;
  if (!wiring) {
    refuse(client, `${shown(cluster?.node?.path ?? cluster)} is not a cluster of this library`, 'Pass an MskCluster.');
  }
  checkSameEnvironment(client, `cluster ${cluster.node.path}`, cluster.env);
  return wiring;
}

export function checkIsTopic(client: Construct, topic: IMskTopic): void {
  if (!topic?.cluster || topic.topicName === undefined) {
    refuse(client, `${shown(topic)} is not a topic`, 'Pass what cluster.addTopic() returned.');
  }
}
