import { AccessRule, readerRules, writerRules } from '../access/access-rule';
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
  readonly topic: string;
  readonly groupId?: string;
  readonly delivery?: Delivery;
  readonly transactionalIdPrefix?: string;
  readonly rules: readonly AccessRule[];
  /** Kafka client properties, short of those for the brokers' address and for authentication. */
  readonly properties: Record<string, string>;
}

export interface FlowContext {
  readonly job: Owner;
  /** The job's place in its app, from which default names are made. */
  readonly jobPath: readonly string[];
  readonly id: string;
  readonly topic: string;
  readonly brokers: BrokerFacts;
  /** Undefined if the job takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
}
const KAFKA_DEFAULT_MAX_TRANSACTION_TIMEOUT_MS = 900_000;
const DERIVED_NAME_LENGTH = 100;

const DERIVED_PROPERTIES = {
  'group.id': 'Use the groupId option.',
  'transactional.id': 'Use the delivery and transactionalIdPrefix options.',
};

export function planSource(context: FlowContext, options: SourceOptions): Flow {
  const properties = userProperties(context, options);
  const groupId = options.groupId ?? derivedName(context);
  checkGroupId(context.job, groupId);
  return {
    topic: context.topic,
    groupId,
    rules: readerRules(context.topic, groupId),
    properties: { 'isolation.level': 'read_committed', ...properties, 'group.id': groupId },
  };
}

export function planSink(context: FlowContext, options: SinkOptions): Flow {
  const { job, id, topic } = context;
  const properties = userProperties(context, options);
  const delivery = options.delivery ?? Delivery.AT_LEAST_ONCE;
  checkOneOf(job, 'delivery', delivery, Object.values(Delivery));

  if (delivery !== Delivery.EXACTLY_ONCE) {
    if (options.transactionalIdPrefix !== undefined) {
      const problem = `sink ${shown(id)} has the transactional-id prefix ${shown(options.transactionalIdPrefix)}, but ${delivery} delivery uses no transactions`;
      refuse(job, problem, 'Set delivery to Delivery.EXACTLY_ONCE, or leave the prefix out.');
    }
    return { topic, delivery, rules: writerRules(topic), properties };
  }

  const transactionalIdPrefix = options.transactionalIdPrefix ?? derivedName(context);
  checkTransactionalIdPrefix(job, transactionalIdPrefix);
  return {
    topic,
    delivery,
    transactionalIdPrefix,
    // Flink's ids are `<prefix>-<subtask>-<n>`. The hyphen keeps `totals` off the ids of another app's `totals2`.
    rules: writerRules(topic, `${transactionalIdPrefix}-`),
    properties: { 'transaction.timeout.ms': transactionTimeout(context, properties), ...properties },
  };
}

/** What a connector's builder needs, named as the SQL connector names it. */
export function connectorKeys({ topic, delivery, transactionalIdPrefix }: Flow): Record<string, string> {
  return {
    topic,
    ...(delivery && { 'sink.delivery-guarantee': delivery }),
    ...(transactionalIdPrefix && { 'sink.transactional-id-prefix': transactionalIdPrefix }),
  };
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

  const limit = brokers.maxTransactionTimeoutMs;
  const chosen = integerSetting(job, properties, 'transaction.timeout.ms');
  if (chosen === undefined && brokers.deferredTransactionTimeout) return brokers.deferredTransactionTimeout;
  const timeout = chosen ?? defaultTransactionTimeout(brokers);
  if (limit !== undefined && timeout > limit) {
    const problem = `${sink} has a transaction.timeout.ms of ${timeout}, and the brokers accept at most ${limit}`;
    refuse(job, problem, "Lower it, or raise the brokers' transaction.max.timeout.ms.");
  }
  if (!isDeferred(checkpointIntervalMs) && timeout <= checkpointIntervalMs) {
    const problem = `${sink} would lose records: its transactions time out after ${timeout} ms, and checkpoints are ${checkpointIntervalMs} ms apart`;
    refuse(job, problem, 'Shorten the checkpoint interval, or raise transaction.timeout.ms.');
  }
  return String(timeout);
}
