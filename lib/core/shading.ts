/** Where a job's jar keeps Kafka's classes. Client properties name some of them, so they have to agree with the jar. */
export class KafkaShading {
  /** Kafka's own packages, as in `flink-connector-kafka`. */
  public static readonly NONE = KafkaShading.of('');

  /** The relocated packages of `flink-sql-connector-kafka`. */
  public static readonly FLINK_SQL_CONNECTOR = KafkaShading.of('org.apache.flink.kafka.shaded');

  /** A jar that has moved `org.apache.kafka` under this package. */
  public static of(packagePrefix: string): KafkaShading {
    return new KafkaShading(packagePrefix.replace(/\.$/, ''));
  }

  private constructor(
    /** The package in front of `org.apache.kafka`; empty if there is none. */
    public readonly packagePrefix: string,
  ) {}

  /** The name that a class has in the jar. Classes outside Kafka keep theirs. */
  public className(name: string): string {
    return this.packagePrefix && name.startsWith('org.apache.kafka.') ? `${this.packagePrefix}.${name}` : name;
  }
}
