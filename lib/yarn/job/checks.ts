import { Owner } from '../../core/validation/errors';
import { checkText } from '../bundle/folder';

export function checkClass(job: Owner, what: string, name?: string): void {
  if (name !== undefined) checkText(job, what, name, /^[\p{L}\d_$.]+$/u, 'com.example.Totals');
}

/** The job's own folder in its `stateDirectory`. */
export function stateOf(job: Owner, directory: string, jobName: string): string {
  checkText(job, 'stateDirectory', directory, /^[a-z][a-z0-9+.-]*:\/\/[\w.:/=+-]+$/, 'hdfs:///user/totals/state');
  return `${directory.replace(/\/$/, '')}/${jobName}`;
}
