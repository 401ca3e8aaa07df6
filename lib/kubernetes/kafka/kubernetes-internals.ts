import { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { CdktfClusterInternals, IamClusterInternals } from '../../cdktf-shared/cdktf-internals';
import { IKafkaCluster } from '../../cdktf-shared/kafka-interfaces';
import { AccessRule } from '../../core/access/access-rule';
import { refuse, shown } from '../../core/validation/errors';
import { SecretKey } from '../shared/secret-key';
import { Choice, KafkaAuthentication, Method, methodOf } from './authentication';
import { Pod } from './client';

export interface Listener {
  readonly brokers: string;
  /** Where `brokers` may not show it. */
  readonly port?: number | string;
  /** What a pod needs to be admitted. */
  readonly podLabels?: Record<string, string>;
}

export interface UserContext extends Pick<Pod, 'quotas' | 'restarts'> {
  readonly job: Construct;
  /** The scope of what is made for the job on this cluster. */
  readonly connection: Construct;
  readonly choice: Choice;
  /** As the user gave it, if they did. */
  readonly authentication?: KafkaAuthentication;
}

/** A user that the cluster makes. */
export interface ManagedUser {
  readonly username: string;
  /** Absent if its credentials come from elsewhere. */
  readonly secretName?: string;
  /** Returns what exists once it has these rules. */
  allow(rules: readonly AccessRule[]): TerraformResource;
}

/** What pods ask of a cluster beyond its public API. A cluster leaves out what it cannot do. */
export interface ClusterInternals extends CdktfClusterInternals {
  readonly listeners: Partial<Record<Method, Listener>>;
  /** For a client that names none. */
  readonly defaultMethod?: 'scram' | 'mutualTls' | 'tls';
  readonly truststore?: SecretKey;
  /** False if the cluster is known to ask for no ACLs. */
  readonly aclsEnabled?: boolean;

  /** Returns undefined for a method that needs no user. */
  createUser?(context: UserContext): ManagedUser | undefined;
  /** `secrets` are those of the cluster's that the pod mounts. */
  checkPod?(pod: Pod, secrets: string[]): void;
  readonly assumeRole?: IamClusterInternals['assumeRole'];
}

export function internalsOf(client: Construct, cluster: IKafkaCluster): ClusterInternals {
  return (
    (cluster as { _podInternals?: ClusterInternals } | undefined)?._podInternals ??
    refuse(
      client,
      `${shown(cluster?.node?.path ?? cluster)} is not a cluster of this library`,
      'Pass a StrimziCluster.',
    )
  );
}

export function choiceOf(client: Construct, cluster: IKafkaCluster, authentication?: KafkaAuthentication): Choice {
  const kind = internalsOf(client, cluster).defaultMethod;
  const choice = authentication ? authentication._choice : kind && { kind };
  if (!choice) {
    const problem = `the authentication for ${cluster.node.path} is missing, or is not a KafkaAuthentication`;
    refuse(client, problem, 'Say how it authenticates, with one of the factories of KafkaAuthentication.');
  }
  return choice;
}

export function listenerOf(client: Construct, cluster: IKafkaCluster, choice: Choice): Listener {
  const { listeners, assumeRole } = internalsOf(client, cluster);
  const method = methodOf(choice);
  const has = `one that it has: ${Object.keys(listeners).join(', ')}.`;
  const onMsk = `A pod reaches MSK only with KafkaAuthentication.iam()${listeners.iam ? '' : ', so import the cluster with its bootstrapBrokersIam'}.`;
  const elsewhere =
    method === 'iam' || method === 'plain'
      ? `Authenticate on ${has}`
      : `Give the cluster one, or authenticate on ${has}`;
  const fix = assumeRole ? onMsk : elsewhere;
  return listeners[method] ?? refuse(client, `${cluster.node.path} has no ${method} listener`, fix);
}
