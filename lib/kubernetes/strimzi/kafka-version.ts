/** A version of Apache Kafka. Each release of Strimzi runs only a few. */
export class KafkaVersion {
  /** Runs on Strimzi 0.51 to 1.2. */
  public static readonly V4_2_0 = KafkaVersion.of('4.2.0');

  /** Runs on Strimzi 1.2. */
  public static readonly V4_3_1 = KafkaVersion.of('4.3.1');

  /** Whichever the operator has as its default. Upgrading the operator then upgrades the cluster. */
  public static readonly OPERATOR_DEFAULT = new KafkaVersion();

  /** Any version that your operator runs, such as `4.1.1`. */
  public static of(version: string): KafkaVersion {
    return new KafkaVersion(version ?? '');
  }

  private constructor(
    /** The version, unless it is left to the operator. */
    public readonly version?: string,
  ) {}
}
