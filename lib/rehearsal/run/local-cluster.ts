import { AccessRule, aclPatternOf, covers, literal } from '../../core/access/access-rule';
import { Brokers } from '../kafka/brokers';
import { KafkaClient } from '../kafka/client';
import { CannotRehearse } from '../machine/errors';
import { Workspace } from '../machine/workspace';
import { Authentication, authenticationFor } from './authentication';
import { iamAllowsBy, inCapitals } from './decisions';
import { LocalAws } from './local-aws';
import { DeclaredTopic, JobPlan, patternOf, PlannedCluster, rulesOf } from './plan';
import { Stores } from './stores';

export interface Surroundings {
  readonly workspace: Workspace;
  readonly job: JobPlan;
  readonly aws: LocalAws;
  readonly stores: Stores;
}

const LISTENER = 'job';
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
    const hook = `kafka-iam-${job.clusters.indexOf(planned)}`;
    const brokers = await Brokers.plan(workspace, {
      count: 1,
      serverProperties: serverProperties(job, planned),
      listeners: { [LISTENER]: authentication.listener },
      authorizer: 'harness.MskAuthorizer',
      jvmOptions: ['-Xmx512m', `-Dharness.iam.url=${aws.gateway.url}/${hook}`],
    });
    const cluster = new LocalCluster(planned, authentication, brokers);
    aws.gateway.hooks.set(hook, ({ url }) => {
      const isAllowed = cluster.judge(aws, Object.fromEntries(url.searchParams));
      return new Response(null, { status: isAllowed ? 204 : 403 });
    });
    return cluster;
  }

  private constructor(
    public readonly planned: PlannedCluster,
    public readonly authentication: Authentication,
    private readonly brokers: Brokers,
  ) {}

  public get admin(): KafkaClient {
    return this.brokers.admin;
  }

  /** For the job. */
  public get address(): string {
    return this.brokers.addresses(LISTENER)[0];
  }

  /** Where anything is allowed, with no authentication. */
  public get openAddress(): string {
    return this.brokers.addresses('internal')[0];
  }

  /** `named` are the topics that the user feeds or counts. */
  public async start(named: string[]): Promise<void> {
    await this.brokers.start();
    const { principal, scramPassword } = this.authentication;
    const acls = rulesOf(this.planned).map((rule) => aclOf(rule));
    await Promise.all([
      ...topicsOf(this.planned, named).map((topic) => this.create(topic)),
      principal && this.admin.setAcls(`User:${principal}`, [...new Set(acls)]),
      scramPassword && this.admin.setUser(principal!, scramPassword, this.planned.method),
    ]);
  }

  private async create({ name, partitions, config = {} }: DeclaredTopic): Promise<void> {
    const kept = Object.fromEntries(Object.entries(config).filter(([key]) => !NEEDS_MORE.test(key)));
    await this.admin.createTopic(name, { partitions, config: kept }).catch((error: Error) => {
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
