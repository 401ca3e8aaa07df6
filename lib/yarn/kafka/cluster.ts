import { Construct } from 'constructs';
import { addTopicMetadata } from '../../core/model/kafka-model';
import { KafkaOperation, KafkaPermissions } from '../../core/access/permissions';
import {
  describeTopics,
  ITopicReference,
  selectList,
  selectPrefix,
  TopicSelection,
} from '../../core/access/topic-selection';
import { baseInternals } from '../../core/cluster/base-internals';
import { checkTopic, TopicOptions } from '../../core/cluster/topic';
import { childOf, newChildId } from '../../core/naming/child-constructs';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { isDeferred } from '../../core/tokens/deferred';
import { brokerPorts } from '../../core/validation/addresses';
import { refuse, shown } from '../../core/validation/errors';
import { checkResourceName, KAFKA_NAME } from '../../core/validation/kafka-names';
import { checkInteger, checkLiteralName, WORD_CHARACTERS } from '../../core/validation/values';
import { pathOf } from '../bundle/construct-ids';
import { checkText, Files, inFolder, refuseDeferred, writeFolder } from '../bundle/folder';
import { assignments, program, shellFunction, words } from '../bundle/shell';
import { checkVersion } from '../bundle/versions';
import { authorizerOf } from '../grants/authorizer';
import { grantFilesOfClient, grantFilesOfCluster } from '../grants/grant-scripts';
import { Grants } from '../grants/grants';
import { checkRealmName } from '../kerberos/realm';
import { adminConnection, clientPropertiesFile } from './admin-connection';
import { KerberosKafkaClusterProps } from './cluster-props';
import { IKerberosUser, KerberosUser } from './user';
import { ClusterInternals, NO_KERBEROS_ON_MSK } from './yarn-internals';

const MSK_HOST = /\.kafka(-serverless)?\.[a-z0-9-]+\.amazonaws\.com(\.cn)?:/i;

/** A topic, a list of topics or a topic prefix. Get one from a cluster's methods, such as `addTopic()` or `importTopic()`. */
export interface IKerberosTopic extends ITopicReference {
  /** The cluster that holds the topic. */
  readonly cluster: KerberosKafkaCluster;
}

class Topic extends Construct implements IKerberosTopic {
  constructor(
    public readonly cluster: KerberosKafkaCluster,
    id: string,
    public readonly topicName: string,
    public readonly _selection?: TopicSelection,
  ) {
    super(cluster, id);
  }
}

/** An existing Kafka cluster whose clients authenticate with Kerberos. Its topics and grants become scripts for its administrator. */
export class KerberosKafkaCluster extends Construct {
  /** The brokers, as `host:port,host:port`. */
  public readonly bootstrapBrokers: string;

  /** @internal */
  public readonly _yarnInternals: ClusterInternals;

  private readonly topics = new Map<string, TopicOptions>();
  private readonly users: KerberosUser[] = [];
  private readonly topicCreator?: IKerberosUser;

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
    const { maxTransactionTimeoutMs, grantOwner, schemaRegistry, topicCreator } = props;
    if (grantOwner !== undefined)
      checkText(this, 'grantOwner', grantOwner, /^[a-zA-Z0-9][\w.-]{0,31}$/, 'up-to-32-characters');
    checkVersion(this, 'kafkaVersion', props.kafkaVersion, '2.5');
    const authorizer = authorizerOf(this, props.authorizer);
    const services = [authorizer.kind === 'ranger' ? authorizer.service : undefined, schemaRegistry?.rangerService];
    this._yarnInternals = {
      ...baseInternals(pathOf(this), { maxTransactionTimeoutMs }),
      node: this.node,
      bootstrapBrokers: this.bootstrapBrokers,
      authorizer,
      grantOwner,
      rangerServices: services.filter((service) => service !== undefined),
      adminConnection: () => adminConnection(this._yarnInternals),
      props,
    };
    if (topicCreator !== undefined) this.topicCreator = this.addUser(topicCreator);
  }

  /** Declares a topic, which `create-topics.sh` makes unless it exists. */
  public addTopic(topicName: string, options: TopicOptions = {}): IKerberosTopic {
    const id = newChildId(this, 'Topic', topicName);
    checkTopic(this, topicName, options, {});
    this._yarnInternals.usedNames.addTopic(this, topicName);
    this.topics.set(topicName, options);
    this.topicCreator?.allow(KafkaPermissions.onTopic(topicName, KafkaOperation.CREATE, KafkaOperation.DESCRIBE));
    const topic = new Topic(this, id, topicName);
    addTopicMetadata(topic, this, topicName, options);
    return topic;
  }

  /** Refers to an existing topic by name. This app neither creates nor changes the topic. */
  public importTopic(topicName: string): IKerberosTopic {
    checkResourceName(this, 'topic', topicName);
    checkLiteralName(this, 'topic name', topicName, KAFKA_NAME);
    return childOf(this, `Imported-${topicName}`, (id) => new Topic(this, id, topicName));
  }

  /** Selects every topic whose name starts with the prefix, including later ones. Use the result in place of a topic. */
  public topicsWithPrefix(prefix: string): IKerberosTopic {
    return this.selected(selectPrefix(this, prefix));
  }

  /** Selects several topics of this cluster. Use the result in place of a topic. */
  public topicList(topics: IKerberosTopic[]): IKerberosTopic {
    return this.selected(selectList(this, topics));
  }

  /** Names a client other than a job. Its grants are written to `users/<username>` in the cluster's folder. */
  public addUser(username: string): IKerberosUser {
    if (this.topicCreator && this.topicCreator.username === username) return this.topicCreator;
    const id = newChildId(this, 'User', username);
    if (/^[.-]/.test(username)) refuse(this, `user ${shown(username)} starts with a sign`, 'Start it with a letter.');
    const user = new KerberosUser(this, id, username);
    this.users.push(user);
    return user;
  }

  /** Writes its administrator's files into a folder: those for its topics, and for all the app's grants. `YarnApp` calls this. */
  public writeScripts(folder: string): void {
    const internals = this._yarnInternals;
    const clients = this.node.root.node.findAll().flatMap((each) => (each as { _grants?: Grants })._grants ?? []);
    const ofUsers = this.users.map(({ username, _grants }) =>
      inFolder(`users/${username}`, grantFilesOfClient(_grants)),
    );
    writeFolder(this, folder, {
      ...clientPropertiesFile(internals),
      ...topicsScript(internals, this.topics),
      ...grantFilesOfCluster(internals, clients),
      ...Object.assign({}, ...ofUsers),
    });
  }

  private selected(selection: TopicSelection): IKerberosTopic {
    const name = describeTopics(selection.patterns);
    return childOf(this, `Topics-${name}`, (id) => new Topic(this, id, name, selection));
  }
}

const NAME = 'create-topics.sh';
const ABOUT = 'Creates the topics that do not exist, or with --dry-run lists them. Other arguments go to kafka-topics.';

/** `create-topics.sh`, or no file if there is no topic. */
function topicsScript(cluster: ClusterInternals, topics: Map<string, TopicOptions>): Files {
  const calls = sortedEntries(topics).map(([name, { partitions = '', replicationFactor = '', config = {} }]) => {
    const settings = sortedEntries(Object.entries(config)).flatMap(([key, value]) => ['--config', `${key}=${value}`]);
    return words('create', name, String(partitions), String(replicationFactor), ...settings);
  });
  if (calls.length === 0) return {};
  const { parts, fixedParts, files } = cluster.adminConnection();
  const own = [assignments({ name: NAME }), shellFunction('create_all', calls), ...parts];
  return { [NAME]: program(ABOUT, own, [...fixedParts, 'create-topics']), ...files };
}
