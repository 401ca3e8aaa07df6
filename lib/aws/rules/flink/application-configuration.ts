import { FlinkApplicationOptions } from './application-options';
import { APPLICATION_DEFAULTS } from './application-settings';
import { FlinkRestore } from './restore';

export type CheckpointTimes = Record<'checkpointIntervalMs' | 'minPauseBetweenCheckpointsMs', number>;

type Custom<T> = T & { configurationType: string };

/** CloudFormation and Terraform name all of this alike. */
export interface FlinkConfiguration {
  readonly checkpointConfiguration: Custom<{
    checkpointingEnabled: boolean;
    checkpointInterval: number;
    minPauseBetweenCheckpoints: number;
  }>;
  readonly monitoringConfiguration: Custom<{ logLevel: string; metricsLevel: string }>;
  readonly parallelismConfiguration: Custom<{
    autoScalingEnabled: boolean;
    parallelism: number;
    parallelismPerKpu: number;
  }>;
}

export function flinkConfiguration(props: FlinkApplicationOptions, times: CheckpointTimes): FlinkConfiguration {
  return {
    checkpointConfiguration: {
      configurationType: 'CUSTOM',
      checkpointingEnabled: props.checkpointingEnabled ?? true,
      checkpointInterval: times.checkpointIntervalMs,
      minPauseBetweenCheckpoints: times.minPauseBetweenCheckpointsMs,
    },
    monitoringConfiguration: {
      configurationType: 'CUSTOM',
      logLevel: props.logLevel ?? APPLICATION_DEFAULTS.logLevel,
      metricsLevel: props.metricsLevel ?? APPLICATION_DEFAULTS.metricsLevel,
    },
    parallelismConfiguration: {
      configurationType: 'CUSTOM',
      autoScalingEnabled: props.autoScalingEnabled ?? true,
      parallelism: props.parallelism ?? APPLICATION_DEFAULTS.parallelism,
      parallelismPerKpu: props.parallelismPerKpu ?? APPLICATION_DEFAULTS.parallelismPerKpu,
    },
  };
}

export function restoreWarning(
  { snapshotsEnabled = true, restore: chosen }: FlinkApplicationOptions,
  restore: FlinkRestore,
): string | undefined {
  if (!snapshotsEnabled && !chosen) {
    return 'With snapshotsEnabled: false, the job loses its state at this and every later update or stop. If you mean that, also set restore: FlinkRestore.NONE.';
  }
  if (!snapshotsEnabled || restore.restoreType === FlinkRestore.LATEST_SNAPSHOT.restoreType) return undefined;
  return "With this restore, every update drops the job's present state. Take it out once it has been deployed.";
}
