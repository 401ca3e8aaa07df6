import { AccessRule, aclPatternOf, covers, literal } from '../../core/access/access-rule';
import { Brokers } from '../kafka/brokers';
import { BrokerWitness, Decision } from '../kafka/witness';
import { CannotRehearse } from '../machine/errors';
import { Workspace } from '../machine/workspace';
import { Authentication, authenticationFor } from './authentication';
import { iamAllowsBy, inCapitals } from './decisions';
import { LocalAws } from './local-aws';
import { DeclaredTopic, flowsOf, JobPlan, patternOf, PlannedCluster, PlannedFlow, rulesOf } from './plan';
import { Stores } from './stores';

export interface Surroundings {
  readonly workspace: Workspace;
  readonly job: JobPlan;
  readonly aws: LocalAws;
  readonly stores: Stores;
}

/** A listener of a broker. Each source and sink has its own, so that the broker can tell whose connection it refuses. */
export interface Entrance {
  readonly cluster: LocalCluster;
  readonly listener: string;
  readonly address: string;
  /** Absent for the one that every other property group leads to. */
  readonly flow?: PlannedFlow;
  /** What the broker has decided about the clients that came this way. */
  decisions: Decision[];
  /** Why it has refused connections. */
  refusals: string[];
}

/** A broker that is busy gets this long to answer, however short the job's time-out is. */
const LEAST_PATIENCE_SECONDS = 60;
const KAFKA_MAX_TRANSACTION_TIMEOUT_MS = 900_000;
/** What one broker with no second tier cannot have. */
const NEEDS_MORE =
  /replication\.factor|min\.isr|min\.insync\.replicas|^remote\.|local\.retention|replica\.selector|state\.log\.num/;

/** One real broker in place of a cluster, with the job's topics, its method of authentication and its rules. */
export class LocalCluster {
  /** It has its address, and has yet to be started. */
  public static async plan(around: Surroundings, planned: PlannedCluster): Promise<LocalCluster> {
    const { workspace, aws, stores, job } = around;
    const authentication = await authenticationFor(workspace, planned, stores);
    const settings = serverProperties(job, planned);
    const hook = `kafka-iam-${job.clusters.indexOf(planned)}`;
    const listeners = [...flowsOf(planned).map((_, index) => `flow${index}`), 'other'];
    const brokers = await Brokers.plan(workspace, {
      count: 1,
      serverProperties: settings,
      listeners: Object.fromEntries(listeners.map((name) => [name, authentication.listener])),
      authorizer: 'harness.MskAuthorizer',
      jvmOptions: ['-Xmx512m', `-Dharness.iam.url=${aws.gateway.url}/${hook}`],
    });
    const cluster = new LocalCluster(planned, authentication, settings, brokers, listeners);
    aws.gateway.hooks.set(hook, ({ url }) => {
      const isAllowed = cluster.judge(aws, Object.fromEntries(url.searchParams));
      return new Response(null, { status: isAllowed ? 204 : 403 });
    });
    return cluster;
  }

  public readonly flows: PlannedFlow[];
  public readonly entrances: Entrance[];
  private broker!: { witness: BrokerWitness; ending: Promise<string> };
  private patienceSeconds = LEAST_PATIENCE_SECONDS;

  private constructor(
    public readonly planned: PlannedCluster,
    public readonly authentication: Authentication,
    private readonly settings: string,
    private readonly brokers: Brokers,
    listeners: string[],
  ) {
    this.flows = flowsOf(planned);
    this.entrances = listeners.map((listener, index) => {
      const [address] = brokers.addresses(listener);
      return { cluster: this, listener, address, flow: this.flows[index], decisions: [], refusals: [] };
    });
  }

  /** The brokers' address in a property group. */
  public addressFor(group: string): string {
    return this.entrances.find(({ flow }) => !flow || flow.id === group)!.address;
  }

  public get longestTransactionMs(): number {
    const set = [...this.settings.matchAll(/^\s*transaction\.max\.timeout\.ms\s*=\s*(\d+)/gm)].at(-1);
    return set ? Number(set[1]) : KAFKA_MAX_TRANSACTION_TIMEOUT_MS;
  }

  /** Where anything is allowed, with no authentication. */
  public get openAddress(): string {
    return this.brokers.addresses('internal')[0];
  }

  /** `named` are the topics that the user feeds or counts. */
  public async start(named: string[], timeoutSeconds: number): Promise<void> {
    this.patienceSeconds = Math.max(LEAST_PATIENCE_SECONDS, timeoutSeconds);
    this.broker = await this.brokers.start();
    const { principal, scramPassword } = this.authentication;
    const acls = rulesOf(this.planned).map((rule) => aclOf(rule));
    await this.ask((admin) =>
      Promise.all([
        ...topicsOf(this.planned, named).map((topic) => this.create(topic)),
        principal && admin.setAcls(`User:${principal}`, [...new Set(acls)]),
        scramPassword && admin.setUser(principal!, scramPassword, this.planned.method),
      ]),
    );
  }

  /** Ends the rehearsal with the cause if the broker has died or does not answer. */
  public async ask<Answer>(question: (witness: BrokerWitness) => Promise<Answer>): Promise<Answer> {
    const { witness, ending } = this.broker;
    const failure = (how: string): Error => new CannotRehearse(`The broker for ${this.planned.path} ${how}`);
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      const seconds = this.patienceSeconds;
      timer = setTimeout(() => reject(failure(`has not answered for ${seconds} s.`)), seconds * 1000);
    });
    try {
      return await Promise.race([question(witness), silence]);
    } catch (error) {
      throw witness.hasEnded ? failure(await ending) : error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Brings the entrances up to date. */
  public async listen(): Promise<void> {
    for (const fact of await this.ask((witness) => witness.news())) {
      if ('port' in fact)
        this.entrances.find(({ address }) => address.endsWith(`:${fact.port}`))?.refusals.push(fact.reason);
      else this.entrances.find(({ listener }) => listener === fact.listener)?.decisions.push(fact);
    }
  }

  /** Forgets the clients of a job that has been stopped. */
  public async forget(): Promise<void> {
    await this.ask((witness) => witness.forget());
    for (const entrance of this.entrances) Object.assign(entrance, { decisions: [], refusals: [] });
  }

  private async create({ name, partitions, config = {} }: DeclaredTopic): Promise<void> {
    const kept = Object.fromEntries(Object.entries(config).filter(([key]) => !NEEDS_MORE.test(key)));
    await this.broker.witness.createTopic(name, { partitions, config: kept }).catch((error: Error) => {
      throw new CannotRehearse(`The broker refused the topic '${name}': ${error.message.split('\n').at(-1)}`);
    });
  }

  /** As MSK does for a client that authenticates with IAM. */
  private judge(aws: LocalAws, { key, action, type, name }: Record<string, string>): boolean {
    const { arn } = this.planned;
    const resource = type ? `${arn.replace(':cluster/', `:${type}/`)}/${name}` : arn;
    const byRole = this.authentication.assumesRole ? undefined : aws.allows(`kafka-cluster:${action}`, resource);
    const isAllowed = aws.isJob(key) && (byRole ?? iamAllowsBy(rulesOf(this.planned), action, type, name));
    if (!isAllowed && action === 'Connect') aws.deny('kafka-cluster:Connect', resource);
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

function aclOf(rule: AccessRule): string {
  const { pattern, name } = aclPatternOf(rule);
  return [...[rule.operation, rule.resource, pattern].map(inCapitals), name].join(' ');
}

function serverProperties({ groups }: JobPlan, { serverProperties: declared }: PlannedCluster): string {
  // Synthesis has checked these against what it was told of an imported cluster.
  const timeouts = Object.values(groups).map((group) => Number(group['transaction.timeout.ms']) || 0);
  const imported = `transaction.max.timeout.ms=${Math.max(KAFKA_MAX_TRANSACTION_TIMEOUT_MS, ...timeouts)}`;
  const lines = (declared ?? imported).split('\n').filter((line) => !NEEDS_MORE.test(line.split('=')[0]));
  return ['auto.create.topics.enable=false', ...lines].join('\n');
}
