export const KAFKA_PACKAGE = 'org.apache.kafka';

/** Where a job's jar keeps Kafka's classes. Client properties name some of them, so they have to agree with the jar. */
export class KafkaShading {
  /** Kafka's own packages, as in `flink-connector-kafka`. */
  public static readonly NONE = KafkaShading.of('');

  /** The relocated packages of `flink-sql-connector-kafka`. */
  public static readonly FLINK_SQL_CONNECTOR = KafkaShading.of('org.apache.flink.kafka.shaded');

  /** A jar that has moved `org.apache.kafka` under this package. */
  public static of(packagePrefix: string): KafkaShading {
    const prefix = packagePrefix.replace(/\.$/, '');
    return new KafkaShading(prefix, prefix ? `${prefix}.${KAFKA_PACKAGE}` : KAFKA_PACKAGE);
  }

  /** A jar that has renamed `org.apache.kafka` to this package, such as `com.example.shaded.kafka`. */
  public static relocatedTo(kafkaPackage: string): KafkaShading {
    const name = kafkaPackage.replace(/\.$/, '');
    return new KafkaShading(name.endsWith(`.${KAFKA_PACKAGE}`) ? name.slice(0, -KAFKA_PACKAGE.length - 1) : '', name);
  }

  private constructor(
    /** The package in front of `org.apache.kafka`; empty if there is none. */
    public readonly packagePrefix: string,
    private readonly kafkaPackage: string,
  ) {}

  /** The name that a class has in the jar. Classes outside Kafka keep theirs. */
  public className(name: string): string {
    return name.startsWith(`${KAFKA_PACKAGE}.`) ? this.kafkaPackage + name.slice(KAFKA_PACKAGE.length) : name;
  }
}
