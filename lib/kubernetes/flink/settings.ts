import { checkReporters, FlinkVersion, STATE_DIRECTORY_KEYS, stateDirectories } from '../../core/flink/flink-version';
import { maxParallelismSetting } from '../../core/flink/job-state';
import { isDeferred } from '../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { checkNotDerived, checkProperties, fixFor } from '../../core/validation/property-checks';
import { checkInteger, checkOneOf } from '../../core/validation/values';
import { checkObjectName } from '../shared/names';
import { checkCpu } from '../shared/quantities';
import { FlinkDeploymentOptions, PodSize } from './options';
import { StateStorage, UpgradeMode } from './state';

/** A job's options with their defaults, held to the rules of the operator's validator. */
export interface Settings {
  readonly upgradeMode: UpgradeMode;
  readonly highAvailability: boolean;
  readonly checkpointIntervalMs: number;
  readonly flinkConfiguration: Record<string, string>;
  readonly jobManager: object;
  readonly taskManager: object;
}

const OPERATOR = 'kubernetes.operator';
const DERIVED = Object.fromEntries([
  ...fixFor(
    ['kubernetes.namespace', 'kubernetes.cluster-id', 'high-availability.cluster-id'],
    'Leave it to the operator.',
  ),
  ...fixFor([...STATE_DIRECTORY_KEYS, 'high-availability.storageDir'], 'Use stateStorage.'),
  ...fixFor(['high-availability', 'high-availability.type'], 'Use highAvailability.'),
  ...fixFor(['execution.checkpointing.interval'], 'Use checkpointIntervalSeconds.'),
  ...fixFor(['taskmanager.numberOfTaskSlots'], 'Use taskManager.slots.'),
  ...fixFor(['env.java.default-opts.all'], "It holds Flink's flags for Java 17. Use 'env.java.opts.all'."),
]);

export function settingsOf(job: Owner, name: string, flink: FlinkVersion, options: FlinkDeploymentOptions): Settings {
  const { stateStorage, upgradeMode = UpgradeMode.SAVEPOINT, checkpointIntervalSeconds = 60 } = options;
  const { highAvailability = !!stateStorage, flinkConfiguration: chosen = {} } = options;
  const { replicas = 1 } = options.jobManager ?? {};
  const { slots = 1 } = options.taskManager ?? {};
  checkOneOf(job, 'upgradeMode', upgradeMode, Object.values(UpgradeMode));
  checkInteger(job, 'checkpointIntervalSeconds', checkpointIntervalSeconds, 1);
  checkInteger(job, 'parallelism', options.parallelism, 1);
  checkInteger(job, 'restartNonce', options.restartNonce, 0);
  checkInteger(job, 'timeoutMinutes', options.timeoutMinutes, 1);
  checkInteger(job, 'jobManager.replicas', replicas, 1);
  checkInteger(job, 'taskManager.slots', slots, 1);
  checkProperties(job, 'flinkConfiguration', chosen);
  checkNotDerived(job, 'flinkConfiguration', chosen, DERIVED);
  checkReporters(job, flink, chosen);
  checkOperatorSettings(job, chosen);

  const needsStorage = [
    upgradeMode !== UpgradeMode.STATELESS &&
      `upgradeMode ${isDeferred(upgradeMode) ? 'as a variable' : shown(upgradeMode)}`,
    highAvailability && 'highAvailability',
    ...[`${OPERATOR}.periodic.savepoint.interval`, `${OPERATOR}.job.upgrade.last-state.max.allowed.checkpoint.age`].map(
      (key) => key in chosen && shown(key),
    ),
  ].find(Boolean);
  if (needsStorage && !stateStorage) {
    const fix =
      upgradeMode === UpgradeMode.STATELESS
        ? 'Give it a stateStorage, or leave that setting out.'
        : 'Give it a stateStorage. For a job that keeps no state, set upgradeMode to UpgradeMode.STATELESS.';
    refuse(job, `${needsStorage} needs a place for the job's state`, fix);
  }
  const needsFailover =
    replicas > 1 ? `jobManager.replicas of ${replicas}` : isOn(chosen, 'deployment.rollback') && 'rollback';
  if (needsFailover && !highAvailability) {
    refuse(
      job,
      `${needsFailover} needs high availability`,
      'Give the job a stateStorage, and leave highAvailability on.',
    );
  }

  const root = stateStorage && `${checkStorage(job, stateStorage)}/${name}`;
  const tunesMemory = (part: string): boolean => Object.keys(chosen).some((key) => key.startsWith(`${part}.memory.`));
  return {
    upgradeMode,
    highAvailability,
    checkpointIntervalMs: isDeferred(checkpointIntervalSeconds)
      ? checkpointIntervalSeconds
      : checkpointIntervalSeconds * 1000,
    flinkConfiguration: {
      'execution.checkpointing.interval': `${checkpointIntervalSeconds} s`,
      'taskmanager.numberOfTaskSlots': String(slots),
      ...(root && stateDirectories(flink, root)),
      ...(highAvailability && { 'high-availability.type': 'kubernetes', 'high-availability.storageDir': `${root}/ha` }),
      ...maxParallelismSetting(job, options),
      ...chosen,
    },
    // Below these sizes, Flink's default division of memory does not add up.
    jobManager: {
      replicas,
      resource: resourceOf(job, 'jobManager', tunesMemory('jobmanager') ? 1 : 640, options.jobManager),
    },
    taskManager: {
      resource: resourceOf(job, 'taskManager', tunesMemory('taskmanager') ? 1 : 1024, options.taskManager),
    },
  };
}

function isOn(chosen: Record<string, string>, feature: string): boolean | undefined {
  const value = chosen[`${OPERATOR}.${feature}.enabled`];
  return value === undefined || isDeferred(value) ? undefined : value.toLowerCase() === 'true';
}

function checkOperatorSettings(job: Owner, chosen: Record<string, string>): void {
  if (isOn(chosen, 'cluster.health-check') && isOn(chosen, 'jm-deployment-recovery') === false) {
    refuse(
      job,
      "the operator's health check needs its deployment recovery, which is off",
      'Leave one of the settings out.',
    );
  }
  for (const [key, value] of Object.entries(chosen)) {
    const isShare = /job\.autoscaler\.(utilization\.(target|min|max)|target\.utilization)$/.test(key);
    const isFactor = /job\.autoscaler\.(scale-(up|down)\.max-factor|target\.utilization\.boundary)$/.test(key);
    if ((isShare || isFactor) && !isDeferred(value) && !(Number(value) >= 0 && (isFactor || Number(value) <= 1))) {
      refuse(job, `${key} is ${shown(value)}, but must be ${isShare ? 'from 0 to 1' : '0 or more'}`, 'Change it.');
    }
  }
}

/** Returns its folder. */
function checkStorage(job: Owner, { uri, claimName }: StateStorage): string {
  if (claimName !== undefined) {
    checkObjectName(job, 'claimName', claimName);
  } else if (!(isDeferred(String(uri)) || /^(?!file:)[a-z][a-z0-9+.-]*:\/\/[^\s:]*(:\d+(\/\S*)?)?$/.test(uri))) {
    // Not shown if it may hold a password.
    const problem = `stateStorage ${/:[^/]*@/.test(uri) ? '' : `${shown(uri)} `}is not a folder that every pod can reach, or has a password in it`;
    refuse(job, problem, "Use StateStorage.fromUri('s3://bucket/flink'), or fromVolumeClaim().");
  }
  return uri.replace(/\/+$/, '');
}

function resourceOf(job: Owner, what: string, leastMiB: number, { cpu = 1, memoryMiB = 2048 }: PodSize = {}): object {
  checkCpu(job, `${what}.cpu`, cpu);
  checkInteger(job, `${what}.memoryMiB`, memoryMiB, leastMiB);
  return { cpu, memory: `${memoryMiB}m` };
}
