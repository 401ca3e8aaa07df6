import { TerraformResource } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { checkTopicName, KAFKA_NAME } from '../core/validation/kafka-names';
import { checkLiteralName } from '../core/validation/values';

/** A Kafka cluster in a CDKTF app. Only this library's classes implement it. */
export interface IKafkaCluster extends IConstruct {
  /** The brokers, as `host:port,host:port`, for the cluster's default method of authentication. */
  readonly bootstrapBrokers: string;

  /** Refers to a topic that someone else manages. */
  importTopic(topicName: string): IKafkaTopic;
}

/** A topic in a CDKTF app. Only this library's classes implement it. */
export interface IKafkaTopic extends IConstruct {
  /** The cluster that holds the topic. */
  readonly cluster: IKafkaCluster;

  /** The topic's name. */
  readonly topicName: string;
}

class ImportedTopic extends Construct implements IKafkaTopic {
  constructor(
    public readonly cluster: IKafkaCluster,
    id: string,
    public readonly topicName: string,
  ) {
    super(cluster, id);
  }
}

export function importTopic(cluster: IKafkaCluster, topicName: string): IKafkaTopic {
  checkTopicName(cluster, topicName);
  checkLiteralName(cluster, 'topic name', topicName, KAFKA_NAME);
  const id = `Imported-${topicName}`;
  return (cluster.node.tryFindChild(id) as IKafkaTopic | undefined) ?? new ImportedTopic(cluster, id, topicName);
}

/** The resource that makes a topic, if this app does. */
export function resourceOf(topic: IKafkaTopic): TerraformResource | undefined {
  return topic.node.defaultChild as TerraformResource | undefined;
}
