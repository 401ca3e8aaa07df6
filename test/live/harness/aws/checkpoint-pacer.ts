import { FlinkJob } from '../../../../lib/rehearsal/flink/flink-job';
import { sleep } from '../../../../lib/rehearsal/machine/wait';

export const PACE_MS = 1000;

/**
 * Asks Flink for a job's checkpoints, in place of a template's longer interval. So no test waits for the next one, and a
 * test can be sure that none comes.
 */
export class CheckpointPacer {
  private isHeld = false;
  private current: Promise<unknown> = Promise.resolve();

  /** Goes on until the job ends. */
  public async pace(job: FlinkJob): Promise<void> {
    let hasEnded = false;
    void job.ended.then(() => (hasEnded = true));
    for (await job.started; !hasEnded; await sleep(PACE_MS)) {
      // Flink refuses while the job restarts or stops.
      if (!this.isHeld) await (this.current = checkpoint(job).catch(() => undefined));
    }
  }

  /** No checkpoint is under way while `action` runs. */
  public async holding<T>(action: () => Promise<T>): Promise<T> {
    this.isHeld = true;
    await this.current;
    return action().finally(() => (this.isHeld = false));
  }
}

async function checkpoint({ restUrl }: FlinkJob): Promise<void> {
  const call = async (path: string, request?: RequestInit): Promise<any> =>
    (await fetch(`${restUrl}/jobs/${path}`, request)).json();
  const path = `${(await call('overview')).jobs[0].jid}/checkpoints`;
  const { 'request-id': id } = await call(path, { method: 'POST', body: '{}' });
  while ((await call(`${path}/${id}`)).status.id === 'IN_PROGRESS') await sleep(200);
}
