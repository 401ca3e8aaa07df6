import { Owner, refuse, shown } from '../validation/errors';
import { checkPrefix, checkResourceName } from '../validation/kafka-names';
import { checkKnown, checkKnownLength } from '../validation/known-values';
import {
  ALL,
  hasOperation,
  literal,
  NamePattern,
  Operation,
  ResourceType,
  ruleFor,
  startingWith,
  usualOperations,
} from './access-rule';
import { ClientAccess } from './client-access';
import { ConnectorOptions, ConnectWorkerOptions, StreamsApplicationOptions } from './client-options';
import { OBSERVER_RULES, planConnectWorker, planMskConnect, planStreamsApplication } from './common-clients';

/** An operation of Kafka's ACLs. Read, Write, Delete and Alter imply Describe, and AlterConfigs implies DescribeConfigs. */
export enum KafkaOperation {
  /** Fetch a topic's records, or join a group and commit its offsets. */
  READ = 'Read',
  /** Append records to a topic, or use a transactional id. */
  WRITE = 'Write',
  /** Create a topic. On the cluster, create any topic. */
  CREATE = 'Create',
  /** Delete a topic or its records, or a group or its offsets. */
  DELETE = 'Delete',
  /** Add partitions to a topic. On the cluster, also change ACLs, and so gain any permission. */
  ALTER = 'Alter',
  /** See that a resource exists, with its offsets or its state. */
  DESCRIBE = 'Describe',
  /** Read the configuration of a topic, of the brokers or, from Kafka 4, of a group. */
  DESCRIBE_CONFIGS = 'DescribeConfigs',
  /** Change the configuration of a topic, of the brokers or, from Kafka 4, of a group. */
  ALTER_CONFIGS = 'AlterConfigs',
  /** Make the calls that brokers make to each other. */
  CLUSTER_ACTION = 'ClusterAction',
  /** Produce idempotently to brokers older than Kafka 2.8. On later brokers, the Write permission on a topic is enough. */
  IDEMPOTENT_WRITE = 'IdempotentWrite',
  /** From Kafka 4.1, use a transactional id in a two-phase commit. */
  TWO_PHASE_COMMIT = 'TwoPhaseCommit',
  /** Each operation that Kafka 3 has for the resource, except ClusterAction, which only brokers need. */
  ALL = 'All',
}

const NOUNS = { Topic: 'topic', Group: 'group', TransactionalId: 'transactional id', Cluster: 'cluster' } as const;

/**
 * Kafka permissions for a user, a role or a job: either a preset for a common kind of client, or chosen operations on
 * any resource.
 */
export class KafkaPermissions {
  /**
   * The permissions that a Kafka Streams application needs on its topics, its consumer group and the internal topics
   * that it creates.
   */
  public static streamsApplication(options: StreamsApplicationOptions): KafkaPermissions {
    return new KafkaPermissions((client) => planStreamsApplication(client, options));
  }

  /** The permissions that the workers of a Kafka Connect cluster and their connectors need. */
  public static connectWorker(options: ConnectWorkerOptions): KafkaPermissions {
    return new KafkaPermissions((client) => planConnectWorker(client, options));
  }

  /**
   * The permissions that the role of an MSK Connect connector needs. They cover the internal topics of every connector
   * on the cluster.
   */
  public static mskConnect(options: ConnectorOptions = {}): KafkaPermissions {
    return new KafkaPermissions((client) => planMskConnect(client, options));
  }

  /**
   * The permissions for a read-only UI or a lag exporter: it can see all topics, groups and configurations, but cannot
   * read records.
   */
  public static observer(): KafkaPermissions {
    return new KafkaPermissions(() => ({ rules: OBSERVER_RULES }));
  }

  /** Allows the operations on one topic. */
  public static onTopic(topicName: string, ...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Topic', literal(topicName), operations);
  }

  /** Allows the operations on every topic whose name starts with `prefix`. */
  public static onTopicPrefix(prefix: string, ...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Topic', startingWith(prefix), operations);
  }

  /** Allows the operations on every topic, including Kafka's internal topics. */
  public static onAllTopics(...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Topic', ALL, operations);
  }

  /** Allows the operations on one consumer group. */
  public static onGroup(groupId: string, ...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Group', literal(groupId), operations);
  }

  /** Allows the operations on every consumer group whose id starts with `prefix`. */
  public static onGroupPrefix(prefix: string, ...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Group', startingWith(prefix), operations);
  }

  /** Allows the operations on every consumer group. */
  public static onAllGroups(...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Group', ALL, operations);
  }

  /** Allows the operations on one transactional id. */
  public static onTransactionalId(transactionalId: string, ...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('TransactionalId', literal(transactionalId), operations);
  }

  /** Allows the operations on every transactional id that starts with `prefix`. */
  public static onTransactionalIdPrefix(prefix: string, ...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('TransactionalId', startingWith(prefix), operations);
  }

  /** Allows the operations on every transactional id. */
  public static onAllTransactionalIds(...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('TransactionalId', ALL, operations);
  }

  /** Allows the operations on the cluster resource itself. */
  public static onCluster(...operations: KafkaOperation[]): KafkaPermissions {
    return KafkaPermissions.on('Cluster', ALL, operations);
  }

  private static on(resource: ResourceType, names: NamePattern, operations: string[]): KafkaPermissions {
    return new KafkaPermissions((client) => {
      if (resource !== 'Cluster' && names.pattern !== 'All') {
        if (names.pattern === 'Literal') checkResourceName(client, NOUNS[resource], names.name, 'permission');
        else checkPrefix(client, NOUNS[resource], names.name);
      }
      const checked = checkOperations(client, resource, operations);
      return { rules: checked.map((operation) => ruleFor(operation, resource, names, 'it was asked for by name')) };
    });
  }

  /** @internal */
  public readonly _plan: (client: Owner) => ClientAccess;

  private constructor(plan: (client: Owner) => ClientAccess) {
    this._plan = plan;
  }
}

function checkOperations(client: Owner, resource: ResourceType, operations: string[]): Operation[] {
  const constants = Object.entries(KafkaOperation).filter(([, value]) => hasOperation(resource, value));
  const fix = `Use one or more of ${constants.map(([name]) => name).join(', ')} from KafkaOperation.`;
  if (operations.length === 0) refuse(client, `a permission on a ${NOUNS[resource]} names no operation`, fix);
  checkKnownLength(client, 'the operations', operations, 'which permissions there are');
  const expanded = operations.flatMap((operation) => {
    checkKnown(client, 'an operation', operation, 'which permissions there are');
    if (operation === KafkaOperation.ALL) return usualOperations(resource);
    if (hasOperation(resource, operation)) return [operation];
    return refuse(client, `Kafka has no operation ${shown(operation)} on a ${NOUNS[resource]}`, fix);
  });
  return [...new Set(expanded)];
}
