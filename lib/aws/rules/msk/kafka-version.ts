/** A version of Apache Kafka as MSK names it. */
export class KafkaVersion {
  /** 3.7 with ZooKeeper. */
  public static readonly V3_7_X = KafkaVersion.of('3.7.x');
  /** 3.7 with KRaft. */
  public static readonly V3_7_X_KRAFT = KafkaVersion.of('3.7.x.kraft');
  /** 3.8 with ZooKeeper. */
  public static readonly V3_8_X = KafkaVersion.of('3.8.x');
  /** 3.8 with KRaft. */
  public static readonly V3_8_X_KRAFT = KafkaVersion.of('3.8.x.kraft');
  /** 3.9 with ZooKeeper. */
  public static readonly V3_9_X = KafkaVersion.of('3.9.x');
  /** 3.9 with KRaft. */
  public static readonly V3_9_X_KRAFT = KafkaVersion.of('3.9.x.kraft');
  /** 4.0, which has only KRaft. */
  public static readonly V4_0_X_KRAFT = KafkaVersion.of('4.0.x.kraft');
  /** 4.1, which has only KRaft. */
  public static readonly V4_1_X_KRAFT = KafkaVersion.of('4.1.x.kraft');
  /** 4.2, which has only KRaft. */
  public static readonly V4_2_X_KRAFT = KafkaVersion.of('4.2.x.kraft');

  /** Any version that MSK offers, such as `4.3.x.kraft`. */
  public static of(version: string): KafkaVersion {
    return new KafkaVersion(version);
  }

  private constructor(
    /** MSK's name for the version. */
    public readonly version: string,
  ) {}
}
