import { ITerraformDependable } from 'cdktf';
import { IKafkaTopic } from '../../../cdktf-shared/kafka-interfaces';
import { SharingOptions } from '../../../core/access/client-options';
import { KafkaAuthentication } from '../kafka/authentication';
import { KafkaClient } from '../kafka/client';

/** Where an event source starts if its consumer group has no offsets. */
export enum StartingPosition {
  /** Starts at the oldest record. */
  TRIM_HORIZON = 'TRIM_HORIZON',
  /** Starts at the next record to be written. */
  LATEST = 'LATEST',
  /** Starts at `startingPositionTimestamp`. */
  AT_TIMESTAMP = 'AT_TIMESTAMP',
}

/**
 * Properties of an MSK event source. To set other arguments of the event source mapping, override them on the
 * construct's `node.defaultChild`.
 */
export interface MskEventSourceProps extends SharingOptions {
  /** The MSK topic to read. It has to be a single topic. */
  readonly topic: IKafkaTopic;

  /** The name or the ARN of the function, or the ARN of an alias. */
  readonly functionName: string;

  /**
   * The `KafkaClient` for the function's role. The client's security group is not used, because Lambda polls from the
   * brokers' security group.
   */
  readonly client: KafkaClient;

  /**
   * Where Lambda starts reading. Changing it replaces the event source mapping, but the consumer group keeps its
   * offsets.
   */
  readonly startingPosition: StartingPosition;

  /**
   * The time to start reading at with `AT_TIMESTAMP`, in seconds since the Unix epoch.
   *
   * @default - none
   */
  readonly startingPositionTimestamp?: number;

  /**
   * How Lambda authenticates: with IAM, or as a new or an existing SCRAM user.
   *
   * @default - the authentication of the client's other grants on the cluster, otherwise IAM
   */
  readonly authentication?: KafkaAuthentication;

  /**
   * The id of the consumer group, which no other event source may use.
   *
   * @default - derived from the stack's id, the client's construct path and the topic's name
   */
  readonly kafkaConsumerGroupId?: string;

  /**
   * The maximum number of records in one invocation, up to 10,000.
   *
   * @default 100
   */
  readonly batchSize?: number;

  /**
   * The maximum time that Lambda gathers records for one invocation, in seconds, up to 300.
   *
   * @default - half a second
   */
  readonly maxBatchingWindowSeconds?: number;

  /**
   * Up to ten Lambda filter patterns. The function gets only the records that match at least one pattern.
   *
   * @default - the function gets every record
   */
  readonly filters?: Record<string, unknown>[];

  /**
   * The ARN of the symmetric customer managed KMS key that encrypts the filters. The key policy has to let Lambda
   * decrypt with the key.
   *
   * @default - an AWS owned key
   */
  readonly filterEncryptionKeyArn?: string;

  /**
   * The ARN of the SQS queue, SNS topic or S3 bucket to which Lambda reports a batch that it gives up on, or
   * `kafka://NAME` for a topic of the same cluster. The function gets permission to write to this destination.
   *
   * @default - none
   */
  readonly onFailureArn?: string;

  /**
   * The ARN of the customer managed KMS key that encrypts the `onFailureArn` destination. The function's role gets
   * permission to use the key.
   *
   * @default - the destination has no customer managed key
   */
  readonly onFailureKeyArn?: string;

  /**
   * Whether Lambda polls the topic.
   *
   * @default true
   */
  readonly enabled?: boolean;

  /**
   * Additional resources that have to exist before Lambda starts polling.
   *
   * @default - only the resources that the library itself creates
   */
  readonly dependsOn?: ITerraformDependable[];
}
