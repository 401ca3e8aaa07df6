import { AccessRule, covers, literal, patternOf } from '../../core/access/access-rule';
import { PolicyStatement } from '../aws/policies';

export interface Place {
  readonly partition: string;
  readonly region: string;
  readonly account: string;
}

export type PropertyGroups = Record<string, Record<string, string>>;
export type Store = 'secret' | 'parameter' | 'object';

export interface DeclaredSecret {
  readonly name: string;
  readonly arn: string;
  readonly keyArn?: string;
  /** Undefined for one that is generated. */
  readonly fields?: Record<string, string | undefined>;
}

/** Something of the app in which a job can keep or find data. */
export interface DeclaredResource {
  readonly kind: 'bucket' | 'table' | 'stream' | 'registry' | 'schema';
  readonly name: string;
  /** The input of the call that creates it, as far as it matters. */
  readonly settings: Record<string, unknown>;
}

export interface DeclaredTopic {
  readonly name: string;
  readonly partitions?: number;
  readonly config?: Record<string, string>;
}

/** A job's use of one topic, or its other rules. */
export interface TopicUse {
  /** The id of the source or sink. */
  readonly flow?: string;
  /** It ends in `*` for a prefix, and is empty for the other rules. */
  readonly topic: string;
  readonly reads: boolean;
  readonly rules: AccessRule[];
}

/** A source or a sink. */
export interface PlannedFlow {
  readonly id: string;
  readonly reads: boolean;
  readonly uses: TopicUse[];
}

export interface PlannedCluster {
  readonly path: string;
  /** Empty outside MSK. */
  readonly arn: string;
  /** Absent if the app does not create the cluster. */
  readonly serverProperties?: string;
  readonly topics: DeclaredTopic[];
  /** The client properties with which the job reaches it and authenticates. */
  readonly properties: Record<string, string>;
  /** Absent if only a secret has it. */
  readonly principal?: string;
  readonly method: string;
  readonly uses: TopicUse[];
}

/** A job as it would be deployed. */
export interface JobPlan {
  readonly path: string;
  readonly place: Place;
  readonly runtime: string;
  /** A local jar, or for Python a zip or a folder. */
  readonly code: string;
  readonly groups: PropertyGroups;
  readonly parallelism: number;
  readonly checkpointing: boolean;
  readonly takesSnapshots: boolean;
  /** The snapshot that it starts from after an update. */
  readonly restore: 'latest' | 'named' | 'none';
  readonly allowNonRestoredState: boolean;
  /** Those of its role. There are none if the app cannot change that. */
  readonly statements: PolicyStatement[];
  /** The unknown values on which the role's other statements depend. Those statements are left out. */
  readonly unknownPolicies: string[];
  /** What the report says of values that were made up. */
  readonly notes: string[];
  readonly clusters: PlannedCluster[];
  readonly secrets: DeclaredSecret[];
  readonly resources: DeclaredResource[];
  /** The names for which the user has supplied the content. */
  readonly supplied: string[];
  /** What the user has supplied or the app declares. An object's name is `bucket/key`. */
  stored(store: Store, name: string): Buffer | string | undefined;
}

export function arnIn({ partition, region, account }: Place, service: string, resource: string): string {
  return `arn:${partition}:${service}:${region}:${account}:${resource}`;
}

export function rulesOf({ uses }: PlannedCluster): AccessRule[] {
  return uses.flatMap(({ rules }) => rules);
}

export function hasTopic({ uses }: { uses: TopicUse[] }, name: string): boolean {
  return uses.some(({ topic }) => topic !== '' && covers(patternOf(topic), literal(name)));
}

export function flowsOf({ uses }: PlannedCluster): PlannedFlow[] {
  return [...new Set(uses.flatMap(({ flow }) => flow ?? []))].map((id) => {
    const own = uses.filter(({ flow }) => flow === id);
    return { id, reads: own[0].reads, uses: own };
  });
}

export function titleOf({ id, reads }: PlannedFlow): string {
  return `${reads ? 'Source' : 'Sink'} ${id}`;
}
