import { pathOf } from '../../cdktf-shared/construct-ids';
import { IKafkaCluster } from '../../cdktf-shared/kafka-interfaces';
import { baseInternals } from '../../core/cluster/base-internals';
import { isDeferredList, knownToDiffer } from '../../core/tokens/deferred';
import { refuse, shown } from '../../core/validation/errors';
import { Pod } from '../kafka/client';
import { ClusterInternals, ManagedUser, UserContext } from '../kafka/kubernetes-internals';
import { StrimziDetails, StrimziInternals } from './cluster-details';
import { clientLabel, ListenerMethod, LISTENERS } from './listener-spec';
import { defaultUsername, hasUser, StrimziUser } from './user';

/** The methods of authentication that need nothing from the user, best first. */
const DEFAULT_METHODS = ['scram', 'mutualTls', 'tls'] as const;

export interface StrimziParts extends StrimziDetails, Pick<ClusterInternals, 'brokers' | 'ready'> {
  readonly ports: Partial<Record<ListenerMethod, number>>;
}

/** Strimzi's answers to what pods ask of a cluster. */
export function strimziInternals(
  cluster: IKafkaCluster,
  { ports, brokers, ready, ...strimzi }: StrimziParts,
): StrimziInternals {
  const { name, namespace } = strimzi;
  const listeners = (Object.keys(LISTENERS) as ListenerMethod[]).flatMap((method) => {
    const port = ports[method];
    if (port === undefined) return [];
    return [
      [method, { brokers: `${name}-kafka-bootstrap.${namespace}.svc:${port}`, podLabels: clientLabel(name, port) }],
    ];
  });
  return {
    ...baseInternals(pathOf(cluster), brokers),
    strimzi,
    ready,
    listeners: Object.fromEntries(listeners),
    defaultMethod: DEFAULT_METHODS.find((method) => ports[method] !== undefined),
    // Not the `ca.crt` of a user's Secret: that is the CA of the clients.
    truststore: { secretName: `${name}-cluster-ca-cert`, key: 'ca.crt' },
    aclsEnabled: strimzi.aclsEnabled,
    createUser: (context) => createUser(cluster, strimzi, context),
    checkPod: (pod, secrets) => checkPodNamespace(cluster, strimzi, pod, secrets),
  };
}

function createUser(
  cluster: IKafkaCluster,
  strimzi: StrimziDetails,
  { job, connection, choice, authentication, quotas, restarts }: UserContext,
): ManagedUser | undefined {
  if (choice.kind === 'existingScram' && choice.sha256) {
    refuse(job, 'sha256 is true, and Strimzi has only SCRAM-SHA-512', 'Leave it out.');
  }
  if (!hasUser(choice)) return undefined;
  const username = defaultUsername(job, strimzi, choice);
  const user = new StrimziUser(connection, 'User', { cluster, authentication, username, quotas });
  user._serve(restarts);
  return { username: user.username, secretName: user.secretName, allow: (rules) => user._allow(rules) };
}

function checkPodNamespace(cluster: IKafkaCluster, strimzi: StrimziDetails, pod: Pod, secrets: string[]): void {
  const { job, namespace, secretsCopied } = pod;
  if (!knownToDiffer(namespace, strimzi.namespace)) return;
  const [here, there] = [shown(namespace), shown(strimzi.namespace)];
  if (secrets.length > 0 && !secretsCopied) {
    const problem = `it runs in namespace ${here}, and cannot mount the Secrets ${secrets.map(shown).join(' and ')}, which Strimzi makes in ${there}`;
    const fix = `Run it in ${there}. Or have them copied under the same names, as Reflector or External Secrets can, and set secretsCopied.`;
    refuse(job, problem, fix);
  }
  const admitted = strimzi.clientNamespaces;
  if (admitted && !isDeferredList(admitted) && admitted.every((each) => knownToDiffer(each, namespace))) {
    const problem = `it runs in namespace ${here}, from which ${cluster.node.path} admits no one`;
    refuse(job, problem, `Add ${here} to the cluster's clientNamespaces.`);
  }
}
