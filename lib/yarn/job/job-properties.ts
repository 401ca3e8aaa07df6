import { prefixed } from '../../core/client-properties/prefixed';
import { layOut, mergeProperties } from '../../core/flows/property-layout';
import { PropertiesFileOptions, readPropertyFile } from '../../core/readers/properties-reader';
import { Owner, refuse, shown, warn } from '../../core/validation/errors';
import { checkProperties } from '../../core/validation/property-checks';
import { carryOver } from '../../core/validation/secret-checks';
import { propertiesFile } from '../../core/writers/properties-writer';

export const PROPERTIES_ARGUMENTS = ['--properties.file', 'job.properties'];

export function checkJobProperties(job: Owner, own: Record<string, string> = {}): void {
  checkProperties(job, 'properties', own, { allowEmpty: true });
  for (const key of Object.keys(own).filter((each) => each.startsWith('kafka.'))) {
    refuse(
      job,
      `${shown(key)} in properties is for Kafka's clients`,
      `Put it in the properties of a source or sink, as ${shown(key.replace('kafka.', ''))}. For a file, name it in exclude.`,
    );
  }
}

const ENGINE_SETTINGS = {
  Spark: /^spark\./,
  Flink:
    /^(execution\.checkpointing|state\.(backend|checkpoints|savepoints)|(task|job)manager\.memory|restart-strategy|parallelism\.default)\b/,
};

/** Only a warning, since the job's own code may pass such keys on. */
export function warnOfSettings(job: Owner, engine: keyof typeof ENGINE_SETTINGS, where: string, keys: string[]): void {
  const [first, ...more] = keys.filter((key) => ENGINE_SETTINGS[engine].test(key));
  if (first === undefined) return;
  const subject = `${shown(first)}${more.length > 0 ? ` and ${more.length} more` : ''} in ${where}`;
  const message = `${engine} does not read job.properties, so it never sees ${subject}. Put its settings in ${engine.toLowerCase()}Configuration.`;
  warn(job, 'engineSettings', message);
}

/** `earlier`, with a source's or sink's properties: under the keys that the job's code reads, or else after its id. */
export function withFlow(
  job: Owner,
  earlier: Record<string, string>,
  id: string,
  derived: Record<string, string>,
  propertyKeys: Record<string, string> = {},
): Record<string, string> {
  return layOut(job, id, derived, { '': propertyKeys }).reduce(
    (all, [group, entries]) => mergeProperties(job, '', all, group ? prefixed(group, entries) : entries),
    earlier,
  );
}

export function jobProperties(job: Owner, derived: Record<string, string>, own: Record<string, string> = {}): string {
  for (const key of Object.keys(own).filter((each) => Object.hasOwn(derived, each))) {
    refuse(job, `${shown(key)} in properties is derived, and has to agree with the grants`, 'Leave it out.');
  }
  return propertiesFile({ ...own, ...derived });
}

/** The keys of a JSON file's group, and those of a file that is given a group, follow the group's id and a dot. */
export function withFile(
  job: Owner,
  engine: keyof typeof ENGINE_SETTINGS,
  own: Record<string, string>,
  path: string,
  options: PropertiesFileOptions,
): Record<string, string> {
  const groups = readPropertyFile(job, path, /\.json$/i.test(path) ? options : { groupId: '', ...options });
  for (const [id, entries] of groups.filter(([each]) => each !== '')) {
    for (const key of Object.keys(entries)) carryOver(job, key, `${id}.${key}`);
  }
  const added = Object.assign({}, ...groups.map(([id, entries]) => (id ? prefixed(id, entries) : entries)));
  checkJobProperties(job, added);
  for (const key of Object.keys(added).filter((each) => Object.hasOwn(own, each))) {
    refuse(job, `${shown(key)} in ${shown(path)} is among its properties already`, 'Keep one, or name it in exclude.');
  }
  warnOfSettings(job, engine, shown(path), Object.keys(added));
  return { ...own, ...added };
}
