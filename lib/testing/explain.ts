import { appsIn } from '../cli/changes/review';
import { findOutputs, readOutput } from '../cli/readers/read';
import { ANY_CLUSTER, ANYONE, modelOf } from '../cli/report/model';
import { covers, formatRule, literal, withWildcard } from '../core/access/access-rule';
import { DeclaredTopic, GrantedPermission, KafkaModel } from '../core/model/kafka-model';
import { ITopicReference } from '../core/access/topic-selection';
import { groupBy } from '../core/ordering/group-by';
import { shown } from '../core/validation/errors';
import { folderOf } from './folder';
import { SynthesisedApp } from './types';

/** A construct, its path or the end of its path, or a principal. A construct stands for the clients below it too. */
type Client = string | { readonly node: { readonly path: string } };
/** A topic or its name. */
type Topic = string | ITopicReference;
type Use = 'Read' | 'Write';

/** The topics and permissions of an app on any platform, or of a folder such as `cdk.out`, as `secure-kafka explain` finds them. */
export function explain(app: SynthesisedApp | string): ExplainedApp {
  const outputs = findOutputs(folderOf(app, 'explain()'));
  const contents = appsIn([], outputs)[1];
  const created = contents.subjects.filter(({ kind }) => kind === 'cluster').map(({ path }) => path);
  return new ExplainedApp(modelOf(readOutput(outputs), contents), created);
}

/** It knows only this app. Other apps, and whoever administers the brokers, may give more permissions. */
export class ExplainedApp implements KafkaModel {
  public readonly topics: DeclaredTopic[];
  public readonly permissions: GrantedPermission[];
  /** The clusters that the app creates. Any other may be one of them, imported. */
  readonly #created: string[];

  constructor(model: KafkaModel, created: string[]) {
    [this.topics, this.permissions, this.#created] = [model.topics, model.permissions, created];
  }

  /** The topic that the app declares with this name. Give its cluster's path if several have one. */
  public topic(name: string, cluster?: string): DeclaredTopic {
    const found = this.topics.filter((it) => it.topicName === name && (cluster ?? it.cluster) === it.cluster);
    if (found.length === 1) return found[0];
    const all = list((found.length > 0 ? found : this.topics).map((it) => `${it.topicName} on ${it.cluster}`));
    throw new Error(`The app declares ${found.length} topics ${shown(name)}, and not one. It has: ${all}.`);
  }

  /** Asserts that the client may read these topics and no others. Write a prefix as `cdc.*`. */
  public assertReadsOnly(client: Client, ...topics: Topic[]): void {
    this.#assertTopics('Read', client, topics);
  }

  /** Asserts that the client may write these topics and no others. Write a prefix as `cdc.*`. */
  public assertWritesOnly(client: Client, ...topics: Topic[]): void {
    this.#assertTopics('Write', client, topics);
  }

  /** Asserts that these clients may read the topic, and that no other client of the app may. */
  public assertOnlyReadBy(topic: Topic, ...clients: Client[]): void {
    this.#assertClients('Read', topic, clients);
  }

  /** Asserts that these clients may write the topic, and that no other client of the app may. */
  public assertOnlyWrittenBy(topic: Topic, ...clients: Client[]): void {
    this.#assertClients('Write', topic, clients);
  }

  /** A line for each topic and each permission, for a snapshot that a reviewer can read. */
  public toString(): string {
    const clusters = new Set([...this.topics, ...this.permissions].map(({ cluster }) => cluster));
    const linesOf = (cluster: string): string[] => [
      cluster === ANY_CLUSTER
        ? 'Written by hand, for any cluster'
        : `Cluster ${cluster}${this.#created.includes(cluster) ? '' : ', which may have clients outside this app'}`,
      ...this.topics
        .filter((it) => it.cluster === cluster)
        .flatMap(({ topicName, partitions, replicationFactor, config }) => [
          `  Topic ${topicName}`,
          ...Object.entries({ partitions, replicationFactor, ...config })
            .filter(([, value]) => value !== undefined)
            .map(([key, value]) => `    ${key} = ${value}`),
        ]),
      ...[
        ...groupBy(
          this.permissions.filter((it) => it.cluster === cluster),
          ({ client, principal }) => `  Client ${client}${principal ? `, as ${principal}` : ''}`,
        ),
      ].flatMap(([title, own]) => [title, ...own.map((it) => `    ${ruleOf(it)}`)]),
    ];
    return [...clusters].sort().flatMap(linesOf).join('\n');
  }

  #assertTopics(use: Use, client: Client, topics: Topic[]): void {
    const own = this.#heldBy(client);
    const expected = topics.flatMap((topic) => nameOf(topic).split(','));
    const held = this.#onTopics(use).filter((it) => own.some((mine) => this.#extendsTo(it, mine)));
    const only = expected.length > 0 ? `only ${list(expected)}` : 'nothing';
    check(`${pathOf(client)} should ${use.toLowerCase()} ${only}`, [
      ...held.filter((it) => !expected.includes(withWildcard(it))).map((it) => describe(it, own)),
      ...expected
        .filter((topic) => !held.some((it) => withWildcard(it) === topic))
        .map((topic) => `it has no permission to ${use.toLowerCase()} exactly ${topic}`),
    ]);
  }

  #assertClients(use: Use, topic: Topic, clients: Client[]): void {
    const name = nameOf(topic);
    const named = [
      ...this.topics.map(({ cluster, topicName }) => ({ cluster, name: topicName })),
      ...this.permissions.filter((it) => it.resourceType === 'Topic' && it.pattern === 'Literal'),
    ];
    const places = named.filter((it) => it.name === name);
    // Else a misspelt name would have no reader, and pass.
    if (places.length === 0)
      throw new Error(`The app names no topic ${shown(name)}. It has: ${list(named.map((it) => it.name))}.`);
    const held = this.#onTopics(use).filter(
      (it) => mayCover(it, name) && places.some(({ cluster }) => this.#mayBeSame(cluster, it.cluster)),
    );
    const expected = clients.map((client) => this.#heldBy(client));
    const others = this.permissions.filter((it) => !expected.some((own) => own.includes(it)));
    const who = clients.length > 0 ? `Only ${list(clients.map(pathOf))}` : 'Nobody';
    check(`${who} should ${use.toLowerCase()} ${name}`, [
      ...held.flatMap((it) =>
        others
          .filter((other) => (it.client === ANYONE ? other === it : this.#extendsTo(it, other)))
          .map((other) => describe(it, others.includes(it) ? [it] : [other])),
      ),
      ...clients
        .filter((_, index) => !held.some((it) => expected[index].some((mine) => this.#extendsTo(it, mine))))
        .map((client) => `${pathOf(client)} has no permission to ${use.toLowerCase()} it`),
    ]);
  }

  /** Whether the holder of another permission has this one too. Clients that authenticate alike share all of theirs. */
  #extendsTo(permission: GrantedPermission, other: GrantedPermission): boolean {
    const { client, cluster, principal } = permission;
    // A principal that is only described, as in "the one in its secret", is nobody's name.
    const isShared =
      client === ANYONE || (!!principal && principal === other.principal && !/^(the|its) /.test(principal));
    return permission === other || (isShared && this.#mayBeSame(cluster, other.cluster));
  }

  #onTopics(use: Use): GrantedPermission[] {
    return this.permissions.filter(({ operation, resourceType }) => operation === use && resourceType === 'Topic');
  }

  #mayBeSame(cluster: string, other: string): boolean {
    return cluster === other || ![cluster, other].every((it) => this.#created.includes(it));
  }

  #heldBy(client: Client): GrantedPermission[] {
    const path = pathOf(client);
    const below = this.permissions.filter((it) => `${it.client}/`.startsWith(`${path}/`));
    if (below.length > 0) return below;
    const named = this.permissions.filter((it) => it.client.endsWith(`/${path}`) || it.principal === path);
    const paths = new Set(named.map((it) => it.client));
    if (paths.size === 1) return this.permissions.filter((it) => paths.has(it.client));
    const all = list(paths.size > 0 ? [...paths] : this.permissions.map((it) => it.client));
    throw new Error(`${shown(path)} names ${paths.size} clients of the app, and not one. It has: ${all}.`);
  }
}

function pathOf(client: Client): string {
  return typeof client === 'string' ? client : client.node.path;
}

function nameOf(topic: Topic): string {
  return typeof topic === 'string' ? topic : topic.topicName;
}

/** The part of a name that only a deployment knows stands in angle brackets, and may turn out to be anything. */
function mayCover({ pattern, name }: GrantedPermission, topic: string): boolean {
  const [known, knownOfTopic] = [name, topic].map((text) => text.split('<')[0]);
  return (
    covers({ pattern: known === name ? pattern : 'Prefixed', name: known }, literal(knownOfTopic)) ||
    (knownOfTopic !== topic && known.startsWith(knownOfTopic))
  );
}

function ruleOf({ resourceType, ...rule }: GrantedPermission): string {
  return formatRule({ ...rule, resource: resourceType });
}

/** `own` are the permissions of the client that has this one. */
function describe(permission: GrantedPermission, own: GrantedPermission[]): string {
  const { client, reason } = permission;
  const isOwn = client === ANYONE || own.includes(permission);
  return `${isOwn ? '' : `${own[0].client} shares its principal with ${client}, and `}${client} has ${ruleOf(permission)} (${reason})`;
}

function list(items: string[]): string {
  return [...new Set(items)].join(', ') || 'none';
}

function check(claim: string, faults: string[]): void {
  if (faults.length === 0) return;
  throw new Error(`${claim}, but:${[...new Set(faults)].map((it) => `\n  ${it}`).join('')}`);
}
