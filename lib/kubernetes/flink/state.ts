/** How a job's state is carried over when its spec changes. */
export enum UpgradeMode {
  /** The job is stopped with a savepoint, and resumes from that savepoint. */
  SAVEPOINT = 'savepoint',
  /** The job resumes from its last checkpoint. This works even if the job is unhealthy. */
  LAST_STATE = 'last-state',
  /** The job starts again with no state. */
  STATELESS = 'stateless',
}

/** The state that a job restores when it starts and after an update. */
export class FlinkRestore {
  /** Restores the job's latest state, according to its `upgradeMode`. */
  public static readonly LATEST_SNAPSHOT = new FlinkRestore('latest');

  /** Starts the job with no state. This applies to every update until you remove the setting. */
  public static readonly NONE = new FlinkRestore('none');

  /**
   * Restores the savepoint or checkpoint at this path. The job is restored from it once, and again only when the path
   * changes.
   */
  public static fromSnapshot(snapshotPath: string): FlinkRestore {
    return new FlinkRestore('path', snapshotPath ?? '');
  }

  /** @internal */
  public readonly _kind: string;

  private constructor(
    kind: string,
    /** The path of the savepoint or checkpoint to restore, if one was given. */
    public readonly snapshotPath?: string,
  ) {
    this._kind = kind;
  }
}

/**
 * Where a job stores its checkpoints, savepoints and high-availability data. Each job uses a folder named after the
 * job.
 */
export class StateStorage {
  /** Stores state under a URI such as `s3://bucket/flink`. The job's image needs Flink's plugin for that file system. */
  public static fromUri(uri: string): StateStorage {
    return new StateStorage(uri ?? '');
  }

  /**
   * Stores state on an existing PersistentVolumeClaim. If the job's pods run on several nodes, the claim has to be
   * ReadWriteMany.
   */
  public static fromVolumeClaim(claimName: string): StateStorage {
    return new StateStorage('file:///mnt/flink-state', claimName ?? '');
  }

  private constructor(
    /** The URI of the storage folder, as the job's pods see it. */
    public readonly uri: string,
    /** The name of the PersistentVolumeClaim, if the state is stored on one. */
    public readonly claimName?: string,
  ) {}
}
