import { Construct } from 'constructs';
import { IKafkaCluster, IKafkaTopic } from '../../../cdktf-shared/kafka-interfaces';
import { addressOf } from '../../../cdktf-shared/moves';
import { guardResource } from '../../../cdktf-shared/protection';
import { reading, writing } from '../../../core/access/client-access';
import { addTopicMetadata } from '../../../core/model/kafka-model';
import { checkTopic } from '../../../core/cluster/topic';
import { sortedByKey } from '../../../core/ordering/sorted-entries';
import { KAFKA_NAME } from '../../../core/validation/kafka-names';
import { checkLiteralName } from '../../../core/validation/values';
import { checkTopicLimits } from '../../rules/msk/topic-limits';
import { KafkaClient } from '../kafka/client';
import { grant, GrantReadOptions, GrantWriteOptions, KafkaAccess } from '../kafka/grant';
import { AwsOptions, useProvider } from '../shared/declare';
import { addressOn, managedMskOf } from './cluster-details';
import { MskTopicOptions } from './interfaces';
import { invoke } from './invocation';

/** Properties of a topic. */
export interface MskTopicProps extends MskTopicOptions, AwsOptions {
  /** The MSK cluster, which may be in another stack. */
  readonly cluster: IKafkaCluster;

  /** The topic's name. Changing it creates a new topic. */
  readonly topicName: string;
}

/** A topic on MSK. If a topic with this name already exists, it is adopted with its records. */
export class MskTopic extends Construct implements IKafkaTopic {
  public readonly cluster: IKafkaCluster;
  public readonly topicName: string;

  constructor(scope: Construct, id: string, props: MskTopicProps) {
    super(scope, id);
    useProvider(this, props);
    const msk = managedMskOf(this, props?.cluster, 'a topic', 'Use importTopic()');
    const { cluster, topicName, keepData = true } = props;
    checkTopic(this, topicName, props, msk.brokers);
    checkLiteralName(this, 'topic name', topicName, KAFKA_NAME);
    checkTopicLimits(this, props, msk);
    this.cluster = cluster;
    this.topicName = topicName;

    const properties = {
      TopicName: topicName,
      Partitions: props.partitions?.toString(),
      ReplicationFactor: props.replicationFactor?.toString(),
      Config: props.config && sortedByKey(props.config),
      Retain: String(keepData),
    };
    const isProtected = props.deletionProtection ?? msk.deletionProtection;
    const address = (label: string): string => addressOn(this, cluster, [label, topicName]);
    const call = { type: 'Topic', properties } as const;
    const topic = invoke(
      this,
      'Topic',
      cluster,
      { ...call, identity: { topicName } },
      { isProtected, address: address('Topic') },
    );
    // The provider records an update even if it fails. A failed creation, as this is at each change, is tried again.
    this.node.defaultChild = invoke(this, 'Check', cluster, call, { after: [topic], address: address('TopicCheck') });
    // Removing a topic that keeps its records loses nothing.
    guardResource(topic, 'topic', { held: isProtected && !keepData, after: () => addressOf(topic) });
    msk.usedNames.addTopic(this, topicName);
    addTopicMetadata(this, cluster, topicName, props);
  }

  /** Gives a client permission to read the topic, and network access to the brokers. */
  public grantRead(grantee: KafkaClient, options: GrantReadOptions = {}): KafkaAccess {
    return grant(this.cluster, grantee, reading(this, options), options);
  }

  /** Gives a client permission to write to the topic, and network access to the brokers. */
  public grantWrite(grantee: KafkaClient, options: GrantWriteOptions = {}): KafkaAccess {
    return grant(this.cluster, grantee, writing(this, options), options);
  }
}
