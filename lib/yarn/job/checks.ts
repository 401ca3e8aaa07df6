import { UnreadableArchive } from '../../core/jar/archive';
import { JobCode } from '../../core/jar/job-code';
import { Owner, warn } from '../../core/validation/errors';
import { checkText } from '../bundle/folder';

export function checkClass(job: Owner, what: string, name?: string): void {
  if (name !== undefined) checkText(job, what, name, /^[\p{L}\d_$.]+$/u, 'com.example.Totals');
}

/** Only a local jar can be looked into. `given` is the class that the job's props name. */
export function warnOfMainClass(
  job: Owner,
  { kind, reference }: { kind: string; reference: string },
  given?: string,
): void {
  if (kind !== 'asset' || !reference.endsWith('.jar')) return;
  try {
    const message = JobCode.use(reference, undefined, ({ jar }) => jar.mainClassWarning(given));
    if (message) warn(job, 'mainClass', message);
  } catch (error) {
    if (!(error instanceof UnreadableArchive)) throw error;
  }
}

/** The job's own folder in its `stateDirectory`. */
export function stateOf(job: Owner, directory: string, jobName: string): string {
  checkText(job, 'stateDirectory', directory, /^[a-z][a-z0-9+.-]*:\/\/[\w.:/=+-]+$/, 'hdfs:///user/totals/state');
  return `${directory.replace(/\/$/, '')}/${jobName}`;
}
