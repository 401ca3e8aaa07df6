import { Owner, refuse, shown, warn } from '../validation/errors';
import { checkKnown } from '../validation/known-values';

/** A minor version of Apache Flink. The names of some Flink settings depend on the version. */
export class FlinkVersion {
  /** Flink 1.19. */
  public static readonly V1_19 = FlinkVersion.of('1.19');
  /** Flink 1.20. */
  public static readonly V1_20 = FlinkVersion.of('1.20');
  /** Flink 2.0. */
  public static readonly V2_0 = FlinkVersion.of('2.0');
  /** Flink 2.1. */
  public static readonly V2_1 = FlinkVersion.of('2.1');
  /** Flink 2.2. */
  public static readonly V2_2 = FlinkVersion.of('2.2');

  /** Any Flink version, as major and minor, such as `2.3`. */
  public static of(version: string): FlinkVersion {
    return new FlinkVersion(version);
  }

  private constructor(
    /** The major and minor version. */
    public readonly version: string,
  ) {}
}

export function checkFlinkVersion(owner: Owner, flink: FlinkVersion, oldest: string): void {
  checkKnown(owner, 'flinkVersion', flink?.version, "the names of Flink's settings");
  if (!/^\d+\.\d+$/.test(flink?.version) || isBefore(flink, oldest)) {
    const problem = `flinkVersion ${shown(flink?.version ?? flink)} is not a release line from ${oldest} on`;
    refuse(owner, problem, "Use a constant such as FlinkVersion.V1_20, or FlinkVersion.of('1.20').");
  }
}

export function isBefore({ version }: Pick<FlinkVersion, 'version'>, other: string): boolean {
  const [[major, minor], [otherMajor, otherMinor]] = [version, other].map((each) => each.split('.').map(Number));
  return (major - otherMajor || minor - otherMinor) < 0;
}

/** The settings for where state is kept, which Flink 1.20 renamed. */
export function stateDirectories(flink: FlinkVersion, root: string): Record<string, string> {
  const [checkpoints, savepoints] = isBefore(flink, '1.20')
    ? ['state.checkpoints.dir', 'state.savepoints.dir']
    : ['execution.checkpointing.dir', 'execution.checkpointing.savepoint-dir'];
  return { [checkpoints]: `${root}/checkpoints`, [savepoints]: `${root}/savepoints` };
}

/** Both spellings of those. */
export const STATE_DIRECTORY_KEYS = [FlinkVersion.V1_19, FlinkVersion.V1_20].flatMap((flink) =>
  Object.keys(stateDirectories(flink, '')),
);

/** Flink only logs that it has not loaded such a reporter, and runs on. */
export function checkReporters(owner: Owner, flink: FlinkVersion, settings: Record<string, string>): void {
  for (const key of Object.keys(settings).filter((each) => /^metrics\.reporter\.[^.]+\.class$/.test(each))) {
    const factoryKey = key.replace(/class$/, 'factory.class');
    if (isBefore(flink, '1.19') || Object.hasOwn(settings, factoryKey)) continue;
    const message = `Flink ${flink.version} loads no reporter from ${shown(key)}. Give the reporter's factory in ${shown(factoryKey)}.`;
    warn(owner, 'reporterClass', message);
  }
}
