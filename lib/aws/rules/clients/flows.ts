import { planAccess } from '../../../core/access/client-access';
import { KafkaPermissions } from '../../../core/access/permissions';
import { ITopicReference } from '../../../core/access/topic-selection';
import { WaitingGrants } from '../../../core/access/waiting-grants';
import { addFlow, FlowRequest } from '../../../core/flows/add-flow';
import { connectorKeys, Flow } from '../../../core/flows/plan';
import { PropertyLayout } from '../../../core/flows/property-layout';
import { refuse, shown } from '../../../core/validation/errors';
import { checkIsTopic } from '../../../core/validation/references';
import { ProviderService, providerSettings, servicesUsedBy } from '../client-properties/config-providers';
import { FlinkApplicationOptions } from '../flink/application-options';
import { checkHasConnector } from '../flink/application-settings';
import { PropertyGroups } from '../flink/property-groups';
import { Authentication, KafkaConnection } from './connection';
import { BoundValue, Client, FrontEnd, Types } from './front-end';
import { allowReading } from './identity';

/** A Managed Flink job, as its sources and sinks see it. It is in a VPC if it has a firewall. */
export interface Job<T extends Types> extends Omit<Client<T>, 'cluster'> {
  readonly path: readonly string[];
  readonly props: FlinkApplicationOptions & { readonly authentication?: Authentication<T> };
  readonly groups: PropertyGroups;
  /** Undefined if the job takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
  /** Gives the job its path to an AWS service, and returns what that path consists of. */
  reach(service: ProviderService | 'sts' | 'glue'): T['need'][];
  /** Has the job start only once these exist. */
  waitFor(needs: T['need'][]): void;
}

interface FlowOptions<T extends Types> {
  readonly authentication?: Authentication<T>;
  readonly propertyLayout?: PropertyLayout;
  readonly providedProperties?: Record<string, unknown>;
}

/** Turns a job's sources, sinks and other permissions into grants, network paths and property groups. */
export class KafkaFlows<T extends Types> {
  /** The calls of `allow()`. The job has to release them in the phase `connect`. */
  public readonly permissions = new WaitingGrants<T['cluster']>();

  constructor(
    private readonly frontEnd: FrontEnd<T>,
    private readonly job: Job<T>,
  ) {}

  public add<Options extends FlowOptions<T>>(
    request: FlowRequest<ITopicReference & { readonly cluster: T['cluster'] }, Options>,
  ): Flow {
    const { frontEnd, job } = this;
    const { scope, props, groups } = job;
    const { id, topic, options } = request;
    groups.checkFree(id, options.propertyLayout);
    checkIsTopic(scope, topic);
    checkHasConnector(scope, id, props.python, groups.runOptions);
    const client = this.clientOn(topic.cluster, shown(id));

    const provided: BoundValue[] = [];
    const { flow, connection, properties } = addFlow(scope, request, {
      jobPath: job.path,
      checkpointIntervalMs: job.checkpointIntervalMs,
      running: props.running,
      cluster: frontEnd.internalsOf(scope, topic.cluster),
      provide: (_key, what, value) => provided[provided.push(frontEnd.bindValue(scope, what, value)) - 1].token,
      connect: () => KafkaConnection.of(frontEnd, client, options.authentication ?? props.authentication),
    });
    const own = { ...properties, ...connectorKeys(flow) };
    const group = { ...providerSettings(scope, own, frontEnd.regionOf(scope), props.configProviders), ...own };
    groups.addFlow(id, group, options.propertyLayout);

    job.waitFor([
      ...this.reachServices(client, connection, group),
      ...connection.allow(client, { rules: flow.rules, topics: [topic] }),
      ...allowReading(frontEnd, client, provided),
    ]);
    this.permissions.release(topic.cluster);
    return flow;
  }

  public allow(cluster: T['cluster'], permissions: KafkaPermissions): void {
    const { frontEnd, job } = this;
    const access = planAccess(job.scope, cluster, frontEnd.internalsOf(job.scope, cluster).usedNames, permissions);
    const client = this.clientOn(cluster, 'a permission');
    const give = (): void => {
      const connection = KafkaConnection.forGrant(frontEnd, client, undefined, job.props.authentication);
      job.waitFor([
        ...connection.grant(client, access),
        ...this.reachServices(client, connection, connection.properties),
      ]);
    };
    this.permissions.add({ client: job.scope, cluster, rules: access.rules, give });
  }

  /** `user` is the source, the sink or the permission that needs the cluster. */
  private clientOn(cluster: T['cluster'], user: string): Client<T> {
    const { scope, firewall } = this.job;
    if (this.frontEnd.internalsOf(scope, cluster).isInVpc && !firewall) {
      refuse(scope, `${user} uses ${cluster.node.path}, which is reached only from a VPC`, 'Give the job a vpc.');
    }
    return { ...this.job, cluster };
  }

  private reachServices(
    { scope, cluster }: Client<T>,
    { identity }: KafkaConnection<T>,
    properties: Record<string, string>,
  ): T['need'][] {
    const { hasSecretsEndpoint } = this.frontEnd.internalsOf(scope, cluster);
    const providers = servicesUsedBy(properties).filter((it) => !(it === 'secretsManager' && hasSecretsEndpoint));
    return [...providers, ...(identity.assumesRole ? (['sts'] as const) : [])].flatMap((it) => this.job.reach(it));
  }
}
