import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import { KafkaShading } from '../../../core/shading';
import { FlinkLogLevel, FlinkMetricsLevel, PythonOptions } from '../../rules/application-settings';
import { ConfigProviderClasses } from '../../rules/config-providers';
import { FlinkRestore } from '../../rules/flink-restore';
import { FlinkRuntime } from '../../rules/flink-runtime';
import { KafkaAuthentication } from '../kafka/authentication';
import { Truststore } from '../kafka/truststore';
import { FlinkCode } from './code';

/** Properties of a Managed Flink application. */
export interface FlinkApplicationProps {
  /**
   * The VPC from which the application reaches Kafka.
   *
   * @default - none, which will do only for brokers on the internet
   */
  readonly vpc?: ec2.IVpc;

  /** The version of Flink. It has no default, so that upgrading this library never upgrades a job. */
  readonly runtime: FlinkRuntime;

  /** The job. It has to carry its Kafka connector and the config providers. */
  readonly code: FlinkCode;

  /**
   * Makes this a Python application.
   *
   * @default - a Java application
   */
  readonly python?: PythonOptions;

  /**
   * The application's name. A change replaces the application, and the new one starts with no state.
   *
   * @default - chosen by CloudFormation
   */
  readonly applicationName?: string;

  /**
   * What the console says of the application.
   *
   * @default - nothing
   */
  readonly description?: string;

  /**
   * From 1 to 16 subnets.
   *
   * @default - the VPC's private subnets, or else its isolated ones
   */
  readonly vpcSubnets?: ec2.SubnetSelection;

  /**
   * From 1 to 5 security groups. Kafka's rules go on the first. They have to let HTTPS out to AWS's services.
   *
   * @default - a new group, which lets out HTTPS and the Kafka port in use
   */
  readonly securityGroups?: ec2.ISecurityGroup[];

  /**
   * The job's role, which has to trust `kinesisanalytics.amazonaws.com`. It is given the rights that the job needs.
   *
   * @default - a new role
   */
  readonly role?: iam.IRole;

  /**
   * The number of parallel tasks at the start.
   *
   * @default 1
   */
  readonly parallelism?: number;

  /**
   * The number of parallel tasks, up to 8, that share one billed processing unit.
   *
   * @default 1
   */
  readonly parallelismPerKpu?: number;

  /**
   * Whether the service changes the parallelism with the load.
   *
   * @default true
   */
  readonly autoScalingEnabled?: boolean;

  /**
   * Whether the job takes checkpoints. An exactly-once sink needs them.
   *
   * @default true
   */
  readonly checkpointingEnabled?: boolean;

  /**
   * The time between checkpoints, and so how late an exactly-once sink's records can show.
   *
   * @default Duration.minutes(1)
   */
  readonly checkpointInterval?: Duration;

  /**
   * The least time from the end of one checkpoint to the start of the next.
   *
   * @default Duration.seconds(5)
   */
  readonly minPauseBetweenCheckpoints?: Duration;

  /**
   * Whether a snapshot carries the job's state over each update and stop. Without, it starts empty every time.
   *
   * @default true
   */
  readonly snapshotsEnabled?: boolean;

  /**
   * The state that the job starts with, and goes on with after each update.
   *
   * @default - its latest snapshot, or none if snapshots are off
   */
  readonly restore?: FlinkRestore;

  /**
   * Whether the job runs. Turning it off stops the job with a snapshot.
   *
   * @default true
   */
  readonly running?: boolean;

  /**
   * The symmetric customer key that encrypts the job's state, on Flink 1.20 and later. Its policy is changed to let the
   * service use it: for this application if that has an `applicationName`, and else for any of the account's.
   *
   * @default - a key that AWS owns
   */
  readonly encryptionKey?: kms.IKey;

  /**
   * Whether a start may drop the state of operators that the new code no longer has.
   *
   * @default false
   */
  readonly allowNonRestoredState?: boolean;

  /**
   * Whether the service goes back to the last working version when an update fails.
   *
   * @default true
   */
  readonly systemRollbackEnabled?: boolean;

  /**
   * Where the job logs.
   *
   * @default - a new group that keeps three months
   */
  readonly logGroup?: logs.ILogGroup;

  /**
   * How much the job logs.
   *
   * @default FlinkLogLevel.INFO
   */
  readonly logLevel?: FlinkLogLevel;

  /**
   * How finely the job's metrics are broken down.
   *
   * @default FlinkMetricsLevel.APPLICATION
   */
  readonly metricsLevel?: FlinkMetricsLevel;

  /**
   * The job's own runtime properties, by group. They are stored and logged in the clear, so passwords are refused.
   *
   * @default - only the groups of the sources and sinks
   */
  readonly propertyGroups?: Record<string, Record<string, string>>;

  /**
   * How the job signs in to Kafka.
   *
   * @default - on MSK, as a SCRAM user of its own, or with IAM where SCRAM is off
   */
  readonly authentication?: KafkaAuthentication;

  /**
   * The certificates that the job's Kafka clients trust.
   *
   * @default - the JVM's own, which cover MSK
   */
  readonly truststore?: Truststore;

  /**
   * The classes of the config providers in the job's jar.
   *
   * @default - those of AWS's msk-config-providers
   */
  readonly configProviders?: ConfigProviderClasses;

  /**
   * Where the job's jar keeps Kafka's classes. Its config providers have to be relocated in the same way.
   *
   * @default KafkaShading.NONE
   */
  readonly kafkaShading?: KafkaShading;

  /**
   * What becomes of the application when it leaves the stack, and of the log group that was made for it. Deleting an
   * application deletes its snapshots. A retained one is stopped.
   *
   * @default RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE
   */
  readonly removalPolicy?: RemovalPolicy;
}
