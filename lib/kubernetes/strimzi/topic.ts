import { Construct } from 'constructs';
import { IKafkaCluster, IKafkaTopic } from '../../cdktf-shared/kafka-interfaces';
import { guardResource } from '../../cdktf-shared/protection';
import { warn } from '../../cdktf-shared/warn';
import { addTopicMetadata } from '../../core/model/kafka-model';
import { checkTopic } from '../../core/cluster/topic';
import { shown } from '../../core/validation/errors';
import { KAFKA_NAME } from '../../core/validation/kafka-names';
import { checkLiteralName } from '../../core/validation/values';
import { internalsOf } from '../kafka/kubernetes-internals';
import { derivedName } from '../shared/names';
import { unlessEmpty } from '../shared/object';
import { ReconciledObject } from '../shared/reconciled-object';
import { strimziOf } from './cluster-details';
import { IStrimziCluster, StrimziTopicOptions } from './interfaces';
import { MEMBER_VERDICT, memberOf } from './object';

/** Properties of a topic. */
export interface StrimziTopicProps extends StrimziTopicOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: IStrimziCluster;

  /** The topic's name. Changing it creates a new topic. */
  readonly topicName: string;
}

const KEEP_EVERYTHING = { 'retention.ms': '-1', 'retention.bytes': '-1' };

/**
 * A topic on Strimzi. If a topic with this name already exists, Strimzi takes it over and applies exactly these
 * settings: see `adopt`.
 */
export class StrimziTopic extends Construct implements IKafkaTopic {
  public readonly cluster: IKafkaCluster;
  public readonly topicName: string;

  constructor(scope: Construct, id: string, props: StrimziTopicProps) {
    super(scope, id);
    const strimzi = strimziOf(this, props?.cluster, 'a topic', 'Use importTopic().');
    const { cluster, topicName, partitions, replicationFactor: replicas } = props;
    const { brokers, usedNames, ready } = internalsOf(this, cluster);
    checkTopic(this, topicName, props, brokers);
    checkLiteralName(this, 'topic name', topicName, KAFKA_NAME);
    this.cluster = cluster;
    this.topicName = topicName;

    const config = { ...(props.adopt && KEEP_EVERYTHING), ...props.config };
    const held = props.deletionProtection ?? strimzi.deletionProtection;
    const topic = {
      ...memberOf(strimzi),
      kind: 'KafkaTopic',
      // Kubernetes refuses many names that Kafka takes.
      name: derivedName([strimzi.name, topicName], 63),
      body: () => ({ spec: { topicName, partitions, replicas, config: unlessEmpty(config) } }),
      // Also so that it is destroyed while the topic operator is still there.
      dependsOn: [ready],
      preventDestroy: held,
    };
    const object = new ReconciledObject(this, 'Resource', topic, MEMBER_VERDICT);
    guardResource(object, 'topic', { held, after: () => object.checkAddress });
    strimzi.guardData?.(object);
    usedNames.addTopic(this, topicName);
    addTopicMetadata(this, cluster, topicName, { ...props, config });

    const isImported = !strimzi.guardData;
    if (isImported && props.adopt === undefined && !('retention.ms' in config)) {
      const message = `If the topic ${shown(topicName)} exists already, Strimzi resets its retention to the brokers' default, and deletes the records that are older. To take it over and keep them, set adopt: true. To only use it, call importTopic(). If it is new, set adopt: false.`;
      warn(this, 'topicMayExist', message);
    }
  }
}
