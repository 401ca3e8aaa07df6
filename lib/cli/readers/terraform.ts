import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ACCESS_METADATA_FILE, AccessMetadata } from '../../core/access/access-metadata';
import { RehearsalFacts } from '../../core/access/rehearsal-facts';
import { evaluateTerraform, withoutHashes } from '../expressions/terraform';
import { at, itemsOf, Json, unknown, Value } from '../expressions/value';
import { readJson } from './json-file';
import { kubernetesShape } from './kubernetes-shapes';
import { accessOf, applicationOf, Output, pick, Stateful } from './model';

const OBJECT = ['manifest.apiVersion', 'manifest.metadata.name', 'manifest.metadata.namespace'];
const STATEFUL: Record<string, [Stateful['kind'], string[]]> = {
  aws_msk_cluster: [
    'cluster',
    [
      'cluster_name',
      'broker_node_group_info.client_subnets',
      'broker_node_group_info.security_groups',
      'encryption_info.encryption_at_rest_kms_key_arn',
      'encryption_info.encryption_in_transit.in_cluster',
    ],
  ],
  aws_msk_serverless_cluster: ['cluster', ['cluster_name', 'vpc_config']],
  aws_kinesisanalyticsv2_application: ['job', ['name']],
  aws_lambda_invocation: ['topic', ['triggers', 'function_name']],
  Kafka: ['cluster', OBJECT],
  KafkaNodePool: ['node pool', OBJECT],
  KafkaTopic: ['topic', OBJECT],
  FlinkDeployment: ['job', OBJECT],
};

/** Format versions 1 and 2 wrote no facts. */
export function metadataIn(stackFolder: string): { notes: AccessMetadata[]; facts?: RehearsalFacts[] } {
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
    Object.entries<Json>(named).map(([id, body]) => ({ type, address: `${type}.${id}`, body, path: pathOf(id, body) })),
  );
  const manifests = resources.flatMap(({ body }) => body.manifest ?? []);
  return {
    accesses: metadataIn(dirname(file)).notes.map((entry) => accessOf(stack, valueOf(entry))),
    stateful: resources.flatMap(({ type, address, body, path }) => {
      const [kind, replacedBy] = STATEFUL[body.manifest?.kind ?? type] ?? [];
      const topic = body.manifest?.spec?.topicName ?? body.triggers?.topicName;
      if (!kind || (kind === 'topic' && !topic)) return [];
      return [
        {
          kind,
          stack,
          address,
          formerAddresses: formerAddresses(address, configuration.moved ?? []),
          name: topic ?? path,
          identity: pick(body, replacedBy),
          fate: fateOf(kind, body, resources),
          shape: body.manifest ? kubernetesShape(body.manifest, manifests) : shapeOf(body),
        },
      ];
    }),
    applications: resources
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

function formerAddresses(address: string, moves: { from: string; to: string }[]): string[] {
  const move = moves.find(({ to }) => to === address);
  const others = moves.filter((each) => each !== move);
  return move ? [move.from, ...formerAddresses(move.from, others)] : [];
}

function shapeOf({ input = '', broker_node_group_info, number_of_broker_nodes }: Json): Stateful['shape'] {
  const inInput = (key: string): string | undefined => new RegExp(`"${key}":"?(\\d+)`).exec(input)?.[1];
  return {
    partitions: inInput('Partitions'),
    replicationFactor: inInput('ReplicationFactor'),
    brokerSize: broker_node_group_info?.instance_type,
    brokerCount: number_of_broker_nodes,
  };
}

function fateOf(kind: Stateful['kind'], body: Json, all: { body: Json }[]): string {
  const { metadata, spec } = body.manifest ?? {};
  const cluster = all.find(
    ({ body: { manifest } }) =>
      manifest?.kind === 'Kafka' && manifest.metadata.name === metadata?.labels?.['strimzi.io/cluster'],
  );
  if (kind === 'node pool')
    return spec.storage?.volumes?.[0]?.deleteClaim === false ? 'keeps its volumes' : 'is deleted';
  if (kind !== 'topic') return 'is deleted';
  if (metadata && !cluster) return 'is deleted, unless its cluster refuses';
  const isKept = cluster
    ? cluster.body.manifest.spec.kafka.config?.['delete.topic.enable'] === 'false'
    : body.input.includes('"Retain":"true"');
  return isKept ? 'keeps its records' : 'is deleted';
}
