import { Construct } from 'constructs';
import { refuse } from '../../core/validation/errors';
import { checkProperties } from '../../core/validation/property-checks';
import { checkObjectName } from '../shared/names';
import { KubernetesObject, unlessEmpty } from '../shared/object';
import { FlinkDeploymentOptions } from './options';

const RBAC = 'rbac.authorization.k8s.io';

interface Permissions {
  readonly highAvailability: boolean;
  /** The Secrets that it may read. Called at synthesis. */
  readonly secretNames: () => string[];
}

/** Makes the job's account and its permissions, unless the job names one. Returns what it made. */
export function createServiceAccount(
  job: Construct,
  name: string,
  options: FlinkDeploymentOptions,
  permissions: Permissions,
): KubernetesObject[] {
  const { namespace, provider, dependsOn, serviceAccountName, serviceAccountAnnotations: annotations = {} } = options;
  if (serviceAccountName !== undefined) {
    checkObjectName(job, 'serviceAccountName', serviceAccountName);
    if (unlessEmpty(annotations)) {
      refuse(job, 'serviceAccountAnnotations cannot be put on an account that exists', 'Leave one of them out.');
    }
    return [];
  }
  checkProperties(job, 'serviceAccountAnnotations', annotations, { allowEmpty: true });

  const common = { name, namespace, provider, dependsOn, apiVersion: `${RBAC}/v1`, isPinned: true };
  const account = new KubernetesObject(job, 'ServiceAccount', {
    ...common,
    apiVersion: 'v1',
    kind: 'ServiceAccount',
    annotations,
  });
  const role = new KubernetesObject(job, 'Role', {
    ...common,
    kind: 'Role',
    body: () => ({ rules: rulesOf(name, permissions) }),
  });
  const binding = new KubernetesObject(job, 'RoleBinding', {
    ...common,
    kind: 'RoleBinding',
    dependsOn: [account, role],
    body: () => ({
      roleRef: { apiGroup: RBAC, kind: 'Role', name },
      subjects: [{ kind: 'ServiceAccount', name, namespace }],
    }),
  });
  return [account, role, binding];
}

/** The JobManager starts its TaskManagers, and makes its own Deployment their owner. Leaders are elected in ConfigMaps. */
function rulesOf(name: string, { highAvailability, secretNames }: Permissions): object[] {
  const secrets = [...new Set(secretNames())];
  const manage = ['create', 'delete', 'get', 'list', 'watch'];
  return [
    { apiGroups: [''], resources: ['pods'], verbs: manage },
    ...(highAvailability
      ? [{ apiGroups: [''], resources: ['configmaps'], verbs: [...manage, 'patch', 'update'] }]
      : []),
    { apiGroups: ['apps'], resources: ['deployments'], resourceNames: [name], verbs: ['delete', 'get'] },
    { apiGroups: ['apps'], resources: ['deployments/finalizers'], resourceNames: [name], verbs: ['update'] },
    ...(secrets.length > 0
      ? [{ apiGroups: [''], resources: ['secrets'], resourceNames: secrets, verbs: ['get'] }]
      : []),
  ];
}
