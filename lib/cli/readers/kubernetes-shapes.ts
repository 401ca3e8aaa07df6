import { Json } from '../expressions/value';
import { Stateful } from './model';

/** What of a Kubernetes object an update can change only in some ways. `all` has the stack's manifests. */
export function kubernetesShape({ kind, metadata, spec = {} }: Json, all: Json[]): Stateful['shape'] {
  if (kind === 'KafkaTopic') {
    return { partitions: spec.partitions, replicationFactor: spec.replicas, settings: spec.config ?? {} };
  }
  if (kind === 'KafkaNodePool') {
    const [volume] = spec.storage?.volumes ?? [];
    return { volumeSizeGiB: parseInt(volume?.size), storage: [volume?.type, volume?.class].join() };
  }
  if (kind === 'Kafka') {
    const controllers = all
      .filter((pool) => pool.kind === 'KafkaNodePool' && pool.metadata.labels?.['strimzi.io/cluster'] === metadata.name)
      .filter((pool) => pool.spec?.roles?.includes('controller'));
    return { controllers: controllers.reduce((sum, pool) => sum + pool.spec.replicas, 0) };
  }
  const { upgradeMode, allowNonRestoredState, savepointRedeployNonce } = spec.job ?? {};
  const variables: Json[] = spec.podTemplate?.spec?.containers?.[0]?.env ?? [];
  const script = variables.find(({ name }) => name === 'SQL_STATEMENTS')?.value;
  return {
    restores: upgradeMode !== 'stateless',
    allowNonRestoredState,
    savepointRedeployNonce,
    query: script && queryOf(script),
  };
}

/** A script without what cannot change its job's operators: settings, tables' options and white space. */
function queryOf(script: string): string {
  return script
    .split(/(?<!\\);\n/)
    .filter((statement) => !/^SET\b/i.test(statement))
    .map((statement) => statement.replace(/\bWITH\s*\((?:\s*'(?:[^']|'')*'\s*=\s*'(?:[^']|'')*'\s*,?)*\s*\)/gi, ''))
    .join(';')
    .replace(/\s+/g, '');
}
