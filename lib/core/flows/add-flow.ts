import { addAccessMetadata, ClientDescription, WithMetadata } from '../access/access-metadata';
import { describeTopics, selectionOf, TopicOnCluster } from '../access/topic-selection';
import { BaseClusterInternals } from '../cluster/base-internals';
import { sortedEntries } from '../ordering/sorted-entries';
import { Owner, refuse, shown, warn } from '../validation/errors';
import { checkNotDerived, fixFor } from '../validation/property-checks';
import { connectorKeys, Flow, FlowContext, isPooling, NAMING_STRATEGY } from './plan';

/** One call of `addSource` or `addSink`. */
export interface FlowRequest<Topic, Options> {
  readonly id: string;
  readonly topic: Topic;
  readonly options: Options;
  /** `planSource`, `planSink`, or an engine's own form of them. */
  readonly plan: (context: FlowContext, options: Options) => Flow;
}

/** How a client reaches one cluster, and who it is there. */
export interface Connection {
  /** The client properties for the brokers' address, for TLS and for authentication. */
  readonly properties: Record<string, string>;
  readonly description: ClientDescription;
}

/** The steps in which platforms differ. `Value` is what their `providedProperties` hold. */
export interface FlowPlatform<Value, Connected extends Connection> {
  readonly jobPath: readonly string[];
  /** Undefined if the job takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
  /** False for a job that is declared and stopped. */
  readonly running?: boolean;
  readonly cluster: BaseClusterInternals;
  /** Properties that the platform derives later, and that the user therefore may not set. */
  readonly reservedProperties?: string[];
  /** Makes a provided property available to the job, and returns its config provider's token. */
  provide(key: string, what: string, value: Value): string;
  connect(): Connected;
}

export interface ConnectedFlow {
  readonly flow: Flow;
  /** Those of the flow and of its connection. */
  readonly properties: Record<string, string>;
}

interface FlowOptions<Value> {
  readonly shared?: boolean;
  readonly properties?: Record<string, string>;
  readonly providedProperties?: Record<string, Value>;
}

// The keys by which Flink, Spark and Connect are told their topics.
const TOPIC_KEY = /^(topic|topics|topics?[.-](pattern|regex)|subscribe(pattern)?|assign)$/i;

/** Derives a source's or sink's rules and client properties. The platform then puts them to use. */
export function addFlow<Value, Options extends FlowOptions<Value>, Connected extends Connection>(
  job: WithMetadata,
  { id, topic, options, plan }: FlowRequest<TopicOnCluster, Options>,
  platform: FlowPlatform<Value, Connected>,
): ConnectedFlow & { readonly connection: Connected } {
  const { jobPath, checkpointIntervalMs, cluster, reservedProperties = [] } = platform;
  const flow = plan(
    { job, jobPath, id, topics: selectionOf(topic).patterns, brokers: cluster.brokers, checkpointIntervalMs },
    { ...options, properties: withProvided(job, id, options, platform.provide) },
  );
  noteNames(job, flow, options, platform);

  const connection = platform.connect();
  checkOwnProperties(job, id, flow, [...Object.keys(connection.properties), ...reservedProperties]);
  for (const key of Object.keys(flow.properties).filter((each) => TOPIC_KEY.test(each))) {
    const message = `${shown(key)} in the properties of ${shown(id)} names topics, and the job is allowed only ${shown(topic.topicName)}. For more, pass cluster.topicsWithPrefix() or cluster.topicList() in place of the topic.`;
    warn(job, 'topicInProperties', message);
  }
  addAccessMetadata(job, topic.cluster, connection.description, { flow: id, rules: flow.rules, isTopicUse: true });
  return { flow, connection, properties: { ...flow.properties, ...connection.properties } };
}

function noteNames(
  owner: Owner,
  { groupId, topics, transactionalIdPrefix: prefix, poolsIds }: Flow,
  { shared }: FlowOptions<unknown>,
  { cluster: { usedNames }, running = true }: Pick<FlowPlatform<never, never>, 'cluster' | 'running'>,
): void {
  if (groupId !== undefined) usedNames.addGroup({ owner, shared }, groupId, describeTopics(topics));
  if (prefix === undefined) return;
  // A pooling sink aborts every open transaction that starts with its prefix, whether a hyphen follows or not.
  const ids = poolsIds ? prefix : `${prefix}-`;
  usedNames.addPrefix({ owner, prefix, ids, kind: running ? 'running sink' : 'stopped sink' });
}

function checkOwnProperties(job: Owner, id: string, flow: Flow, derived: string[]): void {
  const reserved = [
    'topic',
    ...Object.keys(connectorKeys(flow)).filter((key) => key !== NAMING_STRATEGY || !isPooling(flow.properties)),
    ...derived,
    'config.providers',
    'sink.transactional-id-prefix',
  ];
  const fixes = fixFor(reserved, 'Leave it out, and use the options of the job, source or sink.');
  checkNotDerived(job, `the properties of ${shown(id)}`, flow.properties, Object.fromEntries(fixes));
}

/** A flow's `properties`, with the token that `provide` gives for each of its `providedProperties`. */
function withProvided<Value>(
  job: Owner,
  id: string,
  options: FlowOptions<Value>,
  provide: (key: string, what: string, value: Value) => string,
): Record<string, string> | undefined {
  const tokens = sortedEntries(Object.entries(options.providedProperties ?? {})).map(([key, value]) => {
    if (options.properties && Object.hasOwn(options.properties, key)) {
      refuse(job, `${shown(key)} is in both the properties and the providedProperties of ${shown(id)}`, 'Keep one.');
    }
    return [key, provide(key, `${shown(key)} in the providedProperties of ${shown(id)}`, value)];
  });
  return tokens.length === 0 ? options.properties : { ...options.properties, ...Object.fromEntries(tokens) };
}
