import { Resource } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { planRead, planWrite } from '../../../core/access/client-access';
import { childOf } from '../../../core/naming/child-constructs';
import { checkTopicName } from '../../../core/validation/kafka-names';
import { idFor } from '../shared/construct-ids';
import { grant } from './grant';
import { GrantReadOptions, GrantWriteOptions, IKafkaCluster, IKafkaTopic, KafkaAccess } from './interfaces';

/** What new and imported topics share. */
export abstract class KafkaTopicBase extends Resource implements IKafkaTopic {
  protected constructor(
    scope: Construct,
    id: string,
    public readonly cluster: IKafkaCluster,
    public readonly topicName: string,
  ) {
    super(scope, id);
  }

  public grantRead(grantee: iam.IGrantable, options: GrantReadOptions = {}): KafkaAccess {
    return grant(this, grantee, options, (client) => planRead(client, this.topicName, options.groupId));
  }

  public grantWrite(grantee: iam.IGrantable, options: GrantWriteOptions = {}): KafkaAccess {
    return grant(this, grantee, options, (client) => planWrite(client, this.topicName, options.transactionalIdPrefix));
  }
}

class ImportedTopic extends KafkaTopicBase {
  constructor(cluster: IKafkaCluster, id: string, topicName: string) {
    super(cluster, id, cluster, topicName);
  }
}

export function importTopic(cluster: IKafkaCluster, topicName: string): IKafkaTopic {
  checkTopicName(cluster, topicName);
  return childOf(cluster, idFor(cluster, ['Imported', topicName]), (id) => new ImportedTopic(cluster, id, topicName));
}
