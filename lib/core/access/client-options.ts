/** How a client reads a topic. */
export interface ReadOptions {
  /**
   * The consumer group. No other client of the cluster may use it.
   *
   * @default - none: the client assigns itself partitions, and commits no offsets
   */
  readonly groupId?: string;
}

/** How a client writes a topic. */
export interface WriteOptions {
  /**
   * What the ids of the client's transactions start with.
   *
   * @default - none: the client uses no transactions
   */
  readonly transactionalIdPrefix?: string;
}
