import { CdktfClusterBase } from '../../../cdktf-shared/cluster-base';
import { IKafkaTopic } from '../../../cdktf-shared/kafka-interfaces';
import { reading, writing } from '../../../core/access/client-access';
import { KafkaPermissions } from '../../../core/access/permissions';
import { KafkaClient } from './client';
import { grant, GrantOptions, GrantReadOptions, GrantWriteOptions, KafkaAccess } from './grant';

/** What clusters on MSK and outside it share. */
export abstract class KafkaClusterBase extends CdktfClusterBase {
  /** Gives a client the specified Kafka permissions, and network access to the brokers. */
  public grant(grantee: KafkaClient, permissions: KafkaPermissions, options: GrantOptions = {}): KafkaAccess {
    return grant(this, grantee, permissions, options);
  }

  /**
   * Gives a client permission to read a topic, topic prefix or topic list of this cluster, and network access to the
   * brokers.
   */
  public grantRead(grantee: KafkaClient, topic: IKafkaTopic, options: GrantReadOptions = {}): KafkaAccess {
    return grant(this, grantee, reading(topic, options), options);
  }

  /**
   * Gives a client permission to write to a topic, topic prefix or topic list of this cluster, and network access to
   * the brokers.
   */
  public grantWrite(grantee: KafkaClient, topic: IKafkaTopic, options: GrantWriteOptions = {}): KafkaAccess {
    return grant(this, grantee, writing(topic, options), options);
  }
}
