import { addStackAccessMetadata, writeAccessMetadataFile } from '../../cdktf-shared/access-metadata-file';
import { pathOf } from '../../cdktf-shared/construct-ids';
import { Need } from '../../cdktf-shared/depends-on';
import { declaredTopics, IKafkaCluster, IKafkaTopic } from '../../cdktf-shared/kafka-interfaces';
import { warn } from '../../cdktf-shared/warn';
import { AccessRule } from '../../core/access/access-rule';
import { ClientAccess, planAccess } from '../../core/access/client-access';
import { KafkaPermissions } from '../../core/access/permissions';
import { addFlow, ConnectedFlow, FlowRequest } from '../../core/flows/add-flow';
import { Delivery } from '../../core/flows/delivery';
import { Flow } from '../../core/flows/plan';
import { stableName } from '../../core/naming/stable-name';
import { refuse, shown } from '../../core/validation/errors';
import { checkIsTopic } from '../../core/validation/references';
import { Pod } from '../kafka/client';
import { KafkaConnection } from '../kafka/connection';
import { internalsOf } from '../kafka/kubernetes-internals';
import { providerSettings } from '../kafka/secret-files';
import { SecretKey } from '../shared/secret-key';
import { FlinkDeploymentOptions, FlinkSinkOptions, FlinkSourceOptions } from './options';

export interface Admission {
  /** What the job's pods need to be admitted to the listener. */
  readonly podLabels?: Record<string, string>;
  /** All that has to exist before the job can use its rules. */
  readonly needs: Need[];
}

/** Turns a job's sources and sinks into users, their ACLs, mounted Secrets and client properties. */
export class KafkaFlows {
  /** All that the job is allowed, on whichever cluster. */
  public readonly rules: AccessRule[] = [];
  /** The options that are left out, and whose defaults come from the job's path. */
  private readonly namesByPath = new Set<string>();

  constructor(
    private readonly pod: Pod,
    private readonly options: FlinkDeploymentOptions,
    private readonly checkpointIntervalMs?: number,
  ) {}

  public add<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): ConnectedFlow & Admission {
    const { job, files, shading } = this.pod;
    const { id, topic, options } = request;
    checkIsTopic(job, topic);

    const plan: typeof request.plan = (...args) => this.checkStorage(id, request.plan(...args));
    const { flow, connection, properties } = addFlow(
      job,
      { ...request, plan },
      {
        jobPath: pathOf(job),
        checkpointIntervalMs: this.checkpointIntervalMs,
        running: this.options.running,
        cluster: internalsOf(job, topic.cluster),
        provide: (key, what, secret: SecretKey) => files.token(stableName([id, key], 100), what, secret),
        connect: () =>
          KafkaConnection.of(this.pod, topic.cluster, options.authentication ?? this.options.authentication),
      },
    );
    writeAccessMetadataFile(job);
    const { groupId, transactionalIdPrefix } = options as FlinkSourceOptions & FlinkSinkOptions;
    if (!flow.delivery && groupId === undefined) this.namesByPath.add(`the groupId of ${shown(id)}`);
    if (flow.delivery === Delivery.EXACTLY_ONCE && transactionalIdPrefix === undefined)
      this.namesByPath.add(`the transactionalIdPrefix of ${shown(id)}`);
    if (connection.hasUserByPath) this.namesByPath.add('the username in its authentication');

    return {
      flow,
      ...this.admit(connection, topic.cluster, { rules: flow.rules, topics: [topic] }),
      properties: { ...providerSettings(job, properties, shading), ...properties },
    };
  }

  /** For a job that has been moved. */
  public warnOfNamesByPath(): void {
    if (this.namesByPath.size === 0) return;
    const message = `The job is moved, and these come from its path, so they change with it: ${[...this.namesByPath].sort().join(', ')}. Set each to the value that is deployed, which \`secure-kafka explain\` shows for the old output.`;
    warn(this.pod.job, 'movedJob', message);
  }

  /** Checks the permissions, and returns their rules and the function that grants them. */
  public plan(
    cluster: IKafkaCluster,
    permissions: KafkaPermissions,
  ): { rules: readonly AccessRule[]; grant(): Admission } {
    const { pod } = this;
    const access = planAccess(pod.job, cluster, internalsOf(pod.job, cluster).usedNames, permissions);
    const grant = (): Admission => {
      const connection =
        KafkaConnection.find(pod, cluster) ?? KafkaConnection.of(pod, cluster, this.options.authentication);
      addStackAccessMetadata(pod.job, cluster, connection.description, access);
      return this.admit(connection, cluster, access);
    };
    return { rules: access.rules, grant };
  }

  private admit(connection: KafkaConnection, cluster: IKafkaCluster, { rules, topics = [] }: ClientAccess): Admission {
    const { job } = this.pod;
    this.rules.push(...rules);
    const declared = declaredTopics(job, internalsOf(job, cluster).usedNames, topics);
    return { podLabels: connection.listener.podLabels, needs: [declared, ...connection.allow(rules)] };
  }

  private checkStorage(id: string, flow: Flow): Flow {
    if (flow.delivery === Delivery.EXACTLY_ONCE && !this.options.stateStorage) {
      const problem = `exactly-once sink ${shown(id)} needs checkpoints that outlive the JobManager`;
      refuse(this.pod.job, problem, 'Give the job a stateStorage, or use Delivery.AT_LEAST_ONCE.');
    }
    return flow;
  }
}
