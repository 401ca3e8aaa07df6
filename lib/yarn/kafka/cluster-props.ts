import { KafkaAuthorizer } from '../grants/authorizer';
import { SchemaRegistry } from './schema-registry';
import { YarnTruststore } from './truststore';

/** Properties of a Kafka cluster that takes Kerberos. */
export interface KerberosKafkaClusterProps {
  /** The brokers, as `host:port,host:port`, by the host names in their principals. */
  readonly bootstrapBrokers: string;

  /**
   * The brokers' realm.
   *
   * @default - that of the principal with which a job authenticates
   */
  readonly realm?: string;

  /**
   * The first part of the brokers' principals.
   *
   * @default 'kafka'
   */
  readonly serviceName?: string;

  /**
   * Whether the listener has TLS. Without it, records cross the network in the clear.
   *
   * @default true
   */
  readonly tls?: boolean;

  /**
   * What the brokers are trusted by.
   *
   * @default - the JVM's own certificates
   */
  readonly truststore?: YarnTruststore;

  /**
   * What decides who may do what.
   *
   * @default KafkaAuthorizer.acls()
   */
  readonly authorizer?: KafkaAuthorizer;

  /**
   * The registry for the schemas of its topics.
   *
   * @default - none
   */
  readonly schemaRegistry?: SchemaRegistry;

  /**
   * The brokers' `transaction.max.timeout.ms`.
   *
   * @default 900000
   */
  readonly maxTransactionTimeoutMs?: number;
}
