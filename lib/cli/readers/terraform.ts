import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { AcceptedWarning, ACCESS_METADATA_FILE, AccessMetadata } from '../../core/access/access-metadata';
import { DeclaredTopic } from '../../core/model/kafka-model';
import { RehearsalFacts } from '../../core/access/rehearsal-facts';
import { evaluateTerraform, withoutHashes } from '../expressions/terraform';
import { display } from '../expressions/texts';
import { at, itemsOf, Json, unknown, Value } from '../expressions/value';
import { readJson } from './json-file';
import { accessOf, applicationOf, Output } from './model';

/** Format versions 1 and 2 wrote no facts. */
export function metadataIn(stackFolder: string): {
  notes: AccessMetadata[];
  topics?: DeclaredTopic[];
  facts?: RehearsalFacts[];
  accepted?: AcceptedWarning[];
} {
  const file = join(stackFolder, ACCESS_METADATA_FILE);
  return existsSync(file) ? readJson(file) : { notes: [] };
}

export function pathOf(id: string, body: Json): string {
  return body['//']?.metadata?.path.replace(/\/Resource$/, '') ?? id;
}

export function readStack(file: string): Output {
  const stack = basename(dirname(resolve(file)));
  const configuration = readJson(file);
  // Every reference is unknown here, even a variable that has a default, since a deployment may have set that.
  const open = (text: string): Value => unknown(withoutHashes(text), { key: `${stack} ${text}` });
  const valueOf = (value: Json): Value =>
    evaluateTerraform(value, { reference: (path) => open(path.join('.')), fallBack: open });
  const resources = Object.entries<Json>(configuration.resource ?? {}).flatMap(([type, named]) =>
    Object.entries<Json>(named).map(([id, body]) => ({ type, body, path: pathOf(id, body) })),
  );
  const { notes, topics = [], accepted = [] } = metadataIn(dirname(file));
  return {
    accesses: notes.map((entry) => accessOf(stack, entry, valueOf)),
    topics,
    stacks: [stack],
    accepted: accepted.map(({ id, reason }) => ({ id, reason: display(valueOf(reason)) })),
    applications: () =>
      resources
        .filter(({ type }) => type === 'aws_kinesisanalyticsv2_application')
        .map(({ path, body }) => {
          const groups = valueOf(body.application_configuration?.environment_properties?.property_group);
          return applicationOf(
            path,
            itemsOf(groups).map((it) => [at(it, 'property_group_id'), at(it, 'property_map')]),
          );
        }),
    outputs: Object.entries<Json>(configuration.output ?? {}).map(([name, { value }]) => ({
      stack,
      name,
      value: valueOf(value),
    })),
  };
}
