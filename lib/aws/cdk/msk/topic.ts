import { CfnDeletionPolicy, CfnResource, Lazy, RemovalPolicy } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { addTopicMetadata } from '../../../core/model/kafka-model';
import { checkTopic } from '../../../core/cluster/topic';
import { sortedByKey } from '../../../core/ordering/sorted-entries';
import { checkTopicLimits } from '../../rules/msk/topic-limits';
import { KafkaTopicBase } from '../kafka/topic-base';
import { providedResource } from '../shared/handler-function';
import { guardCopiedName } from '../shared/overrides';
import { injected } from '../shared/property-injection';
import { checkRemoval } from '../shared/removal';
import { managedMskOf } from './cluster-details';
import { IMskCluster, MskTopicOptions } from './interfaces';

/** Properties of a topic. */
export interface MskTopicProps extends MskTopicOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: IMskCluster;

  /** The topic's name. Changing it creates a new topic, and the removal policy decides what happens to the old topic. */
  readonly topicName: string;
}

/** A topic on MSK. If a topic with this name already exists, it is adopted with its records. */
export class MskTopic extends KafkaTopicBase {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.MskTopic';

  constructor(scope: Construct, id: string, props: MskTopicProps) {
    props = injected(MskTopic, scope, id, props);
    super(scope, id, props?.cluster, props?.topicName);
    const { brokers, usedNames, msk, provider } = managedMskOf(this, this.cluster, 'a topic', 'Use importTopic()');
    checkTopic(this, props.topicName, props, brokers);
    checkTopicLimits(this, props, msk);
    usedNames.addTopic(this, props.topicName);
    addTopicMetadata(this, props.cluster, props.topicName, props);

    const resource: CfnResource = providedResource(this, 'Topic', provider, 'Custom::MskTopic', {
      ClusterArn: props.cluster.clusterArn,
      TopicName: props.topicName,
      Partitions: props.partitions,
      ReplicationFactor: props.replicationFactor,
      Config: props.config && sortedByKey(props.config),
      // The handler is told too, so that no stray Delete can cost records. Lazy, since aspects set the policy late.
      Retain: Lazy.uncachedString({
        produce: () => String(resource.cfnOptions.deletionPolicy !== CfnDeletionPolicy.DELETE),
      }),
    }).node.defaultChild as CfnResource;
    this.node.defaultChild = resource;
    guardCopiedName(this, 'TopicName', {
      copies: "Its clients' permissions and properties",
      fix: 'Give the new name as topicName.',
    });

    // Not the default of other resources: a first deployment that fails may have adopted a topic with records.
    const removalPolicy = props.removalPolicy ?? RemovalPolicy.RETAIN;
    checkRemoval(this, removalPolicy);
    this.applyRemovalPolicy(removalPolicy);
  }
}
