import { TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { refuse, shown } from '../../core/input';
import { CommonWiring, IKafkaCluster, RoleWiring } from '../../terraform/kafka';
import { SecretKey } from '../shared/secret-key';
import { Choice, KafkaAuthentication, Method, methodOf } from './authentication';

export interface Listener {
  readonly brokers: string;
  /** Where `brokers` may not show it. */
  readonly port?: number;
  /** What a pod needs to be admitted. */
  readonly podLabels?: Record<string, string>;
}

export interface StrimziWiring {
  readonly name: string;
  readonly namespace: string;
  readonly provider?: TerraformProvider;
  readonly aclsEnabled: boolean;
  readonly secretPrefix: string;
  readonly deletionProtection: boolean;
  /** The other namespaces that it admits. Of an imported cluster, they are not known. */
  readonly clientNamespaces?: string[];
}

/** What pods need of a cluster beyond its public face. */
export interface PodWiring extends CommonWiring {
  readonly listeners: Partial<Record<Method, Listener>>;
  readonly truststore?: SecretKey;
  readonly strimzi?: StrimziWiring;
  readonly signInAsRole?: RoleWiring['signInAsRole'];
}

/** The ways to sign in that need nothing from the user, best first. */
export const DEFAULT_METHODS = ['scram', 'mutualTls', 'tls'] as const;

export function wiringOf(client: Construct, cluster: IKafkaCluster): PodWiring {
  return (
    (cluster as { _podWiring?: PodWiring } | undefined)?._podWiring ??
    refuse(
      client,
      `${shown(cluster?.node?.path ?? cluster)} is not a cluster of this library`,
      'Pass a StrimziCluster.',
    )
  );
}

export function strimziOf(client: Construct, cluster: IKafkaCluster, what: string, instead: string): StrimziWiring {
  return (
    wiringOf(client, cluster).strimzi ??
    refuse(client, `${what} cannot be created on ${cluster.node.path}, which Strimzi does not manage`, instead)
  );
}

export function choiceOf(client: Construct, cluster: IKafkaCluster, authentication?: KafkaAuthentication): Choice {
  const { strimzi, listeners } = wiringOf(client, cluster);
  const kind = strimzi && DEFAULT_METHODS.find((method) => listeners[method]);
  const choice = authentication ? authentication._choice : kind && { kind };
  if (!choice) {
    const problem = `the authentication for ${cluster.node.path} is missing, or is not a KafkaAuthentication`;
    refuse(client, problem, 'Say how it signs in, with one of the factories of KafkaAuthentication.');
  }
  return choice;
}

export function listenerOf(client: Construct, cluster: IKafkaCluster, choice: Choice): Listener {
  const { listeners } = wiringOf(client, cluster);
  const method = methodOf(choice);
  const fix = `Give the cluster one, or sign in on one that it has: ${Object.keys(listeners).join(', ')}.`;
  return listeners[method] ?? refuse(client, `${cluster.node.path} has no ${method} listener`, fix);
}
