import { shown } from '../../core/validation/errors';
import { SeenFlow } from './evidence';

// What a rehearsal has to see before it passes a job. Each function returns the first thing that it has not seen. Whatever
// is seen to be wrong, such as an exception, a denial or a misconfigured client, fails the job besides.

/** Something that was not seen, as the end of a sentence about a source, a sink or the job. */
export interface Gap {
  readonly text: string;
  /** Whether a sound job can leave this gap. It then counts as not tested, and otherwise as a failure. */
  readonly isExcused: boolean;
}

export interface SeenJob {
  readonly isRunning: boolean;
  readonly hasFinished: boolean;
  /** Whether a checkpoint or a savepoint has completed that began after the last record was read. */
  readonly isDrained: boolean;
  /** Whether every transaction that was open then has been committed or aborted, and its records counted. */
  readonly isCommitted: boolean;
}

const missing = (text: string): Gap => ({ text, isExcused: false });
const untested = (text: string): Gap => ({ text, isExcused: true });

export function flowGap(seen: SeenFlow): Gap | undefined {
  return seen.flow.reads ? sourceGap(seen) : sinkGap(seen);
}

function sourceGap({ topics, hasClient, isAuthenticated, isClosed, unjudgedGroup }: SeenFlow): Gap | undefined {
  if (topics.length === 0) return untested('was given no topic with its prefix');
  if (isClosed && topics.every(({ given, records }) => given + records === 0)) return untested('was given no record');
  if (!hasClient) return missing('was not seen to make a Kafka consumer');
  if (!isAuthenticated) return missing('did not authenticate');
  for (const { name, given, isUsed, records, hasReadAll } of topics) {
    if (!isUsed && !(isClosed && given === 0)) return missing(`did not fetch from ${shown(name)}`);
    if (hasReadAll === false) return missing(`read ${records} of the ${given} records in ${shown(name)}`);
  }
  if (unjudgedGroup !== undefined) return missing(`was not seen to be allowed its group ${shown(unjudgedGroup)}`);
  if (topics.some(({ hasReadAll }) => hasReadAll === undefined)) return untested('does not report how far it has read');
  return topics.some(({ records }) => records > 0) ? undefined : untested('was given no record');
}

function sinkGap({ topics, hasClient, isAuthenticated }: SeenFlow): Gap | undefined {
  if (!hasClient) return untested('was not seen to make a Kafka producer');
  if (!isAuthenticated) return missing('did not authenticate');
  return topics.some(({ records }) => records > 0) ? undefined : untested('wrote no record');
}

export function jobGap({ isRunning, hasFinished, isDrained, isCommitted }: SeenJob): Gap | undefined {
  if (!isRunning && !hasFinished) return missing('was not running');
  if (!isDrained && !hasFinished) return missing('had not completed a checkpoint since it read its last record');
  return isCommitted ? undefined : missing('had not committed its transactions');
}
