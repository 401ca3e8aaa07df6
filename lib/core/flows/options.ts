import { Delivery } from './delivery';

/** How a job reads a topic. */
export interface SourceOptions {
  /**
   * The consumer group. No other client of the cluster may use it.
   *
   * @default - derived from the job's path and the source's id
   */
  readonly groupId?: string;

  /**
   * More Kafka consumer properties. Those that the library derives, and passwords, are refused.
   *
   * @default - only `isolation.level=read_committed`, which this can override
   */
  readonly properties?: Record<string, string>;
}

/** How a job writes a topic. */
export interface SinkOptions {
  /**
   * The delivery guarantee.
   *
   * @default Delivery.AT_LEAST_ONCE
   */
  readonly delivery?: Delivery;

  /**
   * What the ids of an exactly-once sink's transactions start with. No prefix on a cluster may start with another.
   *
   * @default - derived from the job's path and the sink's id
   */
  readonly transactionalIdPrefix?: string;

  /**
   * More Kafka producer properties. Those that the library derives, and passwords, are refused.
   *
   * @default - for exactly-once, a `transaction.timeout.ms` of one hour or the brokers' maximum, which this can override
   */
  readonly properties?: Record<string, string>;
}
