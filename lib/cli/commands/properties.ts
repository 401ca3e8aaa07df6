import { existsSync, writeFileSync } from 'node:fs';
import { KAFKA_PACKAGE } from '../../core/client-properties/shading';
import { shown } from '../../core/validation/errors';
import { propertiesFile } from '../../core/writers/properties-writer';
import { UsageError } from '../errors/usage-error';
import { chooseJob } from '../readers/choose-job';
import { readJson } from '../readers/json-file';
import { Json, StackOutput, Text, Unknown } from '../readers/model';
import { readOutput } from '../readers/read';

export interface PropertiesOptions {
  readonly job?: string;
  readonly client?: string;
  readonly outputs?: string[];
  readonly out?: string;
  readonly force?: boolean;
}

// For the connector's builder and for AWS's sample jobs, and not for Kafka.
const NOT_KAFKAS = /^(topic(-pattern)?$|sink\.|credentials\.secret|bucket\.region$|(key|trust)store\.)/;
// Kafka's tools have its classes under their own names.
const SHADING = /(?<==)[\w.]+(?=\.common\.security\.(scram|plain|oauthbearer)\.|\.common\.config\.provider\.)/g;

/** Writes the file, and returns what is to be printed. */
export function properties(folder: string, { job, client, outputs = [], out, force }: PropertiesOptions): string {
  const output = readOutput(folder);
  const { path, groups } = chooseJob(folder, output.applications, job);
  if (client !== undefined && !(Object.hasOwn(groups, client) && groups[client]['bootstrap.servers'])) {
    const flows = Object.keys(groups).filter((id) => groups[id]['bootstrap.servers']);
    throw new UsageError(`${path} has no source or sink ${shown(client)}. It has: ${flows.map(shown).join(', ')}.`);
  }

  const values = deployedValues(output.outputs, outputs);
  const missing = new Map<string, string>();
  const settled = (id: string, keep: (key: string) => boolean = () => true): Record<string, string> => {
    const fill = ([key, text]: [string, Text]): string[] => [
      key,
      fillIn(text, values, ({ label }) => missing.set(label, missing.get(label) ?? `${id} ${key}`)),
    ];
    return Object.fromEntries(
      Object.entries(groups[id])
        .filter(([key]) => keep(key))
        .map(fill),
    );
  };
  const content =
    client === undefined
      ? `${JSON.stringify(
          Object.keys(groups).map((id) => ({ PropertyGroupId: id, PropertyMap: settled(id) })),
          null,
          2,
        )}\n`
      : propertiesFile(settled(client, (key) => !NOT_KAFKAS.test(key))).replace(SHADING, KAFKA_PACKAGE);
  if (missing.size > 0) throw new UsageError(describeMissing(missing, outputs.length > 0));

  const file = out ?? (client === undefined ? 'flink-application-properties-dev.json' : 'client.properties');
  if (file === '-') return content;
  if (existsSync(file) && !force)
    throw new UsageError(`${shown(file)} exists. Replace it with --force, or name another with --out.`);
  writeFileSync(file, content);
  return `Wrote ${file}\n`;
}

function describeMissing(missing: Map<string, string>, hasFiles: boolean): string {
  return [
    `These values are known only after deployment${hasFiles ? ', and the outputs do not have them' : ''}:`,
    ...[...missing].map(([label, use]) => `  ${label}, for ${use}`),
    'Call job.outputProperties(), deploy, and give --outputs the file from',
    '`cdk deploy --outputs-file FILE` or `terraform output -json > FILE`.',
  ].join('\n');
}

/** The values that a deployment has settled, by their keys, as far as the outputs in these files tell them. */
function deployedValues(outputs: StackOutput[], files: string[]): Map<string, string> {
  const contents = files.map(readJson);
  const values = new Map<string, string>();
  for (const { stack, name, value: text } of outputs) {
    // As `cdk deploy --outputs-file` writes it, or as `terraform output -json` does.
    const value = contents
      .map((content: Json) => content[stack]?.[name] ?? content[name]?.value)
      .find((it) => it !== undefined);
    const unknowns = text.filter((piece): piece is Unknown => typeof piece !== 'string');
    if (value === undefined || typeof value === 'object' || unknowns.length !== 1) continue;
    const at = text.indexOf(unknowns[0]);
    const [whole, before, after] = [String(value), text.slice(0, at).join(''), text.slice(at + 1).join('')];
    if (whole.startsWith(before) && whole.endsWith(after))
      values.set(unknowns[0].key, whole.slice(before.length, whole.length - after.length));
  }
  return values;
}

function fillIn(text: Text, values: Map<string, string>, onMissing: (unknown: Unknown) => void): string {
  return text
    .map((piece) => (typeof piece === 'string' ? piece : (values.get(piece.key) ?? (onMissing(piece), ''))))
    .join('');
}
