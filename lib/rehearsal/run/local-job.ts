import { writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { FlinkJob } from '../flink/flink-job';
import { Launch } from '../flink/launch';
import { MSK_HOST, trustBrokers } from '../machine/certificates';
import { sleep } from '../machine/wait';
import { LocalCluster, Surroundings } from './local-cluster';
import { PropertyGroups } from './plan';

export const MAX_PARALLELISM = 4;
const CHECKPOINT_INTERVAL_MS = 500;
const PYTHON_LINES = 400;

export interface JobStart {
  readonly launch: Launch;
  readonly clusters: LocalCluster[];
  /** The job starts once this has settled. */
  readonly after: Promise<unknown>;
  /** Whether Flink's web UI outlasts the job. */
  readonly lingers: boolean;
}

/** A Kafka client that the job has configured, as its own JVM tells. */
export interface MadeClient {
  readonly kind: 'consumer' | 'producer' | 'admin';
  /** The name of the thread that made it, which for a task is `Source: Orders -> Map (1/2)#0`. */
  readonly task: string;
  readonly settings: Record<string, string | undefined>;
  /** Whether its constructor has succeeded. */
  isBuilt: boolean;
}

/** How far a source's consumer has read one of its partitions. */
export interface Position {
  readonly consumer?: MadeClient;
  readonly topic: string;
  readonly partition: string;
  /** That of the last record that it has handed to the job, or else negative. */
  readonly offset: number;
  /** Whether its task has ended. */
  isClosed: boolean;
}

/** One run of the job on real Flink, and what it has told so far. */
export class LocalJob {
  public webUi?: string;
  public isRunning = false;
  public checkpoints = 0;
  /** When the latest completed checkpoint began. All that the sources had read before has passed through every task. */
  public drainedAt = 0;
  public failure?: string;
  public failedTask?: string;
  public hasEnded = false;
  /** The property groups that its code has asked for. */
  public readonly askedGroups = new Set<string>();
  /** By their numbers. */
  public readonly clients = new Map<string, MadeClient>();
  public readonly positions = new Map<string, Position>();
  /** The end of what a Python job's main script has printed. */
  private printed: string[] = [];
  private probing?: Promise<void>;
  public readonly takesCheckpoints: boolean;
  private readonly flink: FlinkJob;

  constructor(around: Surroundings, { launch, clusters, after, lingers }: JobStart) {
    const { workspace, job, aws } = around;
    this.takesCheckpoints = job.checkpointing;
    // The JVM resolves only these names, so a job cannot reach a real broker or service by its name.
    const hosts = join(workspace.folder('dns'), 'hosts');
    writeFileSync(hosts, `127.0.0.1 localhost ${hostname()} ${MSK_HOST}\n`);
    const groups = localGroups(job.groups, clusters, aws.gateway.url);
    this.flink = new FlinkJob(workspace, {
      ...launch,
      name: 'job',
      after,
      // Kafka registers its OAuth client for the whole JVM, and only one class loader can then use it.
      sharesKafka: clusters.some(({ planned }) => planned.method === 'OAUTHBEARER'),
      propertyGroups: Object.entries(groups).map(([PropertyGroupId, PropertyMap]) => ({
        PropertyGroupId,
        PropertyMap,
      })),
      env: { ...launch.env, ...aws.environment },
      jvmOptions: [
        ...launch.jvmOptions,
        ...trustBrokers(),
        `-Djdk.net.hosts.file=${hosts}`,
        `-Dharness.linger=${lingers}`,
        ...(job.checkpointing ? [`-Dharness.longest.pause=${2 * CHECKPOINT_INTERVAL_MS}`] : []),
      ],
      settings: {
        'parallelism.default': Math.min(job.parallelism, MAX_PARALLELISM),
        ...(job.checkpointing && { 'execution.checkpointing.interval': `${CHECKPOINT_INTERVAL_MS} ms` }),
        'metrics.reporter.offsets.factory.class': 'harness.OffsetReporter',
        'metrics.reporter.offsets.interval': '100 ms',
        'web.refresh-interval': 3000,
      },
    });
    this.flink.events
      .on('listening', (url) => (this.webUi = url))
      .on('running', () => (this.isRunning = true))
      .on('checkpoint', () => this.checkpoints++)
      .on('group', (id) => this.askedGroups.add(id))
      .on('began', (time) => (this.drainedAt = Number(time)))
      .on('client', (lines) => this.noteClient(lines))
      .on('built', (number) => (this.clients.get(number)!.isBuilt = true))
      .on('offset', (line) => this.noteOffset(line))
      .on('closed', (number) => this.noteClosed(number))
      .on('python', (line) => (this.printed = [...this.printed.slice(-PYTHON_LINES), line]))
      .on('failedTask', (name) => (this.failedTask ??= name))
      .on('finished', () => (this.hasEnded = true))
      .on('failed', (trace) => this.fail(trace))
      .on('restarting', (trace) => this.fail(trace));
    void this.flink.ended.then(async () => {
      if (this.hasEnded) return;
      const how = await this.flink.howItEnded().catch(() => 'ended.');
      this.fail(
        `Flink's JVM ${how}${/status/.test(how) && !/Error/.test(how) ? ' Did the job call System.exit()?' : ''}`,
      );
    });
  }

  /** For a job that takes no checkpoints, a savepoint moves `drainedAt` on. */
  public probe(): void {
    const began = Date.now();
    this.probing ??= this.flink
      .snapshot(false)
      .then(
        () => void (this.drainedAt = began),
        () => sleep(CHECKPOINT_INTERVAL_MS),
      )
      .finally(() => (this.probing = undefined));
  }

  public threads(): Promise<string[]> {
    return this.flink.threads();
  }

  public stop(): Promise<void> {
    this.hasEnded = true;
    return this.flink.kill();
  }

  private fail(trace: string): void {
    // Flink's own exception says only that Python has ended.
    const start = this.printed.findLastIndex((line) => line.startsWith('Traceback'));
    const python = /Python process exits/.test(trace) ? this.printed.slice(Math.max(0, start)) : [];
    this.failure ??= [trace.trimEnd() || 'The job restarted.', ...python].join('\n');
    this.hasEnded = true;
  }

  private noteClient(lines: string): void {
    const pairs = [...lines.matchAll(/^(\S+) = (.*)$/gm)].filter(([, , value]) => value !== 'null');
    const { number, kind, task, ...settings } = Object.fromEntries(pairs.map(([, key, value]) => [key, value]));
    this.clients.set(number, { kind: kind as MadeClient['kind'], task, settings, isBuilt: false });
  }

  private noteOffset(line: string): void {
    const [number, topic, partition, offset] = line.split(' ');
    const position = { consumer: this.clients.get(number), topic, partition, offset: Number(offset), isClosed: false };
    this.positions.set([number, topic, partition].join(' '), position);
  }

  private noteClosed(number: string): void {
    for (const [key, position] of this.positions) position.isClosed ||= key.startsWith(`${number} `);
  }
}

/** The job's properties, with loopback in place of its brokers and of AWS. */
function localGroups(groups: PropertyGroups, clusters: LocalCluster[], awsUrl: string): PropertyGroups {
  const localGroup = ([id, group]: [string, Record<string, string>]): [string, Record<string, string>] => {
    // Two imports can have one address, so that of the group's own source or sink comes first.
    const isOwn = ({ planned }: LocalCluster): number => Number(planned.uses.some(({ flow }) => flow === id));
    const changes = clusters
      .toSorted((a, b) => isOwn(b) - isOwn(a))
      .flatMap((cluster) => [
        [cluster.planned.properties['bootstrap.servers'], cluster.addressFor(id)],
        ...(cluster.authentication.changes ?? []),
      ]);
    const local = (value: string): string =>
      changes.find(([from]) => from === value)?.[1] ??
      changes.reduce((text, [from, to]) => text.split(from).join(to), value);
    const entries = Object.entries(group).flatMap(([key, value]) => [
      [key, local(value)],
      // AWS's own providers may have an SDK that ignores AWS_ENDPOINT_URL.
      ...(/config\.providers\.\w+\.param\.region$/.test(key) ? [[key.replace(/region$/, 'endpoint'), awsUrl]] : []),
    ]);
    return [id, Object.fromEntries(entries)];
  };
  return Object.fromEntries(Object.entries(groups).map(localGroup));
}
