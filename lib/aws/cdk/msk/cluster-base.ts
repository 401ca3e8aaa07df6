import { Fn, Resource, Token } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { IConstruct } from 'constructs';
import { newChildId } from '../../../core/tree';
import { ClusterIdentity, parseClusterArn } from '../../rules/kafka-statements';
import { MSK_PORTS, MskMethod } from '../../rules/ports';
import { IKafkaTopic } from '../kafka/interfaces';
import { importTopic } from '../kafka/topic-base';
import { ClusterWiring, createWiring, listenerOf, MskWiring, WiringParts } from '../kafka/wiring';
import { MskMetrics } from '../monitoring/msk-metrics';
import { placeOf } from '../shared/identity';
import { IMskCluster, MskTopicOptions, MskUserOptions } from './interfaces';
import { MskTopic } from './topic';
import { MskUser } from './user';

export interface MskParts extends MskWiring, Pick<WiringParts, 'brokers'> {
  /** For each way to sign in that is on. */
  readonly addresses: Partial<Record<MskMethod, string>>;
  readonly securityGroups: ec2.ISecurityGroup[];
}

/** What provisioned, Serverless and imported clusters share. */
export abstract class MskClusterBase extends Resource implements IMskCluster {
  /** @internal */
  public _wiring!: ClusterWiring;
  private groups!: ec2.Connections;

  public get clusterArn(): string {
    return this._wiring.msk!.identity.arn;
  }

  public get clusterName(): string {
    return this._wiring.msk!.identity.name;
  }

  /** The brokers' security groups. The default port is that of `bootstrapBrokers`. */
  public get connections(): ec2.Connections {
    return this.groups;
  }

  public get bootstrapBrokers(): string {
    return Object.values(this._wiring.listeners)[0].brokers;
  }

  public get bootstrapBrokersIam(): string {
    return listenerOf(this, this, 'iam').brokers;
  }

  public get bootstrapBrokersTls(): string {
    return listenerOf(this, this, 'mutualTls').brokers;
  }

  public get metrics(): MskMetrics {
    return MskMetrics._of(this);
  }

  public addTopic(topicName: string, options: MskTopicOptions = {}): MskTopic {
    return new MskTopic(this, newChildId(this, 'Topic', topicName), { ...options, cluster: this, topicName });
  }

  public importTopic(topicName: string): IKafkaTopic {
    return importTopic(this, topicName);
  }

  public addUser(username: string, options: MskUserOptions = {}): MskUser {
    return new MskUser(this, newChildId(this, 'User', username), { ...options, cluster: this, username });
  }

  /** @internal */
  protected _wire({ addresses, securityGroups, brokers, ...msk }: MskParts): void {
    const methods = (Object.keys(MSK_PORTS) as MskMethod[]).filter((method) => addresses[method] !== undefined);
    const listeners = Object.fromEntries(
      methods.map((method) => [method, { brokers: addresses[method]!, ports: [MSK_PORTS[method]] }]),
    );
    this._wiring = createWiring(this, { brokers, listeners, securityGroup: securityGroups[0], msk });
    this.groups = new ec2.Connections({ securityGroups, defaultPort: ec2.Port.tcp(MSK_PORTS[methods[0]]) });
  }
}

/** An ARN that is known only at deployment is taken to be in the stack's own account and region. */
export function identityOf(cluster: IConstruct, arn: string, knownName?: string): ClusterIdentity {
  const part = (index: number): string => Fn.select(index, Fn.split('/', arn));
  if (Token.isUnresolved(arn)) return { arn, place: placeOf(cluster), name: knownName ?? part(1), uuid: part(2) };
  return parseClusterArn(cluster, arn);
}
