import { FlinkVersion } from 'secure-kafka-constructs';

/** What differs from one site to the next. Put in your own. */
export const EXAMPLE_SITE = {
  flinkVersion: FlinkVersion.V1_20,
  /** Holds the keytabs, the truststore, and `relay.jar` as `mvn package` builds it in examples/job. */
  folder: '/opt/streams',
  stateDirectory: 'hdfs:///user/totals/state',
  hadoop: { realm: 'HADOOP.EXAMPLE.COM', kdc: 'kdc.hadoop.example.com', brokers: 'kafka.hadoop.example.com:9093' },
  /** Another department's Kafka, in a realm that has no trust with Hadoop's. */
  other: { realm: 'KAFKA.EXAMPLE.COM', kdc: 'kdc.kafka.example.com', brokers: 'broker.kafka.example.com:9093' },
  /** Spark's Kafka connector and what it needs, in `folder`. */
  sparkJars: [
    'spark-sql-kafka-0-10_2.12-3.5.10.jar',
    'spark-token-provider-kafka-0-10_2.12-3.5.10.jar',
    'kafka-clients-3.4.1.jar',
    'commons-pool2-2.11.1.jar',
  ],
};

export type Site = typeof EXAMPLE_SITE;
