import { AccessRule, aclPatternOf, covers, literal, patternOf } from '../../core/access/access-rule';
import { Relay } from '../kafka/relay';
import { WarmBroker } from '../kafka/warm-broker';
import { BrokerWitness, Decision } from '../kafka/witness';
import { CannotRehearse } from '../machine/errors';
import { Encodings } from '../records/encodings';
import { Authentication } from './authentication';
import { KAFKA_MAX_TRANSACTION_TIMEOUT_MS, localConfig, serverProperties } from './broker-settings';
import { iamAllowsBy, inCapitals } from './decisions';
import { LocalAws } from './local-aws';
import { DeclaredTopic, flowsOf, JobPlan, PlannedCluster, PlannedFlow, rulesOf } from './plan';
import { Script } from './script';
import { Servers } from './servers';
import { Stores } from './stores';

export interface Surroundings {
  readonly servers: Servers;
  readonly job: JobPlan;
  readonly aws: LocalAws;
  readonly stores: Stores;
  readonly encodings: Encodings;
}

/** One job's side of one cluster. */
export interface Guest {
  readonly job: JobPlan;
  readonly planned: PlannedCluster;
  readonly authentication: Authentication;
}

/** A guest's share of a broker. */
interface Seat {
  readonly broker: WarmBroker;
  readonly settings: string;
  /** Where the broker asks what IAM allows. */
  readonly hook: string;
  readonly listeners: { name: string; relay: Relay }[];
}

/** A listener of a broker. Each source and sink has its own, so that the broker can tell whose connection it refuses. */
export interface Entrance {
  readonly cluster: LocalCluster;
  readonly listener: string;
  /** Where its clients bootstrap. */
  readonly address: string;
  /** Where the listener itself is. */
  readonly port: number;
  /** Absent for the one that every other property group leads to. */
  readonly flow?: PlannedFlow;
  /** What the broker has decided about the clients that came this way. */
  decisions: Decision[];
  /** Why it has refused connections. */
  refusals: string[];
}

/** A broker that is busy gets this long to answer, however short the job's time-out is. */
const LEAST_PATIENCE_SECONDS = 60;
/** By the method of authentication. */
const MSK_PORTS: Record<string, number> = { plaintext: 9092, TLS: 9094, mTLS: 9094, AWS_MSK_IAM: 9098 };
const MSK_SCRAM_PORT = 9096;
const LAST_CHANGE = '__rehearsal-update';

/** One real broker in place of a cluster, with the job's topics, its method of authentication and its rules. */
export class LocalCluster {
  /**
   * Finds a broker for each of a job's clusters, and then for each of its next version's. Those have their addresses, and have
   * yet to be given their topics. Two versions of one cluster share a broker, on listeners of their own.
   */
  public static async place(
    servers: Servers,
    guests: Guest[],
    nextGuests: Guest[] = [],
    isSame: (old: PlannedCluster, next: PlannedCluster) => boolean = () => false,
  ): Promise<LocalCluster[]> {
    const groups = guests.map((guest) => [guest]);
    for (const next of nextGuests) {
      const same = groups.find(
        (group) => group.length === 1 && guests.includes(group[0]) && isSame(group[0].planned, next.planned),
      );
      if (same) same.push(next);
      else groups.push([next]);
    }
    const placed = new Map<Guest, LocalCluster>();
    for (const [index, group] of groups.entries()) {
      const hook = `kafka-iam-${index}`;
      const listeners = group.map(({ planned }, version) =>
        [...flowsOf(planned).map((_, flow) => `flow${flow}`), 'other'].map((name) =>
          version > 0 ? `next${name}` : name,
        ),
      );
      // A deployment changes the brokers' settings before the job.
      const settings = serverProperties(group);
      const options = {
        count: 1,
        serverProperties: settings,
        listeners: Object.fromEntries(
          group.flatMap(({ authentication }, version) =>
            listeners[version].map((name) => [name, authentication.listener]),
          ),
        ),
        authorizer: 'harness.MskAuthorizer',
        jvmOptions: ['-Xmx512m', `-Dharness.iam.url=${servers.aws.gateway.url}/${hook}`],
      };
      const broker = await servers.broker(
        options,
        listeners.flatMap((names, version) => names.map(() => portOf(group[version].planned))),
      );
      for (const [version, guest] of group.entries()) {
        const relays = broker.relays.slice(listeners.slice(0, version).flat().length);
        const seat = {
          broker,
          hook,
          settings,
          listeners: listeners[version].map((name, at) => ({ name, relay: relays[at] })),
        };
        placed.set(guest, new LocalCluster(guest.planned, guest.authentication, seat, placed.get(group[version - 1])));
      }
    }
    return [...guests, ...nextGuests].map((guest) => placed.get(guest)!);
  }

  public readonly flows: PlannedFlow[];
  public readonly entrances: Entrance[];
  /** By topic, once it has started. */
  public partitions: Record<string, number> = {};
  private lingering: AccessRule[];
  private patienceSeconds = LEAST_PATIENCE_SECONDS;

  private constructor(
    public readonly planned: PlannedCluster,
    public readonly authentication: Authentication,
    private readonly seat: Seat,
    /** The version that has used the broker before. */
    private readonly previous?: LocalCluster,
  ) {
    this.flows = flowsOf(planned);
    this.entrances = seat.listeners.map(({ name: listener, relay: { name, bound, target: port } }, index) => {
      const address = `${name}:${bound.port}`;
      return { cluster: this, listener, address, port, flow: this.flows[index], decisions: [], refusals: [] };
    });
    // A restored sink commits its last transactions again. A deployment revokes their ids only after that.
    const isSamePrincipal = !!previous && previous.authentication.principal === authentication.principal;
    this.lingering = isSamePrincipal
      ? rulesOf(previous.planned).filter(({ resource }) => resource === 'TransactionalId')
      : [];
  }

  /** The port of the real brokers, if the rehearsal's could not have it. */
  public get missedPort(): number | undefined {
    const port = portOf(this.planned);
    return this.seat.listeners.every(({ relay }) => relay.bound.port === port) ? undefined : port;
  }

  /** The brokers' address in a property group. */
  public addressFor(group: string): string {
    return this.entrances.find(({ flow }) => !flow || flow.id === group)!.address;
  }

  public get longestTransactionMs(): number {
    const set = [...this.seat.settings.matchAll(/^\s*transaction\.max\.timeout\.ms\s*=\s*(\d+)/gm)].at(-1);
    return set ? Number(set[1]) : KAFKA_MAX_TRANSACTION_TIMEOUT_MS;
  }

  /** Where anything is allowed, with no authentication. */
  public get openAddress(): string {
    return this.seat.broker.brokers.addresses('internal')[0];
  }

  /** `named` are the topics that the user feeds or counts. */
  public start({ servers, aws }: Surroundings, named: string[], { timeoutSeconds, inputs }: Script): Promise<void> {
    this.patienceSeconds = Math.max(LEAST_PATIENCE_SECONDS, timeoutSeconds);
    servers.aws.gateway.hooks.set(this.seat.hook, ({ url }) => {
      const isAllowed = this.judge(aws, Object.fromEntries(url.searchParams));
      return new Response(null, { status: isAllowed ? 204 : 403 });
    });
    const {
      previous,
      authentication: { principal, scramPassword },
    } = this;
    const topics = topicsOf(this.planned, named).map((it) => ({
      ...it,
      partitions: it.partitions ?? inputs.get(it.name)?.partitions,
    }));
    const ready = this.ask(async (admin) => {
      const retired = previous?.authentication.principal;
      await Promise.all([
        this.grant(admin),
        scramPassword && admin.setUser(principal!, scramPassword, this.planned.method),
        retired && retired !== principal && admin.setAcls(`User:${retired}`, []),
        previous && admin.skipRecords(),
      ]);
      await Promise.all(
        topics.map((topic) =>
          previous?.partitions[topic.name] ? previous.change(admin, topic, this.planned) : create(admin, topic),
        ),
      );
      // A broker applies changes in their order, so it has the user and the ACLs once it has a topic that was made after them.
      if (previous) await create(admin, { name: LAST_CHANGE, partitions: 1 });
      this.partitions = await admin.awaitTopics([
        ...topics.map(({ name }) => name),
        ...(previous ? [LAST_CHANGE] : []),
      ]);
    });
    for (const { relay } of this.seat.listeners) relay.ready = ready;
    return ready;
  }

  /** Called once the job runs. From then on it has its own rules alone. */
  public async revokeOldRules(): Promise<void> {
    if (this.lingering.splice(0).length > 0) await this.ask((admin) => this.grant(admin));
  }

  /** Ends the rehearsal with the cause if the broker has died or does not answer. */
  public ask<Answer>(question: (witness: BrokerWitness) => Promise<Answer>): Promise<Answer> {
    return this.seat.broker.ask(`The broker for ${this.planned.path}`, this.patienceSeconds, question);
  }

  /** Brings the entrances up to date. */
  public async listen(): Promise<void> {
    for (const fact of await this.ask((witness) => witness.news())) {
      if ('port' in fact) this.entrances.find(({ port }) => port === fact.port)?.refusals.push(fact.reason);
      else this.entrances.find(({ listener }) => listener === fact.listener)?.decisions.push(fact);
    }
  }

  /** Forgets the clients of a job that has been stopped. */
  public async forget(): Promise<void> {
    await this.ask((witness) => witness.forget());
    for (const entrance of this.entrances) Object.assign(entrance, { decisions: [], refusals: [] });
  }

  private async grant(admin: BrokerWitness): Promise<void> {
    const { principal } = this.authentication;
    const acls = [...rulesOf(this.planned), ...this.lingering].map(aclOf);
    if (principal) await admin.setAcls(`User:${principal}`, [...new Set(acls)]);
  }

  /** Makes one of its topics what the next version declares. */
  private change(
    admin: BrokerWitness,
    { name, partitions, config }: DeclaredTopic,
    next: PlannedCluster,
  ): Promise<void> {
    const [had, wanted] = [this.planned.topics.find((it) => it.name === name)?.config, config].map(localConfig);
    // A number that only the input asks for is never lowered.
    const isDeclared = next.topics.some((it) => it.name === name && it.partitions);
    const differs =
      partitions && (isDeclared ? partitions !== this.partitions[name] : partitions > this.partitions[name]);
    const reset = Object.keys(had).filter((key) => !(key in wanted));
    return admin.changeTopic(name, wanted, reset, differs ? partitions : undefined).catch(refusalOf(name));
  }

  /** As MSK does for a client that authenticates with IAM. */
  private judge(aws: LocalAws, { key, action, type, name }: Record<string, string>): boolean {
    const { arn } = this.planned;
    const resource = type ? `${arn.replace(':cluster/', `:${type}/`)}/${name}` : arn;
    const byRole = this.authentication.assumesRole ? undefined : aws.allows(`kafka-cluster:${action}`, resource);
    const lingers = type === 'transactional-id' && iamAllowsBy(this.lingering, action, type, name);
    const isAllowed =
      aws.endpoint.isJob(key) && (lingers || (byRole ?? iamAllowsBy(rulesOf(this.planned), action, type, name)));
    if (!isAllowed && action === 'Connect') aws.deny({ action: 'kafka-cluster:Connect', resource });
    return isAllowed;
  }
}

/** The topics that the job uses, and those of `named` that the cluster declares or a prefix of the job covers. */
export function topicsOf(cluster: PlannedCluster, named: string[]): DeclaredTopic[] {
  const used = cluster.uses.filter(({ topic }) => topic !== '').map(({ topic }) => patternOf(topic));
  const patterns = [...used, ...rulesOf(cluster).filter(({ resource }) => resource === 'Topic')];
  const isUsed = (name: string): boolean => patterns.some((pattern) => covers(pattern, literal(name)));
  const literals = patterns.filter(({ pattern }) => pattern === 'Literal').map(({ name }) => name);
  const declared = cluster.topics.filter(({ name }) => isUsed(name) || named.includes(name));
  const all = [...[...literals, ...named.filter(isUsed)].map((name) => ({ name })), ...declared];
  return [...new Map(all.map((topic) => [topic.name, topic])).values()];
}

function create(admin: BrokerWitness, { name, partitions, config }: DeclaredTopic): Promise<void> {
  return admin.createTopic(name, { partitions, config: localConfig(config) }).catch(refusalOf(name));
}

function refusalOf(topic: string): (error: Error) => never {
  return (error) => {
    throw new CannotRehearse(`The broker refused the topic '${topic}': ${error.message.split('\n').at(-1)}`);
  };
}

/** A job may choose its way of authenticating by the port. */
function portOf({ properties, method }: PlannedCluster): number {
  return Number(/:(\d+)(,|$)/.exec(properties['bootstrap.servers'])?.[1] ?? MSK_PORTS[method] ?? MSK_SCRAM_PORT);
}

function aclOf(rule: AccessRule): string {
  const { pattern, name } = aclPatternOf(rule);
  return [...[rule.operation, rule.resource, pattern].map(inCapitals), name].join(' ');
}
