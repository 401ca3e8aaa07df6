import { addAccessMetadata, ClientDescription } from '../../../core/access/access-metadata';
import { ClientAccess } from '../../../core/access/client-access';
import { findListener } from '../../../core/cluster/capabilities';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { refuse } from '../../../core/validation/errors';
import { checkSameAuthentication } from '../../../core/validation/references';
import { ProviderService, providerSettings, servicesUsedBy } from '../client-properties/config-providers';
import { Port } from '../msk/ports';
import { BoundStore, Choice, Client, FrontEnd, Listener, Types } from './front-end';
import { allowReading, Identity, identityFor } from './identity';
import { noteReads } from './source-groups';

export interface Authentication<T extends Types> {
  readonly _choice: Choice<T['secret']>;
}

/** For a client other than a job, whose grant names no authentication. */
export const OWN_ROLE = { _choice: { method: 'iam' } } as const;

/** The properties that `secure-kafka rehearse` needs in order to stand in for the cluster. */
const REHEARSED = /^(bootstrap\.servers|security\.protocol|sasl\.(jaas|oauthbearer)\.|ssl\.keystore\.)/;

/** A client's connections, by the id of their cluster. */
const connectionsOf = treeState('connections', () => new Map<string, unknown>());

/** A client's identity on one cluster, and its network path there. */
export class KafkaConnection<T extends Types> {
  /** The client's connection with this authentication, or else with the cluster's default. */
  public static of<T extends Types>(
    frontEnd: FrontEnd<T>,
    client: Client<T>,
    authentication?: Authentication<T>,
  ): KafkaConnection<T> {
    const { scope, cluster } = client;
    const { id, defaultMethod } = frontEnd.internalsOf(scope, cluster);
    const choice = authentication
      ? authentication._choice
      : defaultMethod && ({ method: defaultMethod } as Choice<never>);
    if (!choice?.method) {
      const problem = `the authentication for ${cluster.node.path} is missing, or is not a KafkaAuthentication of this entry point`;
      refuse(scope, problem, 'Use one of its factories, such as KafkaAuthentication.existingScram().');
    }
    const create = (): unknown => new KafkaConnection(frontEnd, client, frontEnd.newScope(scope, id), choice);
    const connection = entryOf(connectionsOf(scope), id, create) as KafkaConnection<T>;
    checkSameAuthentication(scope, cluster, connection.choice, choice);
    return connection;
  }

  public static find<T extends Types>(frontEnd: FrontEnd<T>, client: Client<T>): KafkaConnection<T> | undefined {
    const { id } = frontEnd.internalsOf(client.scope, client.cluster);
    return connectionsOf(client.scope).get(id) as KafkaConnection<T> | undefined;
  }

  /** A grant that names no authentication uses the identity that the client has, and else `fallback`. */
  public static forGrant<T extends Types>(
    frontEnd: FrontEnd<T>,
    client: Client<T>,
    named: Authentication<T> | undefined,
    fallback: Authentication<T> | undefined,
  ): KafkaConnection<T> {
    return (
      (!named && KafkaConnection.find(frontEnd, client)) || KafkaConnection.of(frontEnd, client, named ?? fallback)
    );
  }

  public readonly identity: Identity<T>;
  public readonly listener: Listener;
  /** For reaching the brokers, trusting them and authenticating. */
  public readonly properties: Record<string, string>;
  public readonly description: ClientDescription;
  private readonly trustNeeds: T['need'][];

  private constructor(
    private readonly frontEnd: FrontEnd<T>,
    client: Client<T>,
    /** The scope of what is made for the client on this cluster. */
    public readonly scope: T['scope'],
    public readonly choice: Choice<T['secret']>,
  ) {
    const { cluster } = client;
    this.listener = findListener(client.scope, cluster, frontEnd.internalsOf(client.scope, cluster), choice.method);
    this.identity = identityFor(frontEnd, { ...client, connection: scope }, choice);
    const store = truststoreOf(frontEnd, client);
    this.trustNeeds = [
      ...(store?.upload ? [store.upload] : []),
      ...allowReading(frontEnd, client, store?.values ?? []),
    ];

    const { principal = 'the one in its secret', properties: authentication, secret } = this.identity;
    const own = { 'bootstrap.servers': this.listener.brokers, ...authentication };
    // Both stores name a `bucket.region`, and that of the keystore wins.
    this.properties = { ...own, ...store?.properties, ...own };
    const rehearsed = Object.entries(own).filter(([key]) => REHEARSED.test(key));
    const connection = {
      clusterArn: (cluster as { clusterArn?: string }).clusterArn,
      ...Object.fromEntries(rehearsed),
    };
    this.description = {
      principal,
      principalIsInSecret: this.identity.principal === undefined || undefined,
      authentication,
      secret: secret?.secretName,
      ports: this.ports,
      connection,
    };
  }

  /** Grants these rules and opens the path. Returns all that has to exist before the client can use them. */
  public allow(client: Client<T>, { rules, topics = [] }: Pick<ClientAccess, 'rules' | 'topics'>): T['need'][] {
    const { frontEnd, identity } = this;
    const grants = identity.allow(rules);
    noteReads(client.scope, rules, grants.length > 0);
    const own = [...identity.needs, ...grants, ...this.trustNeeds];
    return [frontEnd.declaredTopics(client, topics), ...own, ...frontEnd.openPath(client, this.ports)];
  }

  /** As `allow`, for permissions that are not those of a source or a sink. It also records them for `explain`. */
  public grant(client: Client<T>, access: ClientAccess): T['need'][] {
    addAccessMetadata(client.scope, client.cluster, this.description, access);
    return this.allow(client, access);
  }

  /** The AWS services that the client calls in order to authenticate. */
  public get services(): (ProviderService | 'sts')[] {
    return [...servicesUsedBy(this.properties), ...(this.identity.assumesRole ? (['sts'] as const) : [])];
  }

  private get ports(): Port[] {
    return [this.listener.port, ...(this.listener.otherPorts ?? [])];
  }
}

export function truststoreOf<T extends Types>(
  frontEnd: FrontEnd<T>,
  { scope, cluster, truststore }: Client<T>,
): BoundStore<T['need']> | undefined {
  return (frontEnd.internalsOf(scope, cluster).truststore ?? truststore)?._bind(scope);
}

/** All the properties of a client that uses a grant, given those of its connection. */
export function grantedProperties<T extends Types>(
  frontEnd: FrontEnd<T>,
  { scope }: Client<T>,
  access: ClientAccess,
  connection: Record<string, string>,
): Record<string, string> {
  const properties = { ...providerSettings(scope, connection, frontEnd.regionOf(scope)), ...connection };
  return access.configure?.(properties) ?? properties;
}
