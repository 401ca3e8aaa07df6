/** The state with which an application starts, and goes on after an update. */
export class FlinkRestore {
  /** Its latest snapshot, if it has one. */
  public static readonly LATEST_SNAPSHOT = new FlinkRestore('RESTORE_FROM_LATEST_SNAPSHOT');

  /** No state. It applies to every update until it is taken out. */
  public static readonly NONE = new FlinkRestore('SKIP_RESTORE_FROM_SNAPSHOT');

  /** This snapshot of the application. It applies to every update until it is taken out. */
  public static fromSnapshot(snapshotName: string): FlinkRestore {
    return new FlinkRestore('RESTORE_FROM_CUSTOM_SNAPSHOT', snapshotName ?? '');
  }

  private constructor(
    /** The service's name for this kind of restore. */
    public readonly restoreType: string,
    /** The snapshot, if one is named. */
    public readonly snapshotName?: string,
  ) {}
}
