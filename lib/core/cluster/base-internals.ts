import { NameRegistry } from '../access/name-registry';
import { stableName } from '../naming/stable-name';
import { BrokerFacts } from './topic';

/** What every client needs of a cluster beyond its public API. Each platform adds to it. */
export interface BaseClusterInternals {
  /** Stands for the cluster in the construct ids and file names of its clients. */
  readonly id: string;
  readonly usedNames: NameRegistry;
  readonly brokers: BrokerFacts;
}

/** `path` is the cluster's place in its app. */
export function baseInternals(path: readonly string[], brokers: BrokerFacts): BaseClusterInternals {
  return { id: stableName(path, 40), usedNames: new NameRegistry(), brokers };
}
