import { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { kill, Workspace } from '../tools/workspace';

export interface FlinkJobOptions {
  readonly name: string;
  /** Flink, with the harness's host. */
  readonly classpath: string;
  readonly jar: string;
  /** As Managed Flink gives them. */
  readonly propertyGroups?: object[];
  /** Flink's own settings. */
  readonly settings: Record<string, string | number | boolean>;
  readonly env: Record<string, string>;
  readonly jvmOptions: string[];
}

export interface Ending {
  /** The path of the snapshot that it stopped with. */
  readonly snapshot?: string;
  /** The stack trace that it failed with. */
  readonly failure?: string;
}

const OPEN_PACKAGES = ['java.lang', 'java.util', 'java.util.concurrent', 'java.util.concurrent.atomic'];

/** One run of a jar on a real Flink cluster, which ends at its first failure. */
export class FlinkJob {
  public readonly ended: Promise<Ending>;
  /** Settles at the first checkpoint, or at the end if that comes first. */
  public readonly settled: Promise<Ending | undefined>;
  public readonly checkpoints: string;
  private readonly process: ChildProcess;
  private readonly folder: string;

  constructor(workspace: Workspace, options: FlinkJobOptions) {
    this.folder = workspace.folder('flink');
    this.checkpoints = join(this.folder, 'checkpoints');
    const classpath = [this.folder, options.classpath].join(delimiter);
    const opens = OPEN_PACKAGES.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);
    const main = ['-cp', classpath, 'harness.FlinkHost', options.jar, this.writeFiles(options)];
    this.process = workspace.java(`flink-${options.name}`, [...options.jvmOptions, ...opens, ...main], {
      env: options.env,
      talk: 'lines',
    });

    const events = createInterface(this.process.stdout!);
    const seen: Record<string, string> = {};
    const checkpointed = new Promise<undefined>((resolve) =>
      events.on('line', (line) => {
        const [event, value] = line.split(' ');
        seen[event] = decodeURIComponent(value);
        if (event === 'checkpoint') resolve(undefined);
      }),
    );
    this.ended = once(events, 'close').then(() => ({ snapshot: seen.snapshot, failure: seen.failed }));
    this.settled = Promise.race([checkpointed, this.ended]);
  }

  public stopWithSnapshot(): Promise<Ending> {
    this.process.stdin!.write(`file://${this.folder}/snapshots\n`);
    return this.ended;
  }

  public kill(): Promise<void> {
    return kill(this.process);
  }

  private writeFiles({ propertyGroups = [], settings }: FlinkJobOptions): string {
    // AWS's runtime library finds the property groups through this resource.
    const groups = join(this.folder, 'application_properties.json');
    writeFileSync(groups, JSON.stringify(propertyGroups));
    writeFileSync(join(this.folder, 'config.properties'), `application_properties_file=${groups}\n`);

    const all = {
      'rest.bind-address': '127.0.0.1',
      'rest.address': '127.0.0.1',
      'jobmanager.bind-host': '127.0.0.1',
      'taskmanager.bind-host': '127.0.0.1',
      'restart-strategy.type': 'none',
      'state.checkpoints.dir': `file://${this.checkpoints}`,
      'execution.checkpointing.externalized-checkpoint-retention': 'RETAIN_ON_CANCELLATION',
      ...settings,
    };
    const file = join(this.folder, 'flink.properties');
    writeFileSync(
      file,
      Object.entries(all)
        .map(([key, value]) => `${key}=${value}\n`)
        .join(''),
    );
    return file;
  }
}
