import { FLINK_SETTINGS_GROUP, maxParallelismSetting } from '../../../core/flink/job-state';
import { isDeferred, isDeferredList } from '../../../core/tokens/deferred';
import { Owner, refuse, shown, warn } from '../../../core/validation/errors';
import { refuseToken } from '../../../core/validation/known-values';
import { checkInteger, checkName, checkOneOf, EXISTING, WORD_CHARACTERS } from '../../../core/validation/values';
import { FlinkRestore } from './restore';
import { FlinkRuntime } from './runtime';

/** The log level of a Managed Flink application. */
export enum FlinkLogLevel {
  /** For troubleshooting. This level slows the application. */
  DEBUG = 'DEBUG',
  /** The level that AWS recommends. */
  INFO = 'INFO',
  /** Warnings and errors. */
  WARN = 'WARN',
  /** Errors only. */
  ERROR = 'ERROR',
}

/**
 * How finely an application's metrics are broken down. Each finer level multiplies the number of metrics, and their
 * cost.
 */
export enum FlinkMetricsLevel {
  /** One set of metrics for the whole application. */
  APPLICATION = 'APPLICATION',
  /** Adds metrics for each task. */
  TASK = 'TASK',
  /** Adds metrics for each operator. */
  OPERATOR = 'OPERATOR',
  /** Adds metrics for each parallel instance. */
  PARALLELISM = 'PARALLELISM',
}

/** The files of a Python application, as paths inside its zip. */
export interface PythonOptions {
  /** The script to run, such as `main.py`. */
  readonly main: string;

  /**
   * The single jar that holds the job's Java dependencies, such as the Kafka connector.
   *
   * @default - none; required for a job with a source or sink
   */
  readonly jarFile?: string;

  /**
   * Files and folders to put on the Python path.
   *
   * @default - none
   */
  readonly pyFiles?: string[];

  /**
   * Archives to unpack in the Python workers' folder.
   *
   * @default - none
   */
  readonly pyArchives?: string[];
}

export const RUN_OPTIONS_GROUP = 'kinesis.analytics.flink.run.options';

/** The service's own defaults, written out so that a template says what runs. */
export const APPLICATION_DEFAULTS = {
  parallelism: 1,
  parallelismPerKpu: 1,
  checkpointIntervalMs: 60_000,
  minPauseBetweenCheckpointsMs: 5_000,
  logLevel: FlinkLogLevel.INFO,
  metricsLevel: FlinkMetricsLevel.APPLICATION,
};

/** Not refused, since an application that exists may still have one. */
const RETIRED_RUNTIME = /^FLINK-1_(6|8|11|13)$/;

export interface ApplicationSettings {
  readonly applicationName?: string;
  readonly description?: string;
  readonly runtime: FlinkRuntime;
  readonly parallelism?: number;
  readonly parallelismPerKpu?: number;
  readonly checkpointIntervalMs?: number;
  readonly minPauseBetweenCheckpointsMs?: number;
  readonly logLevel?: FlinkLogLevel;
  readonly metricsLevel?: FlinkMetricsLevel;
  readonly snapshotsEnabled?: boolean;
  readonly restore?: FlinkRestore;
}

export function checkApplication(owner: Owner, settings: ApplicationSettings): void {
  const { applicationName, description = '' } = settings;
  const runtime = settings.runtime?.name;
  if (typeof runtime !== 'string' || !(isDeferred(runtime) || /^FLINK-\d+_\d+$/.test(runtime))) {
    const problem = `runtime ${shown(runtime ?? settings.runtime)} is not a runtime of Managed Flink`;
    refuse(owner, problem, "Use a constant such as FlinkRuntime.FLINK_1_20, or FlinkRuntime.of('FLINK-1_20').");
  }
  if (RETIRED_RUNTIME.test(runtime)) {
    const fix = 'Build the job for Flink 1.20, and use FlinkRuntime.FLINK_1_20.';
    warn(owner, 'retiredRuntime', `Managed Flink no longer creates applications with the runtime ${runtime}. ${fix}`);
  }
  if (applicationName !== undefined) {
    checkName(owner, 'applicationName', applicationName, { ...WORD_CHARACTERS, maxLength: 128 });
  }
  if (description.length > 1024) {
    refuse(owner, `description has ${description.length} characters, and the limit is 1024`, 'Shorten it.');
  }
  checkInteger(owner, 'parallelism', settings.parallelism, 1);
  checkInteger(owner, 'parallelismPerKpu', settings.parallelismPerKpu, 1, 8);
  checkInteger(owner, 'checkpointInterval in milliseconds', settings.checkpointIntervalMs, 1);
  checkInteger(owner, 'minPauseBetweenCheckpoints in milliseconds', settings.minPauseBetweenCheckpointsMs, 0);
  checkOneOf(owner, 'logLevel', settings.logLevel, Object.values(FlinkLogLevel));
  checkOneOf(owner, 'metricsLevel', settings.metricsLevel, Object.values(FlinkMetricsLevel));
}

export function restoreOf(owner: Owner, { restore, snapshotsEnabled = true }: ApplicationSettings): FlinkRestore {
  if (!restore) return snapshotsEnabled ? FlinkRestore.LATEST_SNAPSHOT : FlinkRestore.NONE;
  if (restore.snapshotName !== undefined) {
    checkName(owner, 'snapshot name', restore.snapshotName, { ...WORD_CHARACTERS, ...EXISTING, maxLength: 256 });
  }
  if (!snapshotsEnabled && restore.restoreType !== FlinkRestore.NONE.restoreType) {
    refuse(
      owner,
      'restore needs a snapshot, and snapshotsEnabled is false',
      'Leave snapshotsEnabled out. To start with no state, set restore: FlinkRestore.NONE.',
    );
  }
  return restore;
}

export function checkApplicationNetwork(owner: Owner, subnets: number, securityGroups: number): void {
  if (subnets < 1 || subnets > 16) {
    refuse(owner, `the application has ${subnets} subnets, and must have 1 to 16`, 'Choose other subnets.');
  }
  checkSecurityGroupCount(owner, securityGroups);
}

export function checkSecurityGroupCount(owner: Owner, count: number): void {
  if (count < 1 || count > 5) {
    refuse(owner, `securityGroups has ${count} entries, and must have 1 to 5`, 'Change the list, or leave it out.');
  }
}

/** The property groups that follow from an application's props. */
export function groupsIn(
  owner: Owner,
  props: Pick<ApplicationSettings, 'parallelism'> & {
    readonly maxParallelism?: number;
    readonly python?: PythonOptions;
    readonly propertyGroups?: Record<string, Record<string, string>>;
  },
): [string, Record<string, string>][] {
  const { python, propertyGroups = {} } = props;
  const setting = maxParallelismSetting(owner, props);
  const own = propertyGroups[FLINK_SETTINGS_GROUP];
  return [
    ...Object.entries(python ? { [RUN_OPTIONS_GROUP]: pythonRunOptions(owner, python) } : {}),
    ...Object.entries({ ...propertyGroups, ...(setting && { [FLINK_SETTINGS_GROUP]: { ...own, ...setting } }) }),
  ];
}

function pythonRunOptions(owner: Owner, python: PythonOptions): Record<string, string> {
  const { main, jarFile, pyFiles = [], pyArchives = [] } = python;
  if (typeof main !== 'string' || !(isDeferred(main) || main.endsWith('.py'))) {
    refuse(owner, `python.main ${shown(main)} is not a Python script`, "Give its path inside the zip, as 'main.py'.");
  }
  if ([pyFiles, pyArchives].some(isDeferredList)) {
    const what = `the length of python.${isDeferredList(pyFiles) ? 'pyFiles' : 'pyArchives'}`;
    refuseToken(owner, what, 'how the paths are joined', "Write it as [Fn.join(',', list)].");
  }
  for (const path of [...pyFiles, ...pyArchives].filter((entry) => entry.includes(','))) {
    refuse(owner, `path ${shown(path)} holds a comma, which Flink takes for a separator`, 'Rename it.');
  }
  const options = { python: main, jarfile: jarFile, pyFiles: pyFiles.join(','), pyArchives: pyArchives.join(',') };
  return Object.fromEntries(Object.entries(options).filter((entry): entry is [string, string] => !!entry[1]));
}

export function checkCodeKey(owner: Owner, key: string): void {
  if (typeof key !== 'string' || !(isDeferred(key) || /^(?!s3:\/\/)[^*?]{1,1024}$/.test(key))) {
    const problem = `the code's key ${shown(key)} must have 1 to 1024 characters, with no 's3://', '*' or '?'`;
    refuse(owner, problem, "Give the object's key inside the bucket, such as 'jobs/totals.jar'.");
  }
}

/** For a job's source or sink `id`. */
export function checkHasConnector(
  owner: Owner,
  id: string,
  python?: PythonOptions,
  runOptions?: Record<string, string>,
): void {
  if (python && !runOptions?.jarfile) {
    const problem = `${shown(id)} needs the Kafka connector, and the Python job names no jar`;
    refuse(owner, problem, 'Set python.jarFile to the jar in the zip that holds it.');
  }
}
