import { Construct } from 'constructs';
import { baseInternals } from '../../core/cluster/cluster-internals';
import { checkTopic, TopicOptions } from '../../core/cluster/topic';
import { childOf, newChildId } from '../../core/naming/child-constructs';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { isDeferred } from '../../core/tokens/deferred';
import { brokerPorts } from '../../core/validation/addresses';
import { refuse, shown } from '../../core/validation/errors';
import { KAFKA_NAME } from '../../core/validation/kafka-names';
import { checkInteger, checkLiteralName, WORD_CHARACTERS } from '../../core/validation/values';
import { pathOf } from '../bundle/construct-ids';
import { Files, refuseDeferred, writeFolder } from '../bundle/folder';
import { findTool, script, words } from '../bundle/shell';
import { checkRealmName } from '../kerberos/realm';
import { ClusterInternals, NO_KERBEROS_ON_MSK } from './cluster-internals';
import { KerberosKafkaClusterProps } from './cluster-props';

const MSK_HOST = /\.kafka(-serverless)?\.[a-z0-9-]+\.amazonaws\.com(\.cn)?:/i;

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
  public readonly _yarnInternals: ClusterInternals;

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
    const { maxTransactionTimeoutMs, authorizer } = props;
    this._yarnInternals = {
      ...baseInternals(pathOf(this), { maxTransactionTimeoutMs }),
      node: this.node,
      bootstrapBrokers: this.bootstrapBrokers,
      authorizer,
      props,
    };
  }

  /** Declares a topic, which `create-topics.sh` makes unless it exists. */
  public addTopic(topicName: string, options: TopicOptions = {}): IKerberosTopic {
    const id = newChildId(this, 'Topic', topicName);
    checkTopic(this, topicName, options, {});
    this._yarnInternals.usedNames.addTopic(this, topicName);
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
