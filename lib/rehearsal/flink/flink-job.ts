import { ChildProcess } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { propertiesFile } from '../../core/writers/properties-writer';
import { hasEnded, kill, Workspace } from '../machine/workspace';

export interface FlinkJobOptions {
  readonly name: string;
  /** Flink, with the harness's host. */
  readonly classpath: string;
  /** A Python job may have none. */
  readonly jar?: string;
  /** The arguments of a Python job's driver. */
  readonly python?: string[];
  /** Whether the coordinators and the tasks, which share one JVM here, also share Kafka's classes. */
  readonly sharesKafka?: boolean;
  /** Flink starts at once, and the job when this settles. */
  readonly after?: Promise<unknown>;
  /** As Managed Flink gives them. */
  readonly propertyGroups?: object[];
  /** Flink's own settings. */
  readonly settings: Record<string, string | number | boolean>;
  readonly env: Record<string, string>;
  readonly jvmOptions: string[];
}

export interface Ending {
  /** The stack trace that it failed with. */
  readonly failure?: string;
  /** Whether it came to the end of its input. */
  readonly finished?: boolean;
}

// Ours comes first, so that a job whose jar has a copy finds the property groups too.
const AWS_RUNTIME = 'com.amazonaws.services.kinesisanalytics.runtime.';
const THREADS_MS = 5000;
const LOG_SETTINGS = [
  'rootLogger.level=INFO',
  'rootLogger.appenderRef.console.ref=console',
  'appender.console.name=console',
  'appender.console.type=Console',
  'appender.console.target=SYSTEM_ERR',
  'appender.console.layout.type=PatternLayout',
  'appender.console.layout.pattern=%d{HH:mm:ss.SSS} %p %c - %m%n',
];
// As Flink's distribution opens them.
const OPEN_PACKAGES = [
  ...['java.lang', 'java.lang.reflect', 'java.io', 'java.net', 'java.nio', 'sun.nio.ch', 'java.text', 'java.time'],
  ...['java.util', 'java.util.concurrent', 'java.util.concurrent.atomic', 'java.util.concurrent.locks'],
];

/** One run of a jar on a real Flink cluster. It ends at its first failure, unless the settings have it restart. */
export class FlinkJob {
  public readonly ended: Promise<Ending>;
  /** Settles at the first checkpoint, or at the end if that comes first. */
  public readonly settled: Promise<Ending | undefined>;
  /** Settles when its tasks first run or restart, or at the end if that comes first. */
  public readonly started: Promise<Ending | undefined>;
  /** Whether it has restarted since its latest checkpoint. */
  public isDown = false;
  /** Flink's REST API, once it has started. */
  public restUrl?: string;
  /** What the host prints. */
  public readonly events = new EventEmitter();
  public readonly checkpoints: string;
  private readonly process: ChildProcess;
  private readonly folder: string;

  constructor(
    private readonly workspace: Workspace,
    private readonly options: FlinkJobOptions,
  ) {
    this.folder = workspace.folder('flink');
    this.checkpoints = join(this.folder, 'checkpoints');
    const opens = OPEN_PACKAGES.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);
    const main = [
      '-cp',
      [options.classpath, ...(options.sharesKafka ? [options.jar] : [])].join(delimiter),
      `-Dlog4j.configurationFile=${join(this.folder, 'log4j2.properties')}`,
      '-Dfile.encoding=UTF-8',
      'harness.FlinkHost',
      options.jar ?? '',
      this.writeFiles(options),
      ...(options.python ?? []),
    ];
    this.process = workspace.java(`flink-${options.name}`, [...options.jvmOptions, ...opens, ...main], {
      // In place of the service's /etc/flink/application_properties.json.
      env: { ...options.env, APPLICATION_PROPERTIES: join(this.folder, 'application_properties.json') },
      talk: 'lines',
      archiveOf: options.sharesKafka ? undefined : options.classpath,
    });

    void Promise.allSettled([options.after]).then(() => this.process.stdin!.write('go\n'));

    const lines = createInterface(this.process.stdout!);
    const seen: Record<string, string> = {};
    lines.on('line', (line) => {
      const [, event, value] = /^(\w+) ((?:[\w.*-]|%[\dA-F]{2})*)$/.exec(line) ?? [];
      // A JVM can print a line of its own.
      if (!event) return;
      seen[event] = decodeURIComponent(value);
      if (event === 'running') this.restUrl = seen.running;
      if (event === 'restarting' || event === 'checkpoint') this.isDown = event === 'restarting';
      this.events.emit(event, seen[event]);
    });
    this.ended = once(lines, 'close').then(() => ({ failure: seen.failed, finished: 'finished' in seen }));
    const first = (event: string): Promise<Ending | undefined> =>
      Promise.race([once(this.events, event).then(() => undefined), this.ended]);
    this.settled = first('checkpoint');
    this.started = first('running');
  }

  /** Resolves to the snapshot's path. */
  public async snapshot(andStop: boolean): Promise<string> {
    this.process.stdin!.write(`${andStop ? 'stop' : 'snapshot'} file://${this.folder}/snapshots\n`);
    const answered = new AbortController();
    const { path, failure } = await Promise.race<{ path?: string; failure?: string }>([
      once(this.events, 'snapshot', answered).then(([value]) => ({ path: value })),
      once(this.events, 'refused', answered).then(([value]) => ({ failure: value })),
      this.ended,
    ]).finally(() => answered.abort());
    if (!path) throw new Error(`The job could not take a snapshot: ${failure}`);
    return path;
  }

  /** The stacks of the threads that run the job's code, each after its name. There are none if the JVM does not answer. */
  public async threads(): Promise<string[]> {
    this.process.stdin!.write('threads\n');
    const [stacks] = await once(this.events, 'threads', { signal: AbortSignal.timeout(THREADS_MS) }).catch(() => ['']);
    return stacks.split('\n\n').filter(Boolean);
  }

  /** Waits for the JVM's end, and gives the cause as the end of a sentence. */
  public async howItEnded(): Promise<string> {
    if (!hasEnded(this.process)) await once(this.process, 'exit');
    return this.workspace.howItEnded(`flink-${this.options.name}`, this.process);
  }

  public kill(): Promise<void> {
    return kill(this.process);
  }

  private writeFiles({ propertyGroups = [], settings, sharesKafka }: FlinkJobOptions): string {
    writeFileSync(join(this.folder, 'application_properties.json'), JSON.stringify(propertyGroups));
    writeFileSync(join(this.folder, 'log4j2.properties'), LOG_SETTINGS.join('\n'));

    const all = {
      'rest.bind-address': '127.0.0.1',
      'rest.address': '127.0.0.1',
      'jobmanager.bind-host': '127.0.0.1',
      'taskmanager.bind-host': '127.0.0.1',
      'classloader.parent-first-patterns.additional': AWS_RUNTIME + (sharesKafka ? ';org.apache.kafka.' : ''),
      'web.submit.enable': false,
      'web.refresh-interval': 200,
      'restart-strategy.type': 'none',
      'state.checkpoints.dir': `file://${this.checkpoints}`,
      'execution.checkpointing.externalized-checkpoint-retention': 'RETAIN_ON_CANCELLATION',
      ...settings,
    };
    const file = join(this.folder, 'flink.properties');
    writeFileSync(file, propertiesFile(Object.fromEntries(Object.entries(all).map(([key, it]) => [key, String(it)]))));
    return file;
  }
}
