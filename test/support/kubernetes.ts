import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { App, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { FlinkVersion } from 'secure-kafka-constructs';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { tempFolder } from './files';

export const SECRET = { secretName: 'own', key: 'word' };
export const OAUTH_LISTENER = { issuer: 'https://id.example.com', jwksUri: 'https://id.example.com/keys' };
export const OAUTH_CLIENT = { tokenEndpoint: 'https://id.example.com/token', clientId: 'totals', clientSecret: SECRET };
const JOB = { namespace: 'streams', stateStorage: k8s.StateStorage.fromUri('s3://state/flink') };

export function newStack(app = new App({ outdir: tempFolder() }), id = 'Streams') {
  const stack = new TerraformStack(app, id);
  new KubernetesProvider(stack, 'Kubernetes');
  return stack;
}

export function newStrimzi(scope: Construct, props: Partial<k8s.StrimziClusterProps> = {}, id = 'Kafka') {
  const defaults = { namespace: 'streams', clusterName: 'events', kafkaVersion: k8s.KafkaVersion.V4_2_0 };
  return new k8s.StrimziCluster(scope, id, { ...defaults, ...props });
}

export function newJarJob(scope: Construct, props: Partial<k8s.FlinkDeploymentProps> = {}, id = 'Totals') {
  const code = { image: 'example/totals:1', flinkVersion: FlinkVersion.V1_20, jarUri: 'local:///totals.jar' };
  return new k8s.FlinkDeployment(scope, id, { ...JOB, ...code, ...props });
}

export function newSqlJob(scope: Construct, sql: string, props: Partial<k8s.FlinkSqlDeploymentProps> = {}) {
  const code = { runner: k8s.SqlRunner.V0_4_0, sql: k8s.FlinkSql.fromInline(sql) };
  return new k8s.FlinkSqlDeployment(scope, 'Totals', { ...JOB, ...code, ...props });
}

/** A stack `Streams` with a cluster `Kafka` and two topics. */
export function strimzi(props: Partial<k8s.StrimziClusterProps> = {}) {
  const stack = newStack();
  const cluster = newStrimzi(stack, props);
  const [orders, totals] = ['orders', 'totals'].map((name) => cluster.addTopic(name));
  return { app: stack.node.root as App, stack, cluster, orders, totals };
}

export function configurationOf(stack: TerraformStack) {
  stack.prepareStack();
  return JSON.parse(JSON.stringify(stack.toTerraform()));
}

/** The resources of one kind, each with its Terraform address. */
export function resourcesOf(stack: TerraformStack, kind?: string): any[] {
  return Object.entries<any>(configurationOf(stack).resource?.kubernetes_manifest ?? {})
    .map(([name, resource]) => ({ ...resource, address: `kubernetes_manifest.${name}` }))
    .filter(({ manifest }) => !kind || manifest.kind === kind);
}

/** The one object of this kind. */
export function objectOf(stack: TerraformStack, kind: string) {
  const found = resourcesOf(stack, kind);
  expect(found).toHaveLength(1);
  return found[0].manifest;
}

/** The kinds that a resource waits for. */
export function needsOf(stack: TerraformStack, kind: string): string[] {
  const resources = resourcesOf(stack);
  const needed = resources.find(({ manifest }) => manifest.kind === kind).depends_on ?? [];
  return resources
    .filter(({ address }) => needed.includes(address))
    .map(({ manifest }) => manifest.kind)
    .sort();
}

export function podOf(stack: TerraformStack) {
  const { metadata, spec } = objectOf(stack, 'FlinkDeployment').spec.podTemplate;
  const env = Object.fromEntries((spec.containers[0].env ?? []).map((it: any) => [it.name, it.value ?? it.valueFrom]));
  const sources = spec.volumes?.find(({ name }: any) => name === 'kafka-secrets')?.projected.sources ?? [];
  const files = sources.map(({ secret: { name, items } }: any) => [items[0].path, `${name}/${items[0].key}`]);
  return { ...spec, labels: metadata?.labels, env, files: Object.fromEntries(files) as Record<string, string> };
}

/** A jar job's property file, with each mounted file shown as `<secret/key>`, and each token for one as `<<secret/key>>`. */
export function propertiesOf(stack: TerraformStack, id: string): Record<string, string> {
  const { files } = podOf(stack);
  const lines = objectOf(stack, 'ConfigMap')
    .data[`${id}.properties`].replace(
      /\$\$\{dir:\/mnt\/kafka-secrets:([^}]+)\}/g,
      (_: string, file: string) => `<<${files[file]}>>`,
    )
    .replace(/\/mnt\/kafka-secrets\/([\w.-]+)/g, (_: string, file: string) => `<${files[file]}>`);
  return Object.fromEntries([...lines.matchAll(/^(.*?)=(.*)$/gm)].map(([, key, value]) => [key, value]));
}

export function aclsOf(stack: TerraformStack): string[] {
  return objectOf(stack, 'KafkaUser').spec.authorization.acls.map(
    ({ resource, operations }: any) => `${operations} ${resource.type} ${resource.patternType} ${resource.name}`,
  );
}

export function warningsOf(construct: Construct): string[] {
  return construct.node.metadata.filter(({ type }) => type.endsWith('warn')).map(({ data }) => data);
}

/** A SQL job `Totals` beside a cluster. */
export function sqlJob(sql: string, props: Partial<k8s.FlinkSqlDeploymentProps> = {}) {
  const platform = strimzi();
  return { ...platform, job: newSqlJob(platform.stack, sql, props) };
}

/** The statements as Flink is given them. */
export function statementsOf(stack: TerraformStack): string[] {
  const script: string = podOf(stack).env.SQL_STATEMENTS.replaceAll('$${', '${');
  return [...script.matchAll(/((?:\\.|[^\\;])*);\n/gs)].map(([, statement]) => statement.replace(/\\(.)/gs, '$1'));
}

/** The options of the table with this name. */
export function tableIn(stack: TerraformStack, name: string): Record<string, string> {
  const statement = statementsOf(stack).find((text) => new RegExp(`^CREATE TABLE \`?${name}\\b`).test(text))!;
  const options = [...statement.matchAll(/'([\w.-]+)' = '((?:[^']|'')*)'/g)];
  return Object.fromEntries(options.map(([, key, value]) => [key, value.replaceAll("''", "'")]));
}

export function warningsAtSynthesis(construct: Construct): string[] {
  App.of(construct).synth();
  return warningsOf(construct);
}
