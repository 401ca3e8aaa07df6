import { Construct } from 'constructs';
import { brokerPorts } from '../../core/addresses';
import { Claims } from '../../core/claims';
import { checkInteger, checkLiteralName, isDeferred, refuse, shown, WORD_CHARACTERS } from '../../core/input';
import { KAFKA_NAME } from '../../core/kafka-names';
import { sortedEntries, stableName } from '../../core/stable-name';
import { checkTopic, TopicOptions } from '../../core/topic';
import { childOf, newChildId } from '../../core/tree';
import { Files, refuseDeferred, writeFolder } from '../bundle/folder';
import { findTool, script, words } from '../bundle/shell';
import { KafkaAuthorizer } from '../grants/authorizer';
import { checkRealmName } from '../kerberos/realm';
import { pathOf } from '../path';
import { SchemaRegistry } from './schema-registry';
import { YarnTruststore } from './truststore';

/** Properties of a Kafka cluster that takes Kerberos. */
export interface KerberosKafkaClusterProps {
  /** The brokers, as `host:port,host:port`, by the host names in their principals. */
  readonly bootstrapBrokers: string;

  /**
   * The brokers' realm.
   *
   * @default - that of the principal with which a job signs in
   */
  readonly realm?: string;

  /**
   * The first part of the brokers' principals.
   *
   * @default 'kafka'
   */
  readonly serviceName?: string;

  /**
   * Whether the listener has TLS. Without it, records cross the network in the clear.
   *
   * @default true
   */
  readonly tls?: boolean;

  /**
   * What the brokers are trusted by.
   *
   * @default - the JVM's own certificates
   */
  readonly truststore?: YarnTruststore;

  /**
   * What decides who may do what.
   *
   * @default KafkaAuthorizer.acls()
   */
  readonly authorizer?: KafkaAuthorizer;

  /**
   * The registry for the schemas of its topics.
   *
   * @default - none
   */
  readonly schemaRegistry?: SchemaRegistry;

  /**
   * The brokers' `transaction.max.timeout.ms`.
   *
   * @default 900000
   */
  readonly maxTransactionTimeoutMs?: number;
}

const MSK_HOST = /\.kafka(-serverless)?\.[a-z0-9-]+\.amazonaws\.com(\.cn)?:/i;
export const NO_KERBEROS_ON_MSK = 'MSK has no Kerberos. Use FlinkApplication from /aws-cdk, with SCRAM or IAM.';

/** A topic. Get one from `addTopic()` or `importTopic()`. */
export interface IKerberosTopic {
  /** The cluster that holds the topic. */
  readonly cluster: KerberosKafkaCluster;

  /** The topic's name. */
  readonly topicName: string;
}

class Topic extends Construct implements IKerberosTopic {
  constructor(
    public readonly cluster: KerberosKafkaCluster,
    id: string,
    public readonly topicName: string,
  ) {
    super(cluster, id);
  }
}

/** A Kafka cluster that exists, and takes Kerberos. Its topics and grants become scripts for its administrator. */
export class KerberosKafkaCluster extends Construct {
  /** The brokers, as `host:port,host:port`. */
  public readonly bootstrapBrokers: string;

  /** @internal */
  public readonly _props: KerberosKafkaClusterProps;
  /**
   * Stands for the cluster in the names of files.
   * @internal
   */
  public readonly _id: string;
  /** @internal */
  public readonly _claims = new Claims();

  private readonly topics = new Map<string, TopicOptions>();

  constructor(scope: Construct, id: string, props: KerberosKafkaClusterProps) {
    super(scope, id);
    const brokers = props?.bootstrapBrokers;
    if (typeof brokers === 'string' && isDeferred(brokers)) {
      refuseDeferred(this, "bootstrapBrokers, like an MSK cluster's, which have no Kerberos,");
    }
    brokerPorts(this, brokers);
    if (MSK_HOST.test(brokers)) refuse(this, `${shown(brokers)} are brokers of MSK`, NO_KERBEROS_ON_MSK);
    if (props.realm !== undefined) checkRealmName(this, props.realm);
    checkLiteralName(this, 'serviceName', props.serviceName ?? 'kafka', { ...WORD_CHARACTERS, maxLength: 64 });
    checkInteger(this, 'maxTransactionTimeoutMs', props.maxTransactionTimeoutMs, 1);
    if (props.tls === false && props.truststore)
      refuse(this, 'it has a truststore and no TLS', 'Leave one setting out.');
    this.bootstrapBrokers = brokers.replace(/\s/g, '');
    this._props = props;
    this._id = stableName(pathOf(this), 40);
  }

  /** Declares a topic, which `create-topics.sh` makes unless it exists. */
  public addTopic(topicName: string, options: TopicOptions = {}): IKerberosTopic {
    const id = newChildId(this, 'Topic', topicName);
    checkTopic(this, topicName, options, {});
    this._claims.topic(this, topicName);
    this.topics.set(topicName, options);
    return new Topic(this, id, topicName);
  }

  /** Refers to a topic that someone else manages. */
  public importTopic(topicName: string): IKerberosTopic {
    checkLiteralName(this, 'topic name', topicName, KAFKA_NAME);
    checkTopic(this, topicName, {}, {});
    return childOf(this, `Imported-${topicName}`, (id) => new Topic(this, id, topicName));
  }

  /** Writes `create-topics.sh` into a folder, if the cluster declares any topic. `YarnApp` calls this. */
  public writeScripts(folder: string): void {
    writeFolder(this, folder, this.scripts());
  }

  private scripts(): Files {
    const commands = sortedEntries(this.topics).map(([name, { partitions, replicationFactor, config = {} }]) => {
      const shape = [
        ...(partitions === undefined ? [] : ['--partitions', String(partitions)]),
        ...(replicationFactor === undefined ? [] : ['--replication-factor', String(replicationFactor)]),
        ...sortedEntries(Object.entries(config)).flatMap(([key, value]) => ['--config', `${key}=${value}`]),
      ];
      const create = words(
        '--bootstrap-server',
        this.bootstrapBrokers,
        '--create',
        '--if-not-exists',
        '--topic',
        name,
        ...shape,
      );
      return `"$tool" "$@" ${create}`;
    });
    const about =
      'Creates the topics that do not exist. Its arguments, such as --command-config FILE, go to kafka-topics.';
    return commands.length > 0
      ? { 'create-topics.sh': script(about, [findTool('kafka-topics'), commands.join('\n')]) }
      : {};
  }
}
