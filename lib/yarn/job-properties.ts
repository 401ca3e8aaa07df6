import { Owner, refuse, shown } from '../core/input';
import { checkProperties } from '../core/properties';
import { propertiesFile } from '../core/properties-file';

export const PROPERTIES_ARGUMENTS = ['--properties.file', 'job.properties'];

export function checkJobProperties(job: Owner, own: Record<string, string> = {}): void {
  checkProperties(job, 'properties', own, { allowEmpty: true });
  for (const key of Object.keys(own).filter((each) => each.startsWith('kafka.'))) {
    refuse(job, `${shown(key)} in properties is for Kafka's clients`, 'Put it in the properties of a source or sink.');
  }
}

export function jobProperties(job: Owner, derived: Record<string, string>, own: Record<string, string> = {}): string {
  for (const key of Object.keys(own).filter((each) => Object.hasOwn(derived, each))) {
    refuse(job, `${shown(key)} in properties is derived, and has to agree with the grants`, 'Leave it out.');
  }
  return propertiesFile({ ...own, ...derived });
}
