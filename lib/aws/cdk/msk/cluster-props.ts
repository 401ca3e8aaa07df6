import { Size } from 'aws-cdk-lib';
import * as acmpca from 'aws-cdk-lib/aws-acmpca';
import * as firehose from 'aws-cdk-lib/aws-kinesisfirehose';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { MskMetricsLevel } from '../../rules/broker-settings';
import { BrokerSize } from '../../rules/broker-size';
import { KafkaVersion } from '../../rules/kafka-version';
import { MskClusterOptions } from './cluster-options';

/** Where brokers log. With none of these, they do not. */
export interface BrokerLogs {
  /**
   * A log group.
   *
   * @default - none
   */
  readonly logGroup?: logs.ILogGroup;

  /**
   * A bucket. Its policy is changed to let the logs in.
   *
   * @default - none
   */
  readonly bucket?: s3.IBucket;

  /**
   * What the keys in that bucket start with.
   *
   * @default - nothing
   */
  readonly bucketPrefix?: string;

  /**
   * A Firehose stream.
   *
   * @default - none
   */
  readonly deliveryStream?: firehose.IDeliveryStream;
}

/** One revision of an MSK configuration that exists. */
export interface MskConfigurationRevision {
  /** The configuration's ARN. */
  readonly arn: string;

  /** The revision's number. */
  readonly revision: number;
}

/** Properties of a provisioned cluster. */
export interface MskClusterProps extends MskClusterOptions {
  /** The version of Kafka. It has no default, so that upgrading this library never upgrades a cluster. */
  readonly kafkaVersion: KafkaVersion;

  /**
   * The number of brokers in all: a multiple of the number of zones.
   *
   * @default - one in each zone
   */
  readonly brokerCount?: number;

  /**
   * The brokers' instance type, standard or Express.
   *
   * @default BrokerSize.M7G_LARGE
   */
  readonly brokerSize?: BrokerSize;

  /**
   * The storage of each standard broker, from 1 to 16,384 GiB. It can grow, and never shrink.
   *
   * @default Size.gibibytes(100)
   */
  readonly volumeSize?: Size;

  /**
   * Lets each broker's storage grow by itself, up to this size.
   *
   * @default - it does not grow
   */
  readonly maxVolumeSize?: Size;

  /**
   * How full the storage gets before it grows, from 10 to 80.
   *
   * @default 60
   */
  readonly volumeTargetPercent?: number;

  /**
   * The provisioned throughput of each broker's storage, from 250 MiB/s up to what the broker's size allows.
   *
   * @default - none is provisioned
   */
  readonly volumeThroughput?: number;

  /**
   * Lets topics with `remote.storage.enable=true` move old records to cheaper storage. It cannot be turned off again.
   *
   * @default false
   */
  readonly tieredStorage?: boolean;

  /**
   * The symmetric customer key that encrypts the brokers' storage. A change replaces the cluster.
   *
   * @default - a new key, rotated yearly
   */
  readonly encryptionKey?: kms.IKey;

  /**
   * Whether brokers use TLS among themselves. A change replaces the cluster.
   *
   * @default true
   */
  readonly inClusterEncryption?: boolean;

  /**
   * Whether clients can sign in with SCRAM. IAM is always on, since topics and ACLs are managed through it.
   *
   * @default true
   */
  readonly scramEnabled?: boolean;

  /**
   * The symmetric customer key that encrypts users' secrets. Its policy has to let IAM policies grant access.
   *
   * @default - a new key, rotated yearly
   */
  readonly credentialsKey?: kms.IKey;

  /**
   * The private CAs whose certificates clients can sign in with.
   *
   * @default - none: mTLS is off
   */
  readonly certificateAuthorities?: acmpca.ICertificateAuthority[];

  /**
   * Kafka's broker settings, laid over the library's.
   *
   * @default - deny without an ACL, no automatic topics, a copy in each zone, and transactions of up to an hour
   */
  readonly brokerSettings?: Record<string, string>;

  /**
   * A configuration of your own, in place of the library's settings. It should deny what no ACL allows.
   *
   * @default - a new one, from `brokerSettings`
   */
  readonly configuration?: MskConfigurationRevision;

  /**
   * Where the brokers log.
   *
   * @default - a new log group that keeps three months. For Express brokers, nowhere
   */
  readonly brokerLogs?: BrokerLogs;

  /**
   * How finely the cluster's CloudWatch metrics are broken down.
   *
   * @default MskMetricsLevel.DEFAULT
   */
  readonly metricsLevel?: MskMetricsLevel;

  /**
   * Serves Kafka's metrics to Prometheus on port 11001. Admit the scraper through `connections`.
   *
   * @default false
   */
  readonly prometheusJmxExporter?: boolean;

  /**
   * Serves the hosts' metrics to Prometheus on port 11002. Admit the scraper through `connections`.
   *
   * @default false
   */
  readonly prometheusNodeExporter?: boolean;

  /**
   * For a cluster that `@aws-cdk/aws-msk-alpha` made under the same id. It keeps that module's defaults, so that the
   * cluster does not change. Taking it out again replaces the cluster.
   *
   * @default false
   */
  readonly movedFromAlpha?: boolean;
}
