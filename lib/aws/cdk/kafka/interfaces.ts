import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { IConstruct, IDependable } from 'constructs';
import { ReadOptions, WriteOptions } from '../../../core/access/client-options';
import { KafkaPermissions } from '../../../core/access/permissions';
import { ITopicReference } from '../../../core/access/topic-selection';
import type { KafkaAuthentication } from './authentication';

/** A Kafka cluster, on MSK or elsewhere. Only this library's classes implement it. */
export interface IKafkaCluster extends IConstruct {
  /**
   * The bootstrap brokers, as `host:port,host:port`. On MSK, these are the SCRAM brokers, or the IAM brokers if SCRAM
   * is disabled.
   */
  readonly bootstrapBrokers: string;

  /** Refers to a topic that someone else manages. */
  importTopic(topicName: string): IKafkaTopic;

  /** Refers to every topic, existing or future, whose name starts with `prefix`, for use in one source, sink or grant. */
  topicsWithPrefix(prefix: string): IKafkaTopic;

  /** Refers to several topics of this cluster together, for use in one source, sink or grant. */
  topicList(topics: IKafkaTopic[]): IKafkaTopic;

  /** Gives a function, role, user, group or policy the specified Kafka permissions, and network access to the brokers. */
  grant(grantee: iam.IGrantable, permissions: KafkaPermissions, options?: GrantOptions): KafkaAccess;
}

/** A topic, or a set of topics. Only this library's classes implement this interface. */
export interface IKafkaTopic extends IConstruct, ITopicReference {
  /** The cluster that holds the topic. */
  readonly cluster: IKafkaCluster;

  /** Gives a function, role, user, group or policy permission to read the topic, and network access to the brokers. */
  grantRead(grantee: iam.IGrantable, options?: GrantReadOptions): KafkaAccess;

  /** Gives a function, role, user, group or policy permission to write to the topic, and network access to the brokers. */
  grantWrite(grantee: iam.IGrantable, options?: GrantWriteOptions): KafkaAccess;
}

/** How a grantee connects and authenticates to a cluster. */
export interface GrantOptions {
  /**
   * How the grantee authenticates. All of a grantee's grants on one cluster have to use the same authentication.
   *
   * @default - the authentication that the grantee already uses on this cluster, otherwise KafkaAuthentication.iam()
   */
  readonly authentication?: KafkaAuthentication;

  /**
   * The resource that the grantee connects from, such as an ECS service.
   *
   * @default - the grantee itself, if it has security groups. For a plain role, no security group rules are added
   */
  readonly peer?: ec2.IConnectable;
}

/** How a grantee reads a topic. */
export interface GrantReadOptions extends GrantOptions, ReadOptions {}

/** How a grantee writes a topic. */
export interface GrantWriteOptions extends GrantOptions, WriteOptions {}

/**
 * What a client needs to use its grant. Pass it to `node.addDependency()` of whatever runs the client, to have that wait
 * for the topics, the permissions and the network access.
 */
export interface KafkaAccess {
  /** The bootstrap brokers for the client's authentication method. */
  readonly bootstrapBrokers: string;

  /** The properties for Kafka's Java client, Streams or Connect. Config provider tokens stand in for secrets. */
  readonly properties: Record<string, string>;

  /**
   * The secret that the client authenticates with. The client has permission to read it.
   *
   * @default - no secret with IAM authentication
   */
  readonly secret?: secretsmanager.ISecret;

  /**
   * What to pass to `node.addDependency()` in Python and Java, which cannot pass this object itself.
   *
   * @default - always set in the result of a grant
   */
  readonly dependable?: IDependable;
}
