import { shown } from '../../core/validation/errors';
import { Progress } from '../machine/cache';
import { sleep } from '../machine/wait';
import { inspect, Inspection } from './client-faults';
import { Client, clientsOf } from './clients';
import { countIn, Evidence, Input, seenFlows, unjudgedGroupOf } from './evidence';
import { Feeding } from './feeding';
import { LocalCluster } from './local-cluster';
import { LocalJob } from './local-job';
import { titleOf } from './plan';
import { Stopwatch } from './stopwatch';
import { flowGap, Gap, jobGap } from './verdict';

export interface Script {
  /** By topic. */
  readonly inputs: ReadonlyMap<string, Input>;
  readonly expected: ReadonlyMap<string, number>;
  readonly timeoutSeconds: number;
  /** The least time for which the job is watched after it has read its input. */
  readonly observeSeconds: number;
}

/** How the watching of a job has ended. */
export interface Observed {
  readonly evidence: Evidence;
  readonly inspection: Inspection;
  readonly allClients: Client[];
  readonly jobGap?: Gap;
  /** Set if the time-out was reached: what had not come by then, and the stacks of the job's threads. */
  readonly timedOut?: { readonly awaited: string; readonly threads: string[] };
  /** For how long the job was watched after it had read its input. */
  readonly observedSeconds: number;
}

const POLL_MS = 100;
/** A fault has to last, so that the other clients show which of them is at fault, and the job can throw its exception. */
const [FAULT_MS, FAULT_BEFORE_RUNNING_MS] = [3000, 15_000];
/** For a source's offsets to be reported, and for a record that it has read to reach its first operator. */
const LAG_MS = 200;
/** For a short window or timer to fire, before a sink counts as not tested. */
const GRACE_MS = 3000;
const NEWS_MS = 10_000;

/** Feeds one run of a job, and watches it until all that the verdict needs was seen, or something is wrong. */
export class Observation {
  private readonly stopwatch = new Stopwatch();
  private readonly tallies: Evidence['tallies'] = new Map();
  private allClients: Client[] = [];
  private inspection: Inspection = { findings: [], sound: [], strangers: [] };
  /** When the job last read input, or used something for the first time. */
  private change = { state: '', at: Date.now() };
  /** The end of each topic once the job was drained. Transactions that begin later do not matter. */
  private ends?: Evidence['tallies'];
  private readAt?: number;

  constructor(
    private readonly job: LocalJob,
    private readonly clusters: LocalCluster[],
    private readonly feeding: Feeding,
    private readonly script: Script,
  ) {}

  /** Resolves to nothing if the job has to run again, with its input in place. */
  public async watch({ say, signal }: Progress): Promise<Observed | undefined> {
    const { job, script, stopwatch } = this;
    let deadline = Date.now() + (script.timeoutSeconds + script.observeSeconds) * 1000;
    let saidAt = Date.now();
    for (;;) {
      await sleep(POLL_MS, undefined, { signal });
      const hasEnded = job.hasEnded;
      await this.listen();
      const hasFault = this.inspection.findings.length > 0;
      const isClear = [
        stopwatch.hasLasted('fault', hasFault, FAULT_BEFORE_RUNNING_MS),
        stopwatch.hasLasted('fault while running', hasFault && job.isRunning, FAULT_MS),
      ].includes(true);
      if (job.failure || isClear || (hasFault && (hasEnded || Date.now() > deadline))) return this.conclude();

      if (job.isRunning || hasEnded) {
        const before = Date.now();
        if (!(await this.feeding.step(job, this.inspection.sound, signal))) return undefined;
        // The time that the rehearsal takes to write the input is not the job's.
        deadline += Date.now() - before;
      }
      if (hasEnded) return this.conclude();
      const awaited = await this.awaited();
      if (awaited === undefined && !hasFault) return this.conclude();
      if (awaited === undefined || hasFault) continue;
      if (Date.now() > deadline) return this.conclude({ awaited, threads: await job.threads() });
      if (Date.now() < saidAt + NEWS_MS) continue;
      saidAt = Date.now();
      say(`Waiting, since ${awaited}.`);
    }
  }

  private get evidence(): Evidence {
    const { job, clusters, tallies } = this;
    return { job, clusters, tallies, clients: this.inspection.sound, feeds: this.feeding.feeds };
  }

  private async listen(): Promise<void> {
    // A source commits to its group only after a poll, which can last 10 s, so the broker is asked about it beforehand.
    for (const client of this.inspection.sound.filter(({ isAuthenticated }) => isAuthenticated)) {
      const [group, { cluster, listener }] = [unjudgedGroupOf(client, this.job), client.entrance!];
      if (group !== undefined) await cluster.ask((witness) => witness.judgeGroup(listener, client.id, group));
    }
    await Promise.all(this.clusters.map((cluster) => cluster.listen()));
    this.allClients = clientsOf(this.clusters, this.job);
    this.inspection = inspect(this.allClients, this.clusters);
  }

  /** Why the outcome is not clear yet, or nothing if it is. */
  private async awaited(): Promise<string | undefined> {
    const { job, script } = this;
    if (!job.isRunning) return `the job ${this.jobGap!.text}`;
    this.noteChange();
    for (const seen of seenFlows(this.evidence)) {
      const gap = flowGap(seen);
      if (gap && !gap.isExcused) return `${titleOf(seen.flow)} ${gap.text}`;
    }
    const [unfed] = this.feeding.unfed;
    if (unfed) return `nothing had fetched from ${shown(unfed.topic)}`;
    this.readAt ??= Date.now();
    if (Date.now() < this.readAt + script.observeSeconds * 1000) return `--observe asks for ${script.observeSeconds} s`;

    if (this.isDrained) await this.count();
    else if (!job.takesCheckpoints) job.probe();
    if (this.jobGap) return `the job ${this.jobGap.text}`;
    const counts = [...script.expected].map(([topic, expected]) => ({
      topic,
      expected,
      actual: countIn(this.evidence, topic),
    }));
    if (counts.some(({ actual, expected }) => actual > expected)) return undefined;
    const unmet = counts.find(({ actual, expected }) => actual < expected);
    if (unmet) return `the job had written ${unmet.actual} of ${unmet.expected} records to ${shown(unmet.topic)}`;
    const idle = seenFlows(this.evidence).find((seen) => !seen.flow.reads && flowGap(seen));
    return idle && Date.now() < this.readAt + GRACE_MS ? `${titleOf(idle.flow)} ${flowGap(idle)!.text}` : undefined;
  }

  private noteChange(): void {
    const fed = this.feeding.feeds.filter(({ lastOffsets }) => lastOffsets);
    const offsets = [...this.job.positions.values()].map(({ topic, partition, offset }) =>
      Math.min(offset, Math.max(-1, ...fed.map((it) => (it.topic === topic && it.lastOffsets![partition]) || 0))),
    );
    // An exactly-once sink has a new client and a new id at each checkpoint.
    const uses = this.allClients.flatMap(({ entrance, requests }) =>
      requests.filter((it) => it.resource === 'Topic').map((it) => `${entrance?.address} ${it.operation} ${it.name}`),
    );
    const state = JSON.stringify([fed.length, offsets, new Set(uses).size]);
    if (state === this.change.state) return;
    this.change = { state, at: Date.now() };
    this.ends = undefined;
  }

  private get isDrained(): boolean {
    const observedUntil = (this.readAt ?? 0) + this.script.observeSeconds * 1000;
    return this.job.drainedAt > Math.max(this.change.at + LAG_MS, observedUntil);
  }

  private get jobGap(): Gap | undefined {
    const { job, ends, tallies, isDrained } = this;
    const isCommitted = [...tallies].every(([cluster, topics]) =>
      [...topics].every(([name, it]) => !it.isPartial && it.decided >= (ends?.get(cluster)?.get(name)?.written ?? 0)),
    );
    return jobGap({ isRunning: job.isRunning, hasFinished: job.hasEnded && !job.failure, isDrained, isCommitted });
  }

  private async count(): Promise<void> {
    for (const cluster of this.clusters) {
      const tallies = await cluster.ask(async (witness) =>
        Promise.all((await witness.topics()).map(async (name) => [name, await witness.tally(name)] as const)),
      );
      this.tallies.set(cluster, new Map(tallies));
    }
    this.ends ??= new Map(this.tallies);
  }

  private async conclude(timedOut?: Observed['timedOut']): Promise<Observed> {
    const observedSeconds = Math.round((Date.now() - (this.readAt ?? Date.now())) / 1000);
    const hasFinished = this.job.hasEnded && !this.job.failure;
    if (hasFinished || timedOut || this.job.failure || this.inspection.findings.length > 0) await this.count();
    // The broker writes a transaction's markers a moment after it has told the job that it is committed.
    const deadline = Date.now() + this.script.timeoutSeconds * 1000;
    while (hasFinished && this.jobGap && Date.now() < deadline) await sleep(POLL_MS).then(() => this.count());
    // The first call may only ask about a group, and the second then has the answer.
    await this.listen().then(() => this.listen());
    const { evidence, inspection, allClients, jobGap } = this;
    return { evidence, inspection, allClients, jobGap, timedOut, observedSeconds };
  }
}
