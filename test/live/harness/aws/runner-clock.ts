import { ChildProcess } from 'node:child_process';

/** What the clock needs to know of an application. */
export interface WatchedJob {
  readonly completedCheckpoints: number;
  readonly failures: readonly unknown[];
}

/**
 * The clock of the functions that start and watch Flink jobs. They wait for minutes, which no test should sit through.
 * The clock runs in real time and skips ahead only when a job has made progress, so a slow machine changes no outcome.
 */
export class RunnerClock {
  public readonly runners = new Set<ChildProcess>();
  private readonly lastSeen = new Map<WatchedJob, { checkpoints: number; failures: number }>();
  private awaitsFailure = false;

  public skip(seconds: number): void {
    for (const runner of this.runners) if (runner.connected) runner.send({ skippedMs: seconds * 1000 });
  }

  /** Called when a runner looks at a job. Two checkpoints make up the period for which it watches a healthy one. */
  public onLook(job: WatchedJob): void {
    const now = { checkpoints: job.completedCheckpoints, failures: job.failures.length };
    const before = this.lastSeen.get(job) ?? { checkpoints: 0, failures: 0 };
    this.lastSeen.set(job, now);
    const measure = this.awaitsFailure ? 'failures' : 'checkpoints';
    if (now[measure] > before[measure]) this.skip(60);
  }

  /**
   * For a deployment whose job is meant to fail. Such a job may complete some checkpoints first, so until the deployment
   * ends, only the job's failures move the clock.
   */
  public async whileJobFails<T>(deployment: Promise<T>): Promise<T> {
    this.awaitsFailure = true;
    return deployment.finally(() => (this.awaitsFailure = false));
  }
}
