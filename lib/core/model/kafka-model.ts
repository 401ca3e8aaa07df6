// Only a type, which jsii needs in order to pass a construct by reference.
// eslint-disable-next-line no-restricted-imports
import type { IConstruct } from 'constructs';
import { TopicOptions } from '../cluster/topic';
import { sortedByKey, sortedEntries } from '../ordering/sorted-entries';
import { isDeferred } from '../tokens/deferred';
import { keepMetadata, Owner } from '../validation/errors';
import {
  AccessMetadata,
  accessMetadataOf,
  metadataOf,
  TOPIC_METADATA_TYPE,
  WithMetadata,
} from '../access/access-metadata';
import {
  AccessRule,
  NamePattern,
  Operation,
  patternOf,
  ResourceType,
  ruleFor,
  wordsOfRule,
} from '../access/access-rule';
import { grantsWaitingOn } from '../access/waiting-grants';

/** A topic that an app declares. */
export interface DeclaredTopic {
  /** The path of the topic's construct. */
  readonly path: string;

  /** The path of its cluster's construct. */
  readonly cluster: string;

  /** The topic's name. */
  readonly topicName: string;

  /**
   * The number of partitions.
   *
   * @default - the brokers' default, or a number that is known only at deployment
   */
  readonly partitions?: number;

  /**
   * The number of replicas of each partition.
   *
   * @default - the brokers' default, or a number that is known only at deployment
   */
  readonly replicationFactor?: number;

  /** The topic's own settings, without the brokers' defaults. */
  readonly config: Record<string, string>;
}

/** One thing that a client may do in Kafka, whichever authorizer enforces it. */
export interface GrantedPermission {
  /** The path of the client's construct, such as a job, a user or a role. */
  readonly client: string;

  /** The path of the cluster's construct. */
  readonly cluster: string;

  /**
   * Who the client is to the brokers.
   *
   * @default - it is anonymous, or has no identity yet
   */
  readonly principal?: string;

  /** Kafka's name for the operation, such as `Read` or `DescribeConfigs`. */
  readonly operation: Operation;

  /** `Topic`, `Group`, `TransactionalId` or `Cluster`. */
  readonly resourceType: ResourceType;

  /** `Literal` for one name, `Prefixed` for all that start with it, or `All`. */
  readonly pattern: NamePattern['pattern'];

  /** The name or the prefix. It is empty for `All`. */
  readonly name: string;

  /** What the client needs it for. */
  readonly reason: string;
}

/** An app's topics and permissions, in the same terms on every platform. Use it to enforce rules of your own. */
export class KafkaModel {
  /**
   * Reads what a construct and those below it have declared so far. Call it in a validation or an Aspect, since those run
   * after all of the app's own code. A text may hold tokens, and an override of a resource does not show.
   */
  public static of(scope: IConstruct): KafkaModel {
    const all = scope.node.findAll();
    const waiting = all
      .flatMap((construct) => [...grantsWaitingOn(construct)])
      .flatMap(({ client, cluster, rules }) =>
        rules.map((rule) => permissionFor({ client: client.node.path, cluster: cluster.node.path }, rule)),
      );
    const given = accessMetadataOf(all).flatMap(permissionsIn);
    return new KafkaModel(metadataOf(all, TOPIC_METADATA_TYPE), [...waiting, ...given]);
  }

  /** The topics, by cluster and name. */
  public readonly topics: DeclaredTopic[];

  /** The permissions, by client. */
  public readonly permissions: GrantedPermission[];

  private constructor(topics: DeclaredTopic[], permissions: GrantedPermission[]) {
    ({ topics: this.topics, permissions: this.permissions } = inOrder({ topics, permissions }));
  }
}

/** Without repeats, and in an order that does not depend on the order of calls. */
export function inOrder({ topics, permissions }: KafkaModel): KafkaModel {
  const sorted = <Item>(items: Item[], keyOf: (item: Item) => unknown[]): Item[] =>
    sortedEntries(new Map(items.map((item) => [keyOf(item).join('\0'), item]))).map(([, item]) => ({ ...item }));
  return {
    topics: sorted(topics, ({ cluster, topicName, path }) => [cluster, topicName, path]),
    permissions: sorted(permissions, (it) => [
      it.client,
      it.cluster,
      it.operation,
      it.resourceType,
      it.name,
      it.pattern,
      it.principal,
    ]),
  };
}

export function addTopicMetadata(topic: WithMetadata, cluster: Owner, topicName: string, options: TopicOptions): void {
  const known = (count?: number): number | undefined => (count !== undefined && isDeferred(count) ? undefined : count);
  const metadata: DeclaredTopic = {
    path: topic.node.path,
    cluster: cluster.node.path,
    topicName,
    partitions: known(options.partitions),
    replicationFactor: known(options.replicationFactor),
    config: sortedByKey(options.config ?? {}),
  };
  topic.node.addMetadata(TOPIC_METADATA_TYPE, metadata, { stackTrace: false });
  keepMetadata(topic);
}

export function permissionsIn(
  access: Pick<AccessMetadata, 'client' | 'cluster' | 'principal' | 'topic' | 'reads' | 'rules' | 'reasons'>,
): GrantedPermission[] {
  const { topic, reads, rules, reasons } = access;
  if (rules.length > 0 || topic === '')
    return rules.map((text, index) => permissionFor(access, { ...wordsOfRule(text), reason: reasons![index] }));
  const reason = 'the cluster asks for no permission';
  return [permissionFor(access, ruleFor(reads ? 'Read' : 'Write', 'Topic', patternOf(topic), reason))];
}

export function permissionFor(
  { client, cluster, principal }: Pick<GrantedPermission, 'client' | 'cluster' | 'principal'>,
  { operation, resource, pattern, name, reason = '' }: AccessRule,
): GrantedPermission {
  return { client, cluster, principal, operation, resourceType: resource, pattern, name, reason };
}
