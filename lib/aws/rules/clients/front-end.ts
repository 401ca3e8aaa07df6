import { WithMetadata } from '../../../core/access/access-metadata';
import { AccessRule } from '../../../core/access/access-rule';
import { ITopicReference } from '../../../core/access/topic-selection';
import { KafkaShading } from '../../../core/client-properties/shading';
import { BaseClusterInternals } from '../../../core/cluster/base-internals';
import { Owner } from '../../../core/validation/errors';
import { OAuthClient, StoredObject } from '../client-properties/authentication';
import { ExistingScramOptions } from '../client-properties/password-options';
import { IamOptions } from '../iam/cross-account';
import { ClusterIdentity } from '../iam/kafka-statements';
import { Statement } from '../iam/statements';
import { Port } from '../msk/ports';

// The code in this folder decides who a client is and what it gets. CDK and CDKTF, the front ends, make the resources.

/** A front end's own types. A `need` is something that has to exist before a client starts. */
export interface Types {
  readonly scope: WithMetadata;
  readonly cluster: Owner;
  readonly role: unknown;
  readonly firewall: unknown;
  readonly secret: { readonly secretName: string };
  readonly need: unknown;
}

/** A job, or any other client with a role, on one cluster. */
export interface Client<T extends Types> {
  /** Named in errors, and the scope of all that is made for the client. */
  readonly scope: T['scope'];
  readonly cluster: T['cluster'];
  /** In CDK it may also be a user, a group or a policy. */
  readonly role: T['role'];
  /** Absent if no path is to be opened. */
  readonly firewall?: T['firewall'] & { allowOut(port: Port): T['need'][] };
  readonly shading?: KafkaShading;
  /** For a cluster that names no truststore. */
  readonly truststore?: Truststore<T>;
}

export interface ClientContext<T extends Types> extends Client<T> {
  /** The scope of what is made for the client on this cluster. */
  readonly connection: T['scope'];
}

export type PasswordChoice<Secret> = {
  readonly method: 'scram' | 'plain';
  readonly secret: Secret;
} & ExistingScramOptions;

export interface NewUserChoice {
  readonly username?: string;
  readonly generation?: number;
}

/** Each front end adds its own way to name the keystore. */
export interface CertificateChoice<Secret> {
  readonly passwordSecret: Secret;
  readonly passwordField?: string;
  readonly distinguishedName?: string;
}

/** What a `KafkaAuthentication` holds. */
export type Choice<Secret> =
  | PasswordChoice<Secret>
  | ({ readonly method: 'scram' } & NewUserChoice)
  | ({ readonly method: 'iam' } & IamOptions)
  | ({ readonly method: 'mutualTls' } & CertificateChoice<Secret>)
  | ({ readonly method: 'oauth'; readonly secret: Secret } & OAuthClient);

export type Method = Choice<never>['method'];

/** Grants rules, and returns what exists once they hold. */
export type Allow<T extends Types> = (rules: readonly AccessRule[]) => T['need'][];

export interface ScramUser<T extends Types> {
  /** Absent if it is not known at synthesis. */
  readonly principal?: string;
  readonly secret: T['secret'];
  /** For a front end whose secrets do not have their ARN. */
  readonly secretArn?: string;
  /** What has to exist for the client to authenticate. */
  readonly needs: T['need'][];
  readonly allow: Allow<T>;
}

export interface Listener {
  readonly brokers: string;
  readonly port: Port;
  /** Outside MSK, the brokers may differ in their ports. */
  readonly otherPorts?: Port[];
}

/** An MSK cluster whose function can reach its brokers. */
export interface ManagedCluster {
  readonly identity: ClusterIdentity;
  readonly functionArn: string;
}

/** What clients ask of a cluster beyond its public API. A cluster leaves out what it cannot do. */
export interface AwsInternals<T extends Types> extends BaseClusterInternals {
  readonly listeners: Partial<Record<Method, Listener>>;
  /** For a method that has no listener, what turns it on. */
  readonly listenerFixes?: Partial<Record<Method, string>>;
  /** For a client that names no method. */
  readonly defaultMethod?: 'scram' | 'iam';
  /** Whether the brokers are reached only from a VPC. */
  readonly isInVpc: boolean;
  /** Why the cluster's owner has to admit each client, where that is so. It completes a sentence about the cluster. */
  readonly whyUnmanagedNetwork?: string;
  readonly truststore?: Truststore<T>;
  /** Its name in CloudWatch, if it reports its consumers' lag there. */
  readonly metricsName?: string;
  /** Whether another app has seen to the VPC's endpoint for Secrets Manager. */
  readonly hasSecretsEndpoint?: boolean;
  readonly managed?: ManagedCluster;

  checkExistingSecret?(client: T['scope'], choice: PasswordChoice<T['secret']>): void;
  /** Also lets the client's role read the user's secret. */
  createScramUser?(context: ClientContext<T>, options: NewUserChoice): ScramUser<T>;
  /** Present if the cluster has an IAM listener. */
  allowByIam?(context: ClientContext<T>): Allow<T>;
  /** The clients of a stack that share a principal have one set of ACLs. */
  allowByAcls?(context: ClientContext<T>, principal: string, isShared?: boolean): Allow<T>;
}

/** A value that a config provider fetches. */
export interface BoundValue {
  readonly token: string;
  /** The permissions that resolving the token takes. */
  readonly statements: Statement[];
}

export interface BoundStore<Need> {
  readonly properties: Record<string, string>;
  readonly values: BoundValue[];
  /** What puts the file into its bucket, if the framework has to be told to wait for that. */
  readonly upload?: Need;
}

interface Truststore<T extends Types> {
  readonly _bind: (client: T['scope']) => BoundStore<T['need']>;
}

/** The steps in which CDK and CDKTF differ. */
export interface FrontEnd<T extends Types> {
  internalsOf(client: T['scope'], cluster: T['cluster']): AwsInternals<T>;
  newScope(parent: T['scope'], id: string): T['scope'];
  regionOf(scope: T['scope']): string;
  /** How `explain` names a client that authenticates as this role. */
  describeRole(role: T['role']): string;
  /** A text that may hold tokens, quoted for a message. */
  quote(scope: T['scope'], text: string): string;
  bindValue(scope: T['scope'], what: string, value: unknown): BoundValue;
  bindSecret(scope: T['scope'], secret: T['secret'], field: string): BoundValue;
  bindKeystore(scope: T['scope'], choice: CertificateChoice<T['secret']>): BoundValue & { object: StoredObject };
  attachLastingPolicy(scope: T['scope'], purpose: string[], role: T['role'], statements: Statement[]): T['need'];
  /** Opens these ports to the brokers. Returns the rules, and whatever else has to exist before the brokers answer. */
  openPath(client: Client<T>, ports: Port[]): T['need'][];
  /** The declared topics that the client waits for. */
  declaredTopics(client: Client<T>, topics: readonly ITopicReference[]): T['need'];
}
