import { Resource } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { reading, writing } from '../../../core/access/client-access';
import { describeTopics, TopicSelection } from '../../../core/access/topic-selection';
import { childOf } from '../../../core/naming/child-constructs';
import { checkResourceName } from '../../../core/validation/kafka-names';
import { idFor } from '../shared/construct-ids';
import { grant } from './grant';
import { GrantReadOptions, GrantWriteOptions, IKafkaCluster, IKafkaTopic, KafkaAccess } from './interfaces';

/** What new and imported topics share. */
export abstract class KafkaTopicBase extends Resource implements IKafkaTopic {
  // Not parameter properties: jsii drops those of a base class that is not exported.
  /** The cluster that holds the topic. */
  public readonly cluster: IKafkaCluster;
  /** The topic's name. */
  public readonly topicName: string;

  protected constructor(scope: Construct, id: string, cluster: IKafkaCluster, topicName: string) {
    super(scope, id);
    this.cluster = cluster;
    this.topicName = topicName;
  }

  public grantRead(grantee: iam.IGrantable, options: GrantReadOptions = {}): KafkaAccess {
    return grant(this.cluster, grantee, reading(this, options), options);
  }

  public grantWrite(grantee: iam.IGrantable, options: GrantWriteOptions = {}): KafkaAccess {
    return grant(this.cluster, grantee, writing(this, options), options);
  }
}

class TopicReference extends KafkaTopicBase {
  constructor(
    cluster: IKafkaCluster,
    id: string,
    topicName: string,
    public readonly _selection?: TopicSelection<IKafkaTopic>,
  ) {
    super(cluster, id, cluster, topicName);
  }
}

export function importTopic(cluster: IKafkaCluster, topicName: string): IKafkaTopic {
  checkResourceName(cluster, 'topic', topicName);
  return childOf(cluster, idFor(cluster, ['Imported', topicName]), (id) => new TopicReference(cluster, id, topicName));
}

export function selectedTopics(cluster: IKafkaCluster, selection: TopicSelection<IKafkaTopic>): IKafkaTopic {
  const name = describeTopics(selection.patterns);
  const id = idFor(cluster, ['Topics', name, ...selection.members.map(({ node }) => node.path)]);
  return childOf(cluster, id, () => new TopicReference(cluster, id, name, selection));
}
