import { Size } from 'aws-cdk-lib';
import * as acmpca from 'aws-cdk-lib/aws-acmpca';
import * as firehose from 'aws-cdk-lib/aws-kinesisfirehose';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { MskBrokerOptions } from '../../rules/msk/broker-options';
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

/** Properties of a provisioned cluster. */
export interface MskClusterProps extends MskClusterOptions, MskBrokerOptions {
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
   * The symmetric customer key that encrypts the brokers' storage. A change replaces the cluster.
   *
   * @default - a new key, rotated yearly
   */
  readonly encryptionKey?: kms.IKey;

  /**
   * The symmetric customer key that encrypts users' secrets. Its policy has to let IAM policies grant access.
   *
   * @default - a new key, rotated yearly
   */
  readonly credentialsKey?: kms.IKey;

  /**
   * The private CAs whose certificates clients can authenticate with.
   *
   * @default - none: mTLS is off
   */
  readonly certificateAuthorities?: acmpca.ICertificateAuthority[];

  /**
   * Where the brokers log.
   *
   * @default - a new log group that keeps three months. For Express brokers, nowhere
   */
  readonly brokerLogs?: BrokerLogs;

  /**
   * For a cluster that `@aws-cdk/aws-msk-alpha` made under the same id. It keeps that module's defaults, so that the
   * cluster does not change. Taking it out again replaces the cluster.
   *
   * @default false
   */
  readonly movedFromAlpha?: boolean;
}
