import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';

/** The job that `--job` names, or else the only one. */
export function chooseJob<Job extends { path: string }>(folder: string, jobs: Job[], job?: string): Job {
  const chosen = job === undefined ? jobs : jobs.filter(({ path }) => path === job);
  if (chosen.length === 1) return chosen[0];
  if (jobs.length === 0) throw new UsageError(`${shown(folder)} has no Managed Flink application.`);
  if (chosen.length > 1 && job) throw new UsageError(`Two apps have a job ${shown(job)}. Name the folder of one.`);
  const unknown = job === undefined ? '' : `No job has the path ${shown(job)}. `;
  throw new UsageError(`${unknown}Choose a job with --job: ${jobs.map(({ path }) => shown(path)).join(', ')}.`);
}
