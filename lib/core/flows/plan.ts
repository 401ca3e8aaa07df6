import { AccessRule, NamePattern, readerRules, ruleFor, writerRules } from '../access/access-rule';
import { namesIn, topicRegex } from '../access/topic-selection';
import { FLINK_TRANSACTION_TIMEOUT_MS } from '../cluster/broker-defaults';
import { BrokerFacts } from '../cluster/topic';
import { stableName } from '../naming/stable-name';
import { isDeferred } from '../tokens/deferred';
import { Owner, refuse, shown } from '../validation/errors';
import { checkGroupId, checkTransactionalIdPrefix } from '../validation/kafka-names';
import { checkNotDerived, checkProperties } from '../validation/property-checks';
import { checkOneOf, integerSetting } from '../validation/values';
import { Delivery } from './delivery';
import { SinkOptions, SourceOptions } from './options';

/** A source or sink, whatever it runs on and however it authenticates. */
export interface Flow {
  readonly topics: readonly NamePattern[];
  readonly groupId?: string;
  readonly delivery?: Delivery;
  readonly transactionalIdPrefix?: string;
  readonly poolsIds?: boolean;
  readonly rules: readonly AccessRule[];
  /** Kafka client properties, short of those for the brokers' address and for authentication. */
  readonly properties: Record<string, string>;
}

export interface FlowContext {
  readonly job: Owner;
  /** The job's place in its app, from which default names are made. */
  readonly jobPath: readonly string[];
  readonly id: string;
  readonly topics: readonly NamePattern[];
  readonly brokers: BrokerFacts;
  /** Undefined if the job takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
}

export const DISCOVERY_INTERVAL = 'partition.discovery.interval.ms';
export const NAMING_STRATEGY = 'sink.transaction-naming-strategy';

const KAFKA_DEFAULT_MAX_TRANSACTION_TIMEOUT_MS = 900_000;
const DERIVED_NAME_LENGTH = 100;

export const DERIVED_PROPERTIES = {
  'group.id': 'Use the groupId option.',
  'transactional.id': 'Use the delivery and transactionalIdPrefix options.',
};

/** For Flink, whose older connectors never look for new topics unless they are told to. */
export function planSource(context: FlowContext, options: SourceOptions): Flow {
  const flow = planConsumer(context, options);
  return namesIn(flow.topics) ? flow : { ...flow, properties: { [DISCOVERY_INTERVAL]: '60000', ...flow.properties } };
}

export function planConsumer(context: FlowContext, options: SourceOptions): Flow {
  const properties = userProperties(context, options);
  const groupId = options.groupId ?? derivedName(context);
  checkGroupId(context.job, groupId);
  return {
    topics: context.topics,
    groupId,
    rules: readerRules(context.topics, groupId),
    properties: { 'isolation.level': 'read_committed', ...properties, 'group.id': groupId },
  };
}

export function planSink(context: FlowContext, options: SinkOptions): Flow {
  const { job, id, topics } = context;
  const properties = userProperties(context, options);
  const delivery = options.delivery ?? Delivery.AT_LEAST_ONCE;
  checkOneOf(job, 'delivery', delivery, Object.values(Delivery), `the permissions of sink ${shown(id)}`);

  if (delivery !== Delivery.EXACTLY_ONCE) {
    if (options.transactionalIdPrefix !== undefined) {
      const problem = `sink ${shown(id)} has the transactional-id prefix ${shown(options.transactionalIdPrefix)}, but ${delivery} delivery uses no transactions`;
      refuse(job, problem, 'Set delivery to Delivery.EXACTLY_ONCE, or leave the prefix out.');
    }
    if (options.poolTransactionalIds) {
      const problem = `sink ${shown(id)} has poolTransactionalIds, but ${delivery} delivery uses no transactions`;
      refuse(job, problem, 'Set delivery to Delivery.EXACTLY_ONCE, or leave the option out.');
    }
    return { topics, delivery, rules: writerRules(topics), properties };
  }

  const transactionalIdPrefix = options.transactionalIdPrefix ?? derivedName(context);
  checkTransactionalIdPrefix(job, transactionalIdPrefix);
  const poolsIds = options.poolTransactionalIds || isPooling(properties);
  const listing = topics.map((topic) => ruleFor('Read', 'Topic', topic, 'to find its open transactions, for POOLING'));
  return {
    topics,
    delivery,
    transactionalIdPrefix,
    poolsIds,
    // Flink's ids are `<prefix>-<subtask>-<n>`. The hyphen keeps `totals` off the ids of another app's `totals2`.
    rules: [...writerRules(topics, `${transactionalIdPrefix}-`), ...(poolsIds ? listing : [])],
    properties: { 'transaction.timeout.ms': transactionTimeout(context, properties), ...properties },
  };
}

/** What a connector's builder needs, named as the SQL connector names it. */
export function connectorKeys({ topics, delivery, transactionalIdPrefix, poolsIds }: Flow): Record<string, string> {
  const names = namesIn(topics);
  return {
    ...(names ? { topic: names.join(';') } : { 'topic-pattern': topicRegex(topics) }),
    ...(delivery && { 'sink.delivery-guarantee': delivery }),
    ...(transactionalIdPrefix && { 'sink.transactional-id-prefix': transactionalIdPrefix }),
    ...(poolsIds && { [NAMING_STRATEGY]: 'POOLING' }),
  };
}

export function isPooling(settings: Record<string, string> = {}): boolean {
  return /^pooling$/i.test(settings[NAMING_STRATEGY]);
}

function derivedName(context: FlowContext): string {
  return stableName([...context.jobPath, context.id], DERIVED_NAME_LENGTH);
}

function userProperties({ job, id }: FlowContext, options: SourceOptions | SinkOptions): Record<string, string> {
  const properties = options.properties ?? {};
  const what = `the properties of ${shown(id)}`;
  checkProperties(job, what, properties);
  checkNotDerived(job, what, properties, DERIVED_PROPERTIES);
  return properties;
}

export function defaultTransactionTimeout({ maxTransactionTimeoutMs }: BrokerFacts): number {
  return Math.min(FLINK_TRANSACTION_TIMEOUT_MS, maxTransactionTimeoutMs ?? KAFKA_DEFAULT_MAX_TRANSACTION_TIMEOUT_MS);
}

function transactionTimeout(context: FlowContext, properties: Record<string, string>): string {
  const { job, brokers, checkpointIntervalMs } = context;
  const sink = `exactly-once sink ${shown(context.id)}`;
  if (checkpointIntervalMs === undefined) {
    const problem = `${sink} commits only at checkpoints, and the job takes none`;
    refuse(job, problem, 'Turn checkpointing on, or use Delivery.AT_LEAST_ONCE.');
  }

  const stated = brokers.maxTransactionTimeoutMs;
  // The lesser of a token and Flink's default cannot be worked out, so such a limit is itself the default.
  const [limit, deferred] =
    stated !== undefined && isDeferred(stated)
      ? [undefined, String(stated)]
      : [stated, brokers.deferredTransactionTimeout];
  const chosen = integerSetting(job, properties, 'transaction.timeout.ms');
  const token = properties['transaction.timeout.ms'] ?? deferred;
  if (chosen === undefined && token) return token;
  const timeout = chosen ?? defaultTransactionTimeout(brokers);
  if (limit !== undefined && timeout > limit) {
    const problem = `${sink} has a transaction.timeout.ms of ${timeout}, and the brokers accept at most ${limit}`;
    refuse(
      job,
      problem,
      "Lower it, or raise the brokers' transaction.max.timeout.ms. For a cluster that this app did not create, also raise the limit that it is given here.",
    );
  }
  if (!isDeferred(checkpointIntervalMs) && timeout <= checkpointIntervalMs) {
    const problem = `${sink} would lose records: its transactions time out after ${timeout} ms, and checkpoints are ${checkpointIntervalMs} ms apart`;
    const hasRoom = (limit ?? KAFKA_DEFAULT_MAX_TRANSACTION_TIMEOUT_MS) > checkpointIntervalMs;
    const orBrokers = hasRoom ? '' : " and the brokers' transaction.max.timeout.ms";
    refuse(job, problem, `Shorten the checkpoint interval, or raise transaction.timeout.ms${orBrokers}.`);
  }
  return String(timeout);
}
