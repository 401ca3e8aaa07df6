import { CdktfClusterBase } from '../../cdktf-shared/cluster-base';
import { newChildId } from '../../core/naming/child-constructs';
import { StrimziInternals } from './cluster-details';
import { IStrimziCluster, StrimziTopicOptions, StrimziUserOptions } from './interfaces';
import { strimziInternals, StrimziParts } from './strimzi-internals';
import { StrimziTopic } from './topic';
import { StrimziUser } from './user';

/** What new and imported clusters share. */
export abstract class StrimziClusterBase extends CdktfClusterBase implements IStrimziCluster {
  /** @internal */
  public _podInternals!: StrimziInternals;

  public get clusterName(): string {
    return this._podInternals.strimzi.name;
  }

  public get namespace(): string {
    return this._podInternals.strimzi.namespace;
  }

  public get caSecretName(): string {
    return this._podInternals.truststore!.secretName;
  }

  public get bootstrapBrokers(): string {
    return Object.values(this._podInternals.listeners)[0].brokers;
  }

  public addTopic(topicName: string, options: StrimziTopicOptions = {}): StrimziTopic {
    return new StrimziTopic(this, newChildId(this, 'Topic', topicName), { ...options, cluster: this, topicName });
  }

  public addUser(username: string, options: StrimziUserOptions = {}): StrimziUser {
    return new StrimziUser(this, newChildId(this, 'User', username), { ...options, cluster: this, username });
  }

  /** @internal */
  protected _init(parts: StrimziParts): void {
    this._podInternals = strimziInternals(this, parts);
  }
}
