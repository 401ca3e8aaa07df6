import { PATIENCE } from '../shared/not-yet';
import { Memo, memoFor } from '../shared/resource';
import { MINUTE, minutesSince, minutesSinceFirst } from '../shared/time';
import { Application } from './application';
import { JobView } from './dashboard';
import { explain } from './exception';

/** Longer than the minute after which Kafka's client gives up on brokers that it cannot reach. */
export const DEFAULT_PERIOD_SECONDS = 90;
/** A job may fail in its first minute, while a new policy or ACL spreads, if it then recovers. */
const GRACE_MINUTES = 1;
/** How long, besides the period, a job gets to restore its state and to complete a checkpoint. */
const LIMIT_MINUTES = 25;
const LONGEST_CHECKPOINT_INTERVAL = 10 * MINUTE;
/** A failure that is older has nothing to do with how the job is now. */
const RECENT = 5 * MINUTE;

/** `text` is the reason for an unhealthy job, and else what could not be seen. */
export interface Health {
  readonly verdict: 'healthy' | 'unhealthy' | 'unknown' | 'finished';
  readonly text?: string;
}

interface Observation {
  blindSince: number;
  firstException: string;
  latestFailure: number;
  /** Since when the job has been up, and its checkpoints until then. */
  up: { job: string; since: number; completed: number; failed: number };
  result: Health;
}

/** Whether the job is restarting, or has just done so. */
export function isFailing({ isUp, now, failures }: JobView): boolean {
  return failures.some(({ time }) => !isUp || now - time < RECENT);
}

/** In a restart loop the first exception is the cause, and the later ones only keep the loop going. */
export function firstException({ now, failures }: JobView): string | undefined {
  const first = failures.find(({ time }) => now - time < 2 * RECENT);
  return first && explain(first.trace);
}

/** Watches a job until it has run for `periodSeconds` without a restart and has completed a checkpoint, or cannot. */
export async function checkHealth(application: Application, memo: Memo, periodSeconds: number): Promise<Health> {
  const seen = memoFor<Observation>(memo, 'health');
  seen.result ??= await observe(application, seen, periodSeconds);
  return seen.result;
}

async function observe(application: Application, seen: Partial<Observation>, periodSeconds: number): Promise<Health> {
  const minutes = minutesSinceFirst(seen, 'since');
  const failed = (how: string): Health => ({
    verdict: 'unhealthy',
    text: seen.firstException ? `${how}. Its first exception: ${seen.firstException}` : `${how}.`,
  });
  if (application.status === 'READY') return seen.firstException ? failed('has failed') : { verdict: 'finished' };

  const job = await application.job();
  if (typeof job === 'string') {
    if (minutesSinceFirst(seen, 'blindSince') < PATIENCE.propagation) {
      throw application.waiting(`cannot be watched yet: ${job}`);
    }
    return { verdict: 'unknown', text: `Flink's dashboard could not be read: ${job}` };
  }
  delete seen.blindSince;
  seen.firstException ??= firstException(job);
  if (job.state === 'FINISHED') return { verdict: 'finished' };
  if (job.state === 'FAILED') return failed('has failed');

  const latestFailure = job.failures.at(-1)?.time ?? 0;
  const hasFailedAgain = latestFailure > (seen.latestFailure ?? Infinity);
  seen.latestFailure = latestFailure;
  if (hasFailedAgain && minutes >= GRACE_MINUTES) return failed('keeps restarting');
  // Scaling makes a new job, which counts its checkpoints anew.
  if (hasFailedAgain || !job.isUp || job.id !== seen.up?.job) delete seen.up;

  const isLate = minutes > LIMIT_MINUTES + periodSeconds / 60;
  if (!job.isUp) {
    if (!isLate) throw application.waiting('has tasks that do not run yet');
    return seen.firstException ? failed('does not recover') : { verdict: 'unknown', text: 'it is still starting' };
  }
  const { completed, failed: failedCheckpoints, latestFailure: reason = 'Flink gave no reason' } = job.checkpoints;
  const up = (seen.up ??= { job: job.id, since: Date.now(), completed, failed: failedCheckpoints });
  if (minutesSince(up.since) * 60 < periodSeconds) throw application.waiting('is being watched');

  const interval = application.checkpointIntervalMs;
  if (interval === undefined || completed > up.completed) return { verdict: 'healthy' };
  if (failedCheckpoints - up.failed >= (isLate ? 1 : 2))
    return failed(`cannot complete a checkpoint: ${explain(reason)}`);
  if (interval > LONGEST_CHECKPOINT_INTERVAL || isLate) {
    return { verdict: 'healthy', text: 'it runs without restarting, and no checkpoint was waited for' };
  }
  throw application.waiting('has not completed a checkpoint yet');
}
