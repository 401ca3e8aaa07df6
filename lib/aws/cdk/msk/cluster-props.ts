import { RemovalPolicy, Size } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import { BrokerSize } from '../../rules/broker-size';
import { KafkaVersion } from '../../rules/kafka-version';
import { VpcEndpointOptions } from '../network/service-endpoint';

/** Properties of a provisioned cluster. */
export interface MskClusterProps {
  /** The VPC of the brokers. It needs no NAT gateway. */
  readonly vpc: ec2.IVpc;

  /** The version of Kafka. It has no default, so that upgrading this library never upgrades a cluster. */
  readonly kafkaVersion: KafkaVersion;

  /**
   * The cluster's name. A change replaces the cluster.
   *
   * @default - derived from the stack's name and the construct's path
   */
  readonly clusterName?: string;

  /**
   * Two or three subnets, each in a zone of its own. A change replaces the cluster.
   *
   * @default - a private subnet, or else an isolated one, in each of the VPC's first three zones
   */
  readonly vpcSubnets?: ec2.SubnetSelection;

  /**
   * The brokers' security groups. Clients are admitted through the first. A change replaces the cluster.
   *
   * @default - a new group, which admits no one but the wired clients
   */
  readonly securityGroups?: ec2.ISecurityGroup[];

  /**
   * The number of brokers in all: a multiple of the number of zones.
   *
   * @default - one in each zone
   */
  readonly brokerCount?: number;

  /**
   * The brokers' instance type.
   *
   * @default BrokerSize.M7G_LARGE
   */
  readonly brokerSize?: BrokerSize;

  /**
   * The storage of each broker, from 1 to 16,384 GiB. It can grow, and never shrink.
   *
   * @default Size.gibibytes(100)
   */
  readonly volumeSize?: Size;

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
   * Kafka's broker settings, laid over the library's.
   *
   * @default - deny without an ACL, no automatic topics, a copy in each zone, and transactions of up to an hour
   */
  readonly brokerSettings?: Record<string, string>;

  /**
   * Where the brokers log.
   *
   * @default - a new group that keeps three months
   */
  readonly logGroup?: logs.ILogGroup;

  /**
   * The VPC endpoints that jobs' config providers use.
   *
   * @default - one for Secrets Manager, and others as jobs need them
   */
  readonly vpcEndpoints?: VpcEndpointOptions;

  /**
   * What becomes of the cluster when it leaves the stack, and of the keys, configuration, security group and log group
   * that were made for it.
   *
   * @default RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE
   */
  readonly removalPolicy?: RemovalPolicy;
}
