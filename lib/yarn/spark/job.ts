import { Construct } from 'constructs';
import { singleName } from '../../core/access/topic-selection';
import { prefixed } from '../../core/client-properties/prefixed';
import { KafkaShading } from '../../core/client-properties/shading';
import { PropertiesFileOptions } from '../../core/readers/properties-reader';
import { refuse, shown, warn } from '../../core/validation/errors';
import { propertiesFile } from '../../core/writers/properties-writer';
import { onDefaultFileSystem } from '../bundle/hdfs';
import { isOlder } from '../bundle/versions';
import { checkClass, warnOfMainClass } from '../job/checks';
import { Launch } from '../job/job-base';
import {
  checkJobProperties,
  jobProperties,
  PROPERTIES_ARGUMENTS,
  warnOfSettings,
  withFile,
  withFlow,
} from '../job/job-properties';
import { YarnFlowOptions, YarnSinkOptions, YarnSourceOptions } from '../job/options';
import { IKerberosTopic } from '../kafka/cluster';
import { withProviders } from '../kafka/config-providers';
import { internalsOf } from '../kafka/yarn-internals';
import { SparkJobBase } from './job-base';
import { SparkJobOptions } from './options';
import {
  groupIdPrefix,
  planDStreamSource,
  planSpark2Source,
  planSparkSink,
  planStructuredSource,
  subscription,
} from './plans';
import { checkStructuredSource, isSparkOption, sparkOptions } from './reader-options';

/** Properties of a Spark job. */
export interface SparkJobProps extends SparkJobOptions {
  /**
   * The class with `main()`.
   *
   * @default - the one in the jar's manifest
   */
  readonly mainClass?: string;

  /**
   * The job's own entries for `job.properties`. Passwords are refused.
   *
   * @default - none
   */
  readonly properties?: Record<string, string>;

  /**
   * Where Structured Streaming keeps its progress, in a folder for the job and one below that for each sink.
   *
   * @default - the job's code sets its checkpoint locations
   */
  readonly stateDirectory?: string;

  /**
   * Authenticates to Kafka with delegation tokens, so that no executor gets a keytab. The brokers need SCRAM-SHA-512 for them.
   *
   * @default false
   */
  readonly kafkaDelegationTokens?: boolean;
}

/** How a Spark job reads a topic. */
export interface SparkSourceOptions extends YarnSourceOptions {
  /**
   * Reads in the very group `groupId`, as a DStream does, with `spark-executor-<groupId>` for the executors.
   *
   * @default - false, so that each query makes up groups that start with `<groupId>.spark-`. With Sentry it is true,
   * unless `sparkVersion` is below 3
   */
  readonly fixedGroup?: boolean;
}

const TOKEN_KEYS = /^(security\.protocol|sasl\.kerberos\.service\.name|ssl\.truststore\.(type|location))$/;

/** A Spark job. It is called with `--properties.file job.properties`, where `<id>.*` are the options of a source or sink. */
export class SparkJob extends SparkJobBase {
  private namesGroups = false;
  private derived: Record<string, string> = {};
  private readonly tokenSettings: Record<string, string> = {};
  private own: Record<string, string>;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: SparkJobProps,
  ) {
    super(scope, id);
    this._declareSpark(props);
    checkJobProperties(this, props.properties);
    this.own = { ...props.properties };
    warnOfSettings(this, 'Spark', 'properties', Object.keys(this.own));
    checkClass(this, 'mainClass', props.mainClass);
    // The class may be in one of the other jars.
    if (!props.jars?.length) warnOfMainClass(this, props.application._file, props.mainClass);
    if (props.kafkaDelegationTokens && isOlder(props.sparkVersion, '3.0')) {
      refuse(
        this,
        `Spark ${props.sparkVersion} fetches no delegation tokens for Kafka`,
        'Leave kafkaDelegationTokens out.',
      );
    }
    if (props.kafkaDelegationTokens && props.kafkaIdentity) {
      refuse(
        this,
        'Spark fetches delegation tokens as its own identity, and it has a kafkaIdentity',
        'Leave one of them out.',
      );
    }
  }

  /** Lets the job read a topic. Its `properties` may hold Spark's own options too, such as `startingOffsets`. */
  public addSource(id: string, topic: IKerberosTopic, options: SparkSourceOptions = {}): void {
    const isSentry = internalsOf(this, topic).authorizer.kind === 'sentry';
    const isSpark2 = isOlder(this.props.sparkVersion, '3.0');
    const { fixedGroup = isSentry && !isSpark2 } = options;
    if (!fixedGroup) checkStructuredSource(this, id, options.properties);
    if (isSentry) this.warnUnderSentry(id, options);
    const structured = isSpark2 ? planSpark2Source(!isSentry) : planStructuredSource;
    const { flow, properties } = this._flows.add({
      id,
      topic,
      options,
      plan: fixedGroup ? planDStreamSource : structured,
    });
    const client = Object.entries(properties).filter(([key]) => fixedGroup || key !== 'group.id');
    const hasPrefix = !fixedGroup && !isSpark2;
    this.namesGroups ||= hasPrefix;
    const own = { ...subscription(flow), ...(hasPrefix && { groupIdPrefix: groupIdPrefix(flow) }) };
    this.addOptions(id, topic, Object.fromEntries(client), own, options);
  }

  /** Lets the job write a topic, at least once. For several topics, each row names its own in a `topic` column. */
  public addSink(id: string, topic: IKerberosTopic, options: YarnSinkOptions = {}): void {
    const { flow, properties } = this._flows.add({ id, topic, options, plan: planSparkSink });
    // Spark fails on `hdfs:///` with 'Uri without authority'. The bare path is the same folder, on the default file system.
    const state = this._state && { checkpointLocation: `${onDefaultFileSystem(this._state)}/${id}` };
    const name = singleName(flow.topics);
    this.addOptions(id, topic, properties, { ...(name && { topic: name }), ...state }, options);
  }

  /** Adds the entries of a `.properties` file to `job.properties`, but for the keys in `exclude`. */
  public addPropertiesFile(path: string, options: PropertiesFileOptions = {}): void {
    this.own = withFile(this, 'Spark', this.own, path, options);
  }

  /** @internal */
  protected _launch(): Launch {
    const { mainClass, kafkaDelegationTokens, sparkVersion = '2.0' } = this.props;
    const adding = (key: string): string[] => ['add_property', propertiesFile({ [key]: '' }).slice(0, -2)];
    const { settings, afterStaging } = this._splitPasswords(this.derived, adding);
    this._staging.content('job.properties', 'job.properties', jobProperties(this, settings, this.own));
    const tokenSettings = kafkaDelegationTokens ? this.tokenSettings : undefined;
    const oldestSpark = `${Math.max(parseInt(sparkVersion), this.namesGroups || kafkaDelegationTokens ? 3 : 0)}.0`;
    return this._submit({ mainClass, args: PROPERTIES_ARGUMENTS, tokenSettings, oldestSpark, afterStaging });
  }

  private warnUnderSentry(id: string, { fixedGroup }: SparkSourceOptions): void {
    const { sparkVersion } = this.props;
    if (!fixedGroup && isOlder(sparkVersion, '3.0')) {
      const message = `${shown(id)} may read in every consumer group, since Spark 2 names its own and Sentry has no prefixes. For a job with DStreams, set fixedGroup.`;
      warn(this, 'allGroups', message);
    } else if (fixedGroup === undefined && sparkVersion === undefined) {
      const message = `${shown(id)} gets a fixed consumer group, which Structured Streaming takes only from Spark 3 on, and a site with Sentry has Spark 2. Set sparkVersion, or for a job with DStreams fixedGroup.`;
      warn(this, 'sparkUnderSentry', message);
    }
  }

  private addOptions(
    id: string,
    topic: IKerberosTopic,
    client: Record<string, string>,
    own: Record<string, string>,
    { propertyKeys }: YarnFlowOptions,
  ): void {
    const login = this.props.kafkaDelegationTokens && this.useTokens(topic, client);
    if (!login) this._shipKafkaKeytab();
    this._checkTruststore(id, client);
    const plain = { ...Object.fromEntries(Object.entries(client).filter(([key]) => !isSparkOption(key))), ...login };
    const kafka = this._hasOldClient ? plain : withProviders(this, plain, () => KafkaShading.NONE);
    const all = { ...prefixed('kafka', kafka), ...sparkOptions(this, id, client, own), ...own };
    this.derived = withFlow(this, this.derived, id, all, propertyKeys);
  }

  private useTokens({ cluster }: IKerberosTopic, client: Record<string, string>): Record<string, string> {
    if (cluster._yarnInternals.props.truststore?.password) {
      const problem = `Spark would need the password of the truststore of ${cluster.node.path} on its command line, to fetch tokens`;
      refuse(this, problem, 'Use a JKS or PEM truststore with no password.');
    }
    const settings = {
      ...Object.fromEntries(Object.entries(client).filter(([key]) => TOKEN_KEYS.test(key))),
      'auth.bootstrap.servers': cluster.bootstrapBrokers,
      // By default it matches every cluster, and Spark refuses two tokens for one.
      'target.bootstrap.servers.regex': cluster.bootstrapBrokers.replace(/[.[\]]/g, '\\$&'),
    };
    Object.assign(this.tokenSettings, prefixed(`spark.kafka.clusters.${cluster._yarnInternals.id}`, settings));
    return { 'sasl.mechanism': 'SCRAM-SHA-512' };
  }
}
