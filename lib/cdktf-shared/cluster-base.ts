import { Construct } from 'constructs';
import { selectList, selectPrefix } from '../core/access/topic-selection';
import { IKafkaCluster, IKafkaTopic, importTopic, selectedTopics } from './kafka-interfaces';
import { declareGuards } from './protection';

/** What every cluster in a CDKTF app shares, whether it is owned or imported. */
export abstract class CdktfClusterBase extends Construct implements IKafkaCluster {
  public abstract readonly bootstrapBrokers: string;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    declareGuards(this);
  }

  public importTopic(topicName: string): IKafkaTopic {
    return importTopic(this, topicName);
  }

  public topicsWithPrefix(prefix: string): IKafkaTopic {
    return selectedTopics(this, selectPrefix(this, prefix));
  }

  public topicList(topics: IKafkaTopic[]): IKafkaTopic {
    return selectedTopics(this, selectList(this, topics));
  }
}
