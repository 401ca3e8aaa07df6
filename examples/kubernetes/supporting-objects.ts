import { Manifest, ManifestConfig } from '@cdktf/provider-kubernetes/lib/manifest';
import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';

export const NAMESPACE = 'flink';

export interface Container {
  readonly image: string;
  readonly port: number;
  readonly args?: string[];
  readonly env?: object[];
  /** By where they are mounted. */
  readonly volumes?: Record<string, object>;
}

/** Any object in the examples' namespace. `type` is its API version and its kind, such as `apps/v1 Deployment`. */
export function object(
  scope: Construct,
  type: string,
  name: string,
  body: object,
  options: Partial<ManifestConfig> = {},
): Manifest {
  const [apiVersion, kind] = type.split(' ');
  const manifest = { apiVersion, kind, metadata: { name, namespace: NAMESPACE }, ...body };
  return new Manifest(scope, `${kind}-${name}`, { ...options, manifest });
}

/** One pod behind a Service, which exists once the pod is ready. */
export function server(
  scope: Construct,
  name: string,
  container: Container,
  dependsOn?: ITerraformDependable[],
): Manifest {
  const { image, port, args, env } = container;
  const mounts = Object.entries(container.volumes ?? {});
  const volumes = mounts.map(([, source], index) => ({ name: `volume-${index}`, ...source }));
  const volumeMounts = mounts.map(([mountPath], index) => ({ name: `volume-${index}`, mountPath }));
  const main = { name: 'main', image, args, env, readinessProbe: { tcpSocket: { port } } };
  const pod = container.volumes ? { containers: [{ ...main, volumeMounts }], volumes } : { containers: [main] };

  const labels = { app: name };
  const spec = { selector: { matchLabels: labels }, template: { metadata: { labels }, spec: pod } };
  const deployment = object(scope, 'apps/v1 Deployment', name, { spec }, { wait: { rollout: true }, dependsOn });
  return object(
    scope,
    'v1 Service',
    name,
    { spec: { selector: labels, ports: [{ port }] } },
    { dependsOn: [deployment] },
  );
}

/** Apicurio, with its schemas in memory. */
export function schemaRegistry(scope: Construct, name: string): { url: string; service: Manifest } {
  const service = server(scope, name, { image: 'apicurio/apicurio-registry-mem:2.3.1.Final', port: 8080 });
  return { service, url: `http://${name}.${NAMESPACE}.svc:8080/apis/ccompat/v6` };
}

/** Will do on one node, as in minikube. On more, use a ReadWriteMany class or an object store. */
export function volumeClaim(scope: Construct, name: string): Manifest {
  const spec = { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Gi' } } };
  return object(scope, 'v1 PersistentVolumeClaim', name, { spec });
}
