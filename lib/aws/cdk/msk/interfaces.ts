import { IResource, RemovalPolicy } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import { IConstruct } from 'constructs';
import { TopicOptions } from '../../../core/topic';
import type { MskTopic } from './topic';
import type { MskUser } from './user';

/** An MSK cluster. Only this library's classes implement it. */
export interface IMskCluster extends IResource, ec2.IConnectable {
  /** The cluster's ARN. */
  readonly clusterArn: string;

  /** The cluster's name. */
  readonly clusterName: string;

  /** The brokers for SCRAM clients, as `host:port,host:port`. Their port is the default port of `connections`. */
  readonly bootstrapBrokers: string;

  /** Declares a topic in this construct's stack. For one in another stack, use `new MskTopic()` there. */
  addTopic(topicName: string, options?: MskTopicOptions): MskTopic;

  /** Declares a SCRAM user in this construct's stack, for a client other than a job. Jobs get their own. */
  addUser(username: string, options?: MskUserOptions): MskUser;
}

/** A topic of an MSK cluster. */
export interface IMskTopic extends IConstruct {
  /** The cluster that holds the topic. */
  readonly cluster: IMskCluster;

  /** The topic's name. */
  readonly topicName: string;
}

/** Options of a topic on MSK. */
export interface MskTopicOptions extends TopicOptions {
  /**
   * What becomes of the topic and its records when it leaves the stack.
   *
   * @default RemovalPolicy.RETAIN
   */
  readonly removalPolicy?: RemovalPolicy;
}

/** Options of a SCRAM user. */
export interface MskUserOptions {
  /**
   * The symmetric customer key that encrypts the user's secret. Its policy has to let IAM policies grant access.
   *
   * @default - the cluster's credentials key
   */
  readonly credentialsKey?: kms.IKey;
}
