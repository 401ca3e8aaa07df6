import { Construct } from 'constructs';
import { checkLiteralName } from '../../../core/input';
import { KAFKA_NAME } from '../../../core/kafka-names';
import { sortedByKey } from '../../../core/stable-name';
import { checkTopic } from '../../../core/topic';
import { IKafkaCluster, IKafkaTopic } from '../../../terraform/kafka';
import { checkTopicLimits } from '../../rules/topic-limits';
import { managerOf, wiringOf } from '../kafka/wiring';
import { AwsOptions, useProvider } from '../shared/declare';
import { MskTopicOptions } from './interfaces';
import { invoke } from './invocation';

/** Properties of a topic. */
export interface MskTopicProps extends MskTopicOptions, AwsOptions {
  /** The MSK cluster, which may be in another stack. */
  readonly cluster: IKafkaCluster;

  /** The topic's name. A change makes a new topic. */
  readonly topicName: string;
}

/** A topic. If one of this name exists already, it is adopted with its records. */
export class MskTopic extends Construct implements IKafkaTopic {
  public readonly cluster: IKafkaCluster;
  public readonly topicName: string;

  constructor(scope: Construct, id: string, props: MskTopicProps) {
    super(scope, id);
    useProvider(this, props);
    managerOf(this, props?.cluster, 'a topic', 'Use importTopic()');
    const { cluster, topicName, keepData = true } = props;
    const wiring = wiringOf(this, cluster);
    checkTopic(this, topicName, props, wiring.brokers);
    checkLiteralName(this, 'topic name', topicName, KAFKA_NAME);
    checkTopicLimits(this, props, wiring);
    wiring.claims.topic(this, topicName);
    this.cluster = cluster;
    this.topicName = topicName;

    const properties = {
      TopicName: topicName,
      Partitions: props.partitions?.toString(),
      ReplicationFactor: props.replicationFactor?.toString(),
      Config: props.config && sortedByKey(props.config),
      Retain: String(keepData),
    };
    const isProtected = props.deletionProtection ?? wiring.deletionProtection;
    const topic = invoke(
      this,
      'Topic',
      cluster,
      { type: 'Topic', properties, identity: { topicName } },
      { isProtected },
    );
    // The provider records an update even if it fails. A failed creation, as this is at each change, is tried again.
    this.node.defaultChild = invoke(this, 'Check', cluster, { type: 'Topic', properties }, { after: [topic] });
  }
}
