import { createHash } from 'node:crypto';
import { Fn } from 'cdktf';
import { warn } from '../../cdktf-shared/warn';
import { isDeferred } from '../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { FlinkDeploymentOptions } from './options';
import { FlinkRestore, UpgradeMode } from './state';

/** The fields of a FlinkDeployment's `job` that say with which state it starts. */
export interface RestoreFields {
  readonly upgradeMode: UpgradeMode;
  readonly initialSavepointPath?: string;
  readonly savepointRedeployNonce?: number;
}

export function restoreFields(job: Owner, options: FlinkDeploymentOptions, upgradeMode: UpgradeMode): RestoreFields {
  const { restore = FlinkRestore.LATEST_SNAPSHOT, initialSavepointPath } = options;
  if (restore?._kind === 'latest') return { upgradeMode, initialSavepointPath };
  if (initialSavepointPath !== undefined) {
    refuse(
      job,
      'restore and initialSavepointPath both say with which state it starts',
      'Leave initialSavepointPath out.',
    );
  }
  if (restore?._kind === 'none') {
    if (upgradeMode !== UpgradeMode.STATELESS) {
      warn(
        job,
        'restore',
        "With this restore, every update drops the job's present state. Take it out once it has been applied.",
      );
    }
    return { upgradeMode: UpgradeMode.STATELESS };
  }
  const path = restore?.snapshotPath;
  if (typeof path !== 'string' || !(isDeferred(path) || /^([a-z][a-z0-9+.-]*:)?\/\S+$/.test(path))) {
    const fix = "Use FlinkRestore.fromSnapshot('s3://bucket/flink/job/savepoints/savepoint-1a2b3c').";
    refuse(job, `restore ${shown(path ?? restore)} is not the path of a savepoint or a checkpoint`, fix);
  }
  // The operator goes back to the path only when this number changes.
  const savepointRedeployNonce = isDeferred(path)
    ? Fn.parseint(Fn.substr(Fn.sha256(path), 0, 7), 16)
    : parseInt(createHash('sha256').update(path).digest('hex').slice(0, 7), 16);
  return { upgradeMode, initialSavepointPath: path, savepointRedeployNonce };
}
