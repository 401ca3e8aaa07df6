import { Fn } from 'cdktf';
import { Construct } from 'constructs';
import { Claims } from '../../../core/claims';
import { isDeferred } from '../../../core/input';
import { stableName } from '../../../core/stable-name';
import { newChildId } from '../../../core/tree';
import { IKafkaTopic, importTopic, RoleWiring } from '../../../terraform/kafka';
import { pathOf } from '../../../terraform/placement';
import { ClusterIdentity, parseClusterArn } from '../../rules/kafka-statements';
import { MSK_PORTS } from '../../rules/ports';
import { signInAsRole } from '../kafka/pod-role';
import { brokersOf, MskWiring } from '../kafka/wiring';
import { placeOf } from '../shared/declare';
import { IMskCluster, MskTopicOptions } from './interfaces';
import { MskTopic } from './topic';
import { MskUser } from './user';

/** What provisioned, Serverless and imported clusters share. */
export abstract class MskClusterBase extends Construct implements IMskCluster {
  /** @internal */
  public _mskWiring!: MskWiring;

  public get clusterArn(): string {
    return this._mskWiring.identity.arn;
  }

  public get clusterName(): string {
    return this._mskWiring.identity.name;
  }

  public get securityGroupId(): string | undefined {
    return this._mskWiring.securityGroupId;
  }

  public get bootstrapBrokers(): string {
    return Object.values(this._mskWiring.addresses)[0];
  }

  public get bootstrapBrokersIam(): string {
    return brokersOf(this, this, 'iam');
  }

  public get bootstrapBrokersTls(): string {
    return brokersOf(this, this, 'mutualTls');
  }

  /**
   * What a job on Kubernetes sees of it.
   * @internal
   */
  public get _podWiring(): RoleWiring {
    const { id, claims, brokers, ready, addresses } = this._mskWiring;
    const listeners = addresses.iam === undefined ? {} : { iam: { brokers: addresses.iam, port: MSK_PORTS.iam } };
    return {
      id,
      claims,
      brokers,
      ready,
      listeners,
      signInAsRole: (link, account) => signInAsRole(this, link, account),
    };
  }

  public addTopic(topicName: string, options: MskTopicOptions = {}): MskTopic {
    return new MskTopic(this, newChildId(this, 'Topic', topicName), { ...options, cluster: this, topicName });
  }

  public importTopic(topicName: string): IKafkaTopic {
    return importTopic(this, topicName);
  }

  public addUser(username: string): MskUser {
    return new MskUser(this, newChildId(this, 'User', username), { cluster: this, username });
  }

  /** @internal */
  protected _wire(parts: Omit<MskWiring, 'id' | 'claims' | 'scramUsers'>): void {
    const addresses = Object.fromEntries(
      Object.entries(parts.addresses).filter(([, brokers]) => brokers !== undefined),
    );
    this._mskWiring = {
      ...parts,
      addresses,
      id: stableName(pathOf(this), 40),
      claims: new Claims(),
      scramUsers: new Set(),
    };
  }
}

/** An ARN that is known only at deployment is taken to be in the provider's account and region. */
export function identityOf(cluster: Construct, arn: string, knownName?: string): ClusterIdentity {
  if (typeof arn !== 'string' || !isDeferred(arn)) return parseClusterArn(cluster, arn);
  const part = (index: number): string => `${Fn.element(Fn.split('/', arn), index)}`;
  return { arn, place: placeOf(cluster), name: knownName ?? part(1), uuid: part(2) };
}
