import { Construct } from 'constructs';
import { Claims } from '../../core/claims';
import { stableName } from '../../core/stable-name';
import { newChildId } from '../../core/tree';
import { CommonWiring, IKafkaTopic, importTopic } from '../../terraform/kafka';
import { pathOf } from '../../terraform/placement';
import { PodWiring, StrimziWiring } from '../kafka/wiring';
import { IStrimziCluster, StrimziTopicOptions, StrimziUserOptions } from './interfaces';
import { clientLabel, ListenerMethod, LISTENERS } from './listener-spec';
import { StrimziTopic } from './topic';
import { StrimziUser } from './user';

export interface StrimziParts extends StrimziWiring, Pick<CommonWiring, 'brokers' | 'ready'> {
  readonly ports: Partial<Record<ListenerMethod, number>>;
}

/** What new and imported clusters share. */
export abstract class StrimziClusterBase extends Construct implements IStrimziCluster {
  /** @internal */
  public _podWiring!: PodWiring;

  public get clusterName(): string {
    return this._podWiring.strimzi!.name;
  }

  public get namespace(): string {
    return this._podWiring.strimzi!.namespace;
  }

  public get caSecretName(): string {
    return this._podWiring.truststore!.secretName;
  }

  public get bootstrapBrokers(): string {
    return Object.values(this._podWiring.listeners)[0].brokers;
  }

  public addTopic(topicName: string, options: StrimziTopicOptions = {}): StrimziTopic {
    return new StrimziTopic(this, newChildId(this, 'Topic', topicName), { ...options, cluster: this, topicName });
  }

  public importTopic(topicName: string): IKafkaTopic {
    return importTopic(this, topicName);
  }

  public addUser(username: string, options: StrimziUserOptions = {}): StrimziUser {
    return new StrimziUser(this, newChildId(this, 'User', username), { ...options, cluster: this, username });
  }

  /** @internal */
  protected _wire({ ports, brokers, ready, ...strimzi }: StrimziParts): void {
    const { name, namespace } = strimzi;
    const listeners = (Object.keys(LISTENERS) as ListenerMethod[]).flatMap((method) => {
      const port = ports[method];
      if (port === undefined) return [];
      return [
        [method, { brokers: `${name}-kafka-bootstrap.${namespace}.svc:${port}`, podLabels: clientLabel(name, port) }],
      ];
    });
    this._podWiring = {
      id: stableName(pathOf(this), 40),
      claims: new Claims(),
      brokers,
      ready,
      listeners: Object.fromEntries(listeners),
      // Not the `ca.crt` of a user's Secret: that is the CA of the clients.
      truststore: { secretName: `${name}-cluster-ca-cert`, key: 'ca.crt' },
      strimzi,
    };
  }
}
