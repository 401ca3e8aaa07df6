import { covers, literal } from '../../core/access/access-rule';
import { TopicSummary } from '../kafka/client';
import { sleep } from '../machine/wait';
import { grants, Request, requestOf } from './decisions';
import { LocalCluster, topicsOf } from './local-cluster';
import { LocalJob } from './local-job';
import { patternOf, rulesOf } from './plan';

export interface Script {
  /** The records for each topic. */
  readonly inputs: ReadonlyMap<string, string[]>;
  readonly expected: ReadonlyMap<string, number>;
  readonly timeoutSeconds: number;
}

/** What one broker has seen. */
export interface Seen {
  readonly cluster: LocalCluster;
  readonly requests: Request[];
  /** The committed records of each topic. */
  readonly topics: Map<string, TopicSummary>;
}

const POLL_MS = 100;
/** For a reader's other partitions to get their positions, or for a refusal to become the job's exception. */
const [POSITION_MS, REFUSAL_MS] = [300, 3000];
/** For a source to commit its offsets, which is when a wrong group shows. It does so between polls, which last 10 s. */
const COMMIT_MS = 12_000;
/** How long to wait for what may never come: a source that does not read, or a sink that filters everything out. */
const PATIENCE_MS = 10_000;

/** Feeds a job, and watches it until the outcome is clear. */
export class Observation {
  public hasTimedOut = false;
  private readonly fed = new Set<string>();
  private readonly firstSeen = new Map<string, number>();

  constructor(
    private readonly clusters: LocalCluster[],
    private readonly script: Script,
    private readonly takesCheckpoints: boolean,
  ) {}

  public get isFed(): boolean {
    return this.fed.size === this.script.inputs.size;
  }

  public async watch(job: LocalJob, signal?: AbortSignal): Promise<Seen[]> {
    const deadline = Date.now() + this.script.timeoutSeconds * 1000;
    let latest = { state: '', checkpoints: 0, at: Date.now() };
    while (!job.hasEnded && !(this.hasTimedOut = Date.now() > deadline)) {
      await sleep(POLL_MS, undefined, { signal });
      const requests = (await Promise.all(this.clusters.map(requestsTo))).flat();
      if (requests.some(({ allowed }) => !allowed) && this.hasLasted('refusal', REFUSAL_MS)) break;
      if (!job.isRunning) continue;
      await this.feedReaders(requests);

      const reads = [...this.script.inputs].map(([topic, records]) => [job.readFrom(topic), records.length]);
      // An exactly-once sink has a new id at each checkpoint.
      const state = JSON.stringify([
        this.fed.size,
        reads,
        requests.filter((it) => it.resource !== 'TransactionalId').length,
      ]);
      if (state !== latest.state) latest = { state, checkpoints: job.checkpoints, at: Date.now() };
      // The second checkpoint is the first that is sure to have begun since, and to have been committed.
      const isSettled = this.takesCheckpoints
        ? job.checkpoints >= latest.checkpoints + 2
        : Date.now() > latest.at + 1500;
      const isAllRead = reads.every(([read, all]) => read >= all) && this.isEachSourceReading(requests);
      if (!this.isFed || !isSettled || !(isAllRead || Date.now() > latest.at + PATIENCE_MS)) continue;
      const hasOffsets = this.takesCheckpoints && reads.some(([read]) => read > 0);
      if (hasOffsets && !this.isEachGroupUsed(requests) && Date.now() < latest.at + COMMIT_MS) continue;

      const seen = await this.look();
      if ([...this.script.expected].every(([topic, count]) => countIn(seen, topic) >= count)) return seen;
      await sleep(3 * POLL_MS, undefined, { signal });
    }
    return this.look();
  }

  public async feedAll(): Promise<void> {
    for (const topic of this.script.inputs.keys()) await this.feed(topic);
  }

  /** Only once a source fetches, so that one which starts from the latest offset gets the records too. */
  private async feedReaders(requests: Request[]): Promise<void> {
    for (const topic of this.script.inputs.keys()) {
      const isFetched = requests.some(
        ({ operation, resource, name }) => operation === 'Read' && resource === 'Topic' && name === topic,
      );
      if ((isFetched && this.hasLasted(topic, POSITION_MS)) || this.hasLasted('running job', PATIENCE_MS))
        await this.feed(topic);
    }
  }

  private async feed(topic: string): Promise<void> {
    if (this.fed.has(topic)) return;
    this.fed.add(topic);
    const readers = this.clusters.filter(({ planned }) =>
      planned.uses.some((use) => use.reads && covers(patternOf(use.topic), literal(topic))),
    );
    for (const { admin, planned } of readers.length > 0 ? readers : this.clusters) {
      const declared = topicsOf(planned, [topic]).find(({ name }) => name === topic);
      // A compacted topic takes no record without a key.
      if (declared)
        await admin.write(
          topic,
          this.script.inputs.get(topic)!,
          !declared.config?.['cleanup.policy']?.includes('compact'),
        );
    }
  }

  private isEachSourceReading(requests: Request[]): boolean {
    const sources = this.clusters.flatMap(({ planned }) =>
      planned.uses.filter(({ flow, reads, topic }) => flow && reads && !topic.endsWith('*')),
    );
    return sources.every(({ topic }) => requests.some(({ operation, name }) => operation === 'Read' && name === topic));
  }

  private isEachGroupUsed(requests: Request[]): boolean {
    const groups = this.clusters
      .flatMap(({ planned }) => rulesOf(planned))
      .filter(({ resource }) => resource === 'Group');
    return groups.every((rule) => requests.some((request) => grants(rule, request)));
  }

  private look(): Promise<Seen[]> {
    return Promise.all(
      this.clusters.map(async (cluster) => {
        const names = await cluster.admin.topics();
        const summaries = await Promise.all(names.map((name) => cluster.admin.summary(name)));
        const topics = new Map(names.map((name, index) => [name, summaries[index]]));
        return { cluster, requests: await requestsTo(cluster), topics };
      }),
    );
  }

  private hasLasted(what: string, milliseconds: number): boolean {
    if (!this.firstSeen.has(what)) this.firstSeen.set(what, Date.now());
    return Date.now() >= this.firstSeen.get(what)! + milliseconds;
  }
}

/** Where two clusters have a topic of one name, that to which the job writes counts. */
export function countIn(seen: Seen[], topic: string): number {
  const isWritten = ({ cluster }: Seen): boolean =>
    cluster.planned.uses.some((use) => !use.reads && covers(patternOf(use.topic), literal(topic)));
  return (seen.some(isWritten) ? seen.filter(isWritten) : seen).reduce(
    (sum, { topics }) => sum + (topics.get(topic)?.count ?? 0),
    0,
  );
}

async function requestsTo({ admin }: LocalCluster): Promise<Request[]> {
  return (await admin.decisions()).map(requestOf);
}
