import { Construct } from 'constructs';
import { addAccessMetadata } from '../../core/access/access-metadata';
import { AccessRule, formatRule } from '../../core/access/access-rule';
import { AccessPlan, planAccess } from '../../core/access/client-access';
import { addFlow, ConnectedFlow, FlowRequest } from '../../core/flows/add-flow';
import { Flow, FlowContext } from '../../core/flows/plan';
import { stableName } from '../../core/naming/stable-name';
import { refuse, shown } from '../../core/validation/errors';
import { checkLiteralName } from '../../core/validation/values';
import { pathOf } from '../bundle/construct-ids';
import { SecretSource } from '../bundle/sources';
import { Staging } from '../bundle/staging';
import { Grants } from '../grants/grants';
import { IKerberosTopic, KerberosKafkaCluster } from '../kafka/cluster';
import { shippedToken } from '../kafka/config-providers';
import { connect, describeClient } from '../kafka/connection';
import { withIdempotentWrite } from '../kafka/idempotence';
import { ClusterInternals, internalsOf, internalsOfCluster } from '../kafka/yarn-internals';
import { isOfHost, KerberosIdentity } from '../kerberos/identity';
import { YarnSinkOptions, YarnSourceOptions } from './options';

const ID = { characters: 'a-zA-Z0-9_-', described: "letters, digits, '_' and '-'", maxLength: 64 };
// Sections of job.properties and of env.conf.
const RESERVED_IDS = ['kafka', 'kudu', 'schema'];

/** Turns a job's sources and sinks into grants, shipped files and client properties. */
export class KafkaFlows {
  /** Those that the job uses. */
  public readonly clusters = new Set<ClusterInternals>();
  /** Its rules on topics, as text. */
  public readonly topicUses = new Set<string>();
  private readonly ids = new Set<string>();

  constructor(
    private readonly job: Construct,
    private readonly identity: KerberosIdentity,
    private readonly staging: Staging,
    private readonly grants: Grants,
    /** False for an engine whose Kafka client is older than 3.0. */
    private readonly isIdempotentByDefault: boolean,
  ) {}

  public add<Options extends YarnSourceOptions | YarnSinkOptions>(
    request: FlowRequest<IKerberosTopic, Options>,
    checkpointIntervalMs?: number,
  ): ConnectedFlow {
    const { job, staging } = this;
    const { id, topic } = request;
    checkLiteralName(job, 'id', id, ID);
    if (RESERVED_IDS.includes(id)) refuse(job, `id ${shown(id)} is kept for the job's own settings`, 'Choose another.');
    if (this.ids.has(id)) {
      refuse(job, `id ${shown(id)} is in use already`, 'Give each source and sink its own.');
    }
    this.ids.add(id);
    const cluster = internalsOf(job, topic);

    const plan = (context: FlowContext, options: Options): Flow => {
      const flow = request.plan(context, options);
      // A transactional producer is judged by its transactional id.
      if (flow.transactionalIdPrefix !== undefined) return flow;
      return { ...flow, rules: this.completed(cluster, flow.rules, flow.properties['enable.idempotence']) };
    };
    const { flow, properties } = addFlow(
      job,
      { ...request, plan },
      {
        jobPath: pathOf(job),
        checkpointIntervalMs,
        cluster,
        reservedProperties: ['sasl.jaas.config'],
        provide: (key, what, secret: SecretSource) =>
          shippedToken(staging.password(stableName([id, key], 100), what, secret)),
        connect: () => connect(job, staging, cluster, this.identity),
      },
    );
    this.grant(cluster, flow.rules);
    return { flow, properties };
  }

  /** For a client of the engine's own, such as a metrics reporter. Returns its client properties. */
  public addClient(id: string, topic: IKerberosTopic, own: readonly AccessRule[]): Record<string, string> {
    const cluster = internalsOf(this.job, topic);
    const rules = this.completed(cluster, own);
    this.grant(cluster, rules);
    const { properties, description } = connect(this.job, this.staging, cluster, this.identity);
    addAccessMetadata(this.job, cluster, description, { flow: id, rules, isTopicUse: true });
    return properties;
  }

  public allow(cluster: KerberosKafkaCluster, plan: AccessPlan): void {
    const internals = internalsOfCluster(this.job, cluster, 'it is given permissions on');
    const planned = planAccess(this.job, cluster, internals.usedNames, plan);
    const access = { ...planned, rules: this.completed(internals, planned.rules) };
    this.grant(internals, access.rules);
    addAccessMetadata(this.job, cluster, describeClient(this.job, internals, this.identity), access);
  }

  private completed(
    cluster: ClusterInternals,
    rules: readonly AccessRule[],
    idempotence?: string,
  ): readonly AccessRule[] {
    const isIdempotent = idempotence === undefined ? this.isIdempotentByDefault : !/false/i.test(idempotence);
    return isIdempotent ? withIdempotentWrite(cluster, rules) : rules;
  }

  private grant(cluster: ClusterInternals, rules: readonly AccessRule[]): void {
    if (isOfHost(this.identity)) {
      const problem = `it would authenticate to Kafka as ${shown(this.identity.principal)}, which all jobs of a host share`;
      refuse(this.job, problem, 'Give it a kafkaIdentity of its own.');
    }
    this.grants.allow(cluster, rules);
    this.clusters.add(cluster);
    for (const rule of rules.filter(({ resource }) => resource === 'Topic')) this.topicUses.add(formatRule(rule));
  }
}
