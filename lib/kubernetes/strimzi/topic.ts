import { Construct } from 'constructs';
import { checkLiteralName } from '../../core/input';
import { KAFKA_NAME } from '../../core/kafka-names';
import { checkTopic } from '../../core/topic';
import { IKafkaCluster, IKafkaTopic } from '../../terraform/kafka';
import { strimziOf, wiringOf } from '../kafka/wiring';
import { derivedName } from '../shared/names';
import { unlessEmpty } from '../shared/object';
import { IStrimziCluster, StrimziTopicOptions } from './interfaces';
import { memberObject, UNTIL_READY } from './object';

/** Properties of a topic. */
export interface StrimziTopicProps extends StrimziTopicOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: IStrimziCluster;

  /** The topic's name. A change makes a new topic. */
  readonly topicName: string;
}

/** A topic. If one of this name exists already, it is adopted with its records. */
export class StrimziTopic extends Construct implements IKafkaTopic {
  public readonly cluster: IKafkaCluster;
  public readonly topicName: string;

  constructor(scope: Construct, id: string, props: StrimziTopicProps) {
    super(scope, id);
    const strimzi = strimziOf(this, props?.cluster, 'a topic', 'Use importTopic().');
    const { cluster, topicName, partitions, replicationFactor: replicas } = props;
    const { brokers, claims, ready } = wiringOf(this, cluster);
    checkTopic(this, topicName, props, brokers);
    checkLiteralName(this, 'topic name', topicName, KAFKA_NAME);
    claims.topic(this, topicName);
    this.cluster = cluster;
    this.topicName = topicName;

    memberObject(this, 'Resource', strimzi, {
      kind: 'KafkaTopic',
      // Kubernetes refuses many names that Kafka takes.
      name: derivedName([strimzi.name, topicName], 63),
      body: () => ({ spec: { topicName, partitions, replicas, config: unlessEmpty(props.config) } }),
      wait: UNTIL_READY,
      // Also so that it is destroyed while the topic operator is still there.
      dependsOn: ready && [ready],
      deletionProtection: props.deletionProtection ?? strimzi.deletionProtection,
    });
  }
}
