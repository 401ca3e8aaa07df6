import { TerraformResource } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { AccessRule } from '../core/access-rule';
import { Claims } from '../core/claims';
import { checkLiteralName } from '../core/input';
import { checkTopicName, KAFKA_NAME } from '../core/kafka-names';
import { BrokerFacts } from '../core/topic';

/** A Kafka cluster in a CDKTF app. Only this library's classes implement it. */
export interface IKafkaCluster extends IConstruct {
  /** The brokers, as `host:port,host:port`, for the cluster's default way to sign in. */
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

/** What every client needs of a cluster, on whichever platform the two are. */
export interface CommonWiring {
  /** Stands for the cluster in the construct ids of its clients. */
  readonly id: string;
  readonly claims: Claims;
  readonly brokers: BrokerFacts;
  /** Exists once the brokers are up. Absent if another app has made them. */
  readonly ready?: TerraformResource;
}

/** The service account of a job on Kubernetes, and how it comes by a role. */
export interface PodAccount {
  readonly job: Construct;
  readonly namespace: string;
  readonly serviceAccountName: string;
  readonly oidcProviderArn?: string;
  readonly roleName?: string;
  readonly securityGroupId?: string;
}

export interface PodRole {
  /** The client properties for signing in. */
  readonly properties: Record<string, string>;
  /** For the service account. */
  readonly annotations: Record<string, string>;
  /** Returns what exists once the job has these rights. */
  allow(rules: readonly AccessRule[]): TerraformResource[];
}

/** What an MSK cluster offers to pods. It makes the AWS resources, since `/kubernetes` cannot import their bindings. */
export interface RoleWiring extends CommonWiring {
  readonly listeners: { readonly iam?: { readonly brokers: string; readonly port: number } };
  signInAsRole(link: Construct, account: PodAccount): PodRole;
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
