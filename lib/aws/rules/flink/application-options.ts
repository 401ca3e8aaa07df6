import { KafkaShading } from '../../../core/client-properties/shading';
import { ConfigProviderClasses } from '../client-properties/config-providers';
import { FlinkLogLevel, FlinkMetricsLevel, PythonOptions } from './application-settings';
import { FlinkRestore } from './restore';
import { FlinkRuntime } from './runtime';

/** The options of an application that are the same in every framework. */
export interface FlinkApplicationOptions {
  /** The version of Flink. It has no default, so that upgrading this library never upgrades a job. */
  readonly runtime: FlinkRuntime;

  /**
   * Makes this a Python application.
   *
   * @default - a Java application
   */
  readonly python?: PythonOptions;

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
   * Whether a start may drop the state of operators that the new code no longer has.
   *
   * @default false
   */
  readonly allowNonRestoredState?: boolean;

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
   * The classes of the config providers in the job's jar, if it brings its own under other names.
   *
   * @default - the names of AWS's msk-config-providers, which the library's own providers have too
   */
  readonly configProviders?: ConfigProviderClasses;

  /**
   * Where the job's jar keeps Kafka's classes. For a jar in a bucket, `secure-kafka jar` says what to set.
   *
   * @default - read from the jar of `FlinkCode.fromAsset()`, and else KafkaShading.NONE
   */
  readonly kafkaShading?: KafkaShading;
}
