import { ITerraformDependable } from 'cdktf';
import { writeAccessMetadataFile } from '../../cdktf-shared/access-metadata-file';
import { pathOf } from '../../cdktf-shared/construct-ids';
import { IKafkaTopic, resourceOf } from '../../cdktf-shared/kafka-interfaces';
import { addFlow, ConnectedFlow, FlowRequest } from '../../core/flows/add-flow';
import { Delivery } from '../../core/flows/delivery';
import { Flow } from '../../core/flows/plan';
import { stableName } from '../../core/naming/stable-name';
import { refuse, shown } from '../../core/validation/errors';
import { checkIsTopic } from '../../core/validation/references';
import { Pod } from '../kafka/client';
import { internalsOf } from '../kafka/cluster-internals';
import { KafkaConnection } from '../kafka/connection';
import { providerSettings } from '../kafka/secret-files';
import { SecretKey } from '../shared/secret-key';
import { FlinkDeploymentOptions, FlinkSinkOptions, FlinkSourceOptions } from './options';

export interface AddedFlow extends ConnectedFlow {
  /** What the job's pods need to be admitted to the listener. */
  readonly podLabels?: Record<string, string>;
  /** All that has to exist before the source or sink can run. */
  readonly needs: (ITerraformDependable | undefined)[];
}

/** Turns a job's sources and sinks into users, their ACLs, mounted Secrets and client properties. */
export class KafkaFlows {
  constructor(
    private readonly pod: Pod,
    private readonly options: FlinkDeploymentOptions,
    private readonly checkpointIntervalMs?: number,
  ) {}

  public add<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): AddedFlow {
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
        cluster: internalsOf(job, topic.cluster),
        provide: (key, what, secret: SecretKey) => files.token(stableName([id, key], 100), what, secret),
        connect: () =>
          KafkaConnection.of(this.pod, topic.cluster, options.authentication ?? this.options.authentication),
      },
    );
    writeAccessMetadataFile(job);

    return {
      flow,
      podLabels: connection.listener.podLabels,
      needs: [resourceOf(topic), ...connection.allow(flow.rules)],
      properties: { ...providerSettings(job, properties, shading), ...properties },
    };
  }

  private checkStorage(id: string, flow: Flow): Flow {
    if (flow.delivery === Delivery.EXACTLY_ONCE && !this.options.stateStorage) {
      const problem = `exactly-once sink ${shown(id)} needs checkpoints that outlive the JobManager`;
      refuse(this.pod.job, problem, 'Give the job a stateStorage, or use Delivery.AT_LEAST_ONCE.');
    }
    return flow;
  }
}
