import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import { Construct, IConstruct } from 'constructs';
import { Claims } from '../../../core/claims';
import { refuse, shown } from '../../../core/input';
import { stableName } from '../../../core/stable-name';
import { BrokerFacts } from '../../../core/topic';
import { ClusterIdentity } from '../../rules/kafka-statements';
import { TopicLimits } from '../../rules/topic-limits';
import { Provider } from '../shared/handler-function';
import { pathOf } from '../shared/identity';
import { checkSameEnvironment } from '../shared/keys';
import { Choice } from './authentication';
import { IKafkaCluster } from './interfaces';
import { Truststore } from './truststore';

export type Method = Choice['method'];

export interface Listener {
  readonly brokers: string;
  readonly ports: number[];
}

export interface MskWiring extends TopicLimits {
  readonly identity: ClusterIdentity;
  /** Absent where the library cannot manage topics, users and ACLs. */
  readonly provider?: Provider;
  readonly credentialsKey?: kms.IKey;
  /** Whether another app has seen to the VPC's endpoint for Secrets Manager. */
  readonly hasSecretsEndpoint?: boolean;
}

export interface WiringParts {
  readonly brokers: BrokerFacts;
  readonly listeners: Partial<Record<Method, Listener>>;
  readonly securityGroup?: ec2.ISecurityGroup;
  readonly truststore?: Truststore;
  readonly msk?: MskWiring;
}

/** What topics, users and jobs need of a cluster beyond its public face. */
export interface ClusterWiring extends WiringParts {
  /** Stands for the cluster in the construct ids of its clients. */
  readonly id: string;
  readonly claims: Claims;
  readonly scramUsers: Set<string>;
}

export function createWiring(cluster: IConstruct, parts: WiringParts): ClusterWiring {
  return { ...parts, id: stableName(pathOf(cluster), 40), claims: new Claims(), scramUsers: new Set() };
}

export function wiringOf(client: Construct, cluster: IKafkaCluster): ClusterWiring {
  const wiring = (cluster as { _wiring?: ClusterWiring } | undefined)?._wiring;
  if (!wiring) {
    refuse(client, `${shown(cluster?.node?.path ?? cluster)} is not a cluster of this library`, 'Pass an MskCluster.');
  }
  if (wiring.msk?.provider) checkSameEnvironment(client, `cluster ${cluster.node.path}`, wiring.msk.identity.place);
  return wiring;
}

/** The provider that makes a topic or a user. `instead` is what to do on a cluster that has none. */
export function providerOf(client: Construct, cluster: IKafkaCluster, what: string, instead: string): Provider {
  const { msk } = wiringOf(client, cluster);
  if (msk?.provider) return msk.provider;
  const fix = msk ? `${instead}, or import the cluster with its vpc.` : `${instead}.`;
  return refuse(client, `${what} cannot be created on ${cluster.node.path}, which the library does not manage`, fix);
}

export function listenerOf(client: Construct, cluster: IKafkaCluster, method: Method): Listener {
  const { listeners, msk } = wiringOf(client, cluster);
  const hint = msk && method === 'mutualTls' ? ', or give the cluster its certificateAuthorities' : '';
  return (
    listeners[method] ??
    refuse(
      client,
      `${cluster.node.path} takes no ${method} sign-in`,
      `Use ${Object.keys(listeners).join(' or ')}${hint}.`,
    )
  );
}
