import { ApplicationRestoreType } from '@aws-sdk/client-kinesis-analytics-v2';
import { asNotYet, PATIENCE } from '../shared/not-yet';
import { Memo, memoFor } from '../shared/resource';
import { minutesSinceFirst } from '../shared/time';
import { Application } from './application';

/** What a template says of an application's state. */
export interface StateProperties {
  readonly RestoreType: ApplicationRestoreType;
  /** Present only for enhanced snapshots, which have calls of their own that this function does not make. */
  readonly SnapshotMode?: string;
}

export interface SnapshotResult {
  /** `refused` is the service's word that the job is down. `failed` has any other cause. */
  readonly outcome: 'taken' | 'refused' | 'failed';
  readonly reason?: string;
}

const SNAPSHOT_MINUTES = 15;

/** Whether the template itself says to give up the job's present state. */
export function dropsState({ RestoreType }: StateProperties): boolean {
  return RestoreType !== 'RESTORE_FROM_LATEST_SNAPSHOT';
}

/** Whether a start would find a snapshot. Undefined if that cannot be known. */
export async function hasSnapshot(application: Application, state: StateProperties): Promise<boolean | undefined> {
  if (state.SnapshotMode) return undefined;
  return application.hasSnapshot().catch((error) => {
    if (isPassing(error)) throw error;
    return undefined;
  });
}

/** Whether a stop that takes no snapshot leaves the job something to go on from, or has the user's consent. */
export async function mayForce(application: Application, state: StateProperties): Promise<boolean> {
  return dropsState(state) || (await hasSnapshot(application, state)) === true;
}

/** For the error with which the service refuses a snapshot, an update or a stop. */
export function saysJobIsDown({ message }: Error): boolean {
  return /experiencing downtime|Failed to take snapshot/i.test(message);
}

/** Takes one snapshot in a request. A job that is down gets some minutes to come back. */
export async function takeSnapshot(application: Application, memo: Memo): Promise<SnapshotResult> {
  const progress = memoFor<{ name: string; result: SnapshotResult }>(memo, 'snapshot');
  const minutes = minutesSinceFirst(progress, 'since');
  if (progress.result) return progress.result;
  try {
    if (!progress.name) {
      const name = `deployment-${Date.now()}`;
      await application.createSnapshot(name);
      progress.name = name;
    }
    const status = await application.snapshotStatus(progress.name);
    if (status === 'READY') return (progress.result = { outcome: 'taken' });
    if (status !== 'CREATING' || minutes > SNAPSHOT_MINUTES) {
      return (progress.result = { outcome: 'failed', reason: `Snapshot ${progress.name} is ${status}.` });
    }
  } catch (error) {
    const isDown = saysJobIsDown(error as Error);
    if (!(isDown || asNotYet(error)) || minutes > PATIENCE.propagation) {
      return (progress.result = { outcome: isDown ? 'refused' : 'failed', reason: (error as Error).message });
    }
  }
  throw application.waiting('is to take a snapshot');
}

function isPassing(error: unknown): boolean {
  return asNotYet(error)?.patienceMinutes === PATIENCE.outage;
}
