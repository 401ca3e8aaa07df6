import { Annotations, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { addFlow, FlowRequest } from '../../../core/flows/add-flow';
import { Flow } from '../../../core/flows/plan';
import { refuse, shown } from '../../../core/validation/errors';
import { checkIsTopic } from '../../../core/validation/references';
import { servicesUsedBy, sharedFileNameWarning } from '../../rules/client-properties/config-providers';
import { checkHasConnector } from '../../rules/flink/application-settings';
import { kafkaPropertyGroup } from '../../rules/flink/kafka-property-group';
import { internalsOf } from '../kafka/cluster-internals';
import { KafkaConnection } from '../kafka/connection';
import { IKafkaTopic } from '../kafka/interfaces';
import { allowReading, bindValue, BoundValue, ProvidedValue } from '../kafka/provided-value';
import { trustOf } from '../kafka/truststore';
import { Placement } from '../network/placement';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { pathOf } from '../shared/construct-ids';
import { FlinkApplicationProps } from './application-props';
import { activeCheckpointInterval } from './application-resource';
import { CodeLocation } from './code';
import { FlinkSinkOptions, FlinkSourceOptions } from './flow-options';
import { RuntimeProperties } from './runtime-properties';

export interface JobParts {
  readonly role: iam.IRole;
  readonly placement?: Placement;
  readonly groups: RuntimeProperties;
  readonly code: CodeLocation;
}

/** Turns a job's sources and sinks into grants, network paths and property groups. */
export class KafkaFlows {
  public isEmpty = true;

  constructor(
    private readonly job: Construct,
    private readonly props: FlinkApplicationProps,
    private readonly parts: JobParts,
  ) {}

  /** `needs` is all that has to exist before the source or sink can run. */
  public add<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): { flow: Flow; needs: IDependable[] } {
    const { job, props } = this;
    const { role, placement, groups, code } = this.parts;
    const { id, topic, options } = request;
    groups.checkFree(id);
    this.checkReachable(id, topic);
    const cluster = internalsOf(job, topic.cluster);

    const shading = props.kafkaShading ?? code.local?.shading;
    const client = { scope: job, role, firewall: placement?.firewall, shading };
    const provided: BoundValue[] = [];
    const added = addFlow(job, request, {
      jobPath: pathOf(job),
      checkpointIntervalMs: activeCheckpointInterval(props),
      cluster,
      provide: (_key, what, value: ProvidedValue) => provided[provided.push(bindValue(job, what, value)) - 1].token,
      connect: () => {
        const kafka = KafkaConnection.of(client, topic.cluster, options.authentication ?? props.authentication);
        const trust = trustOf(client, cluster.truststore ?? props.truststore);
        return {
          kafka,
          trust,
          description: kafka.description,
          properties: { ...trust.properties, ...kafka.properties },
        };
      },
    });

    const group = kafkaPropertyGroup(job, added, Stack.of(job).region, props.configProviders);
    groups.add(id, group);
    this.isEmpty = false;
    const warning = code.local && !props.configProviders?.s3 ? undefined : sharedFileNameWarning(groups.all);
    if (warning) Annotations.of(job).addWarningV2('secure-kafka:sharedFileName', warning);

    const { kafka, trust } = added.connection;
    const endpoints = servicesUsedBy(group)
      .filter((service) => !(service === 'secretsManager' && cluster.hasSecretsEndpoint))
      .flatMap((service) => (placement ? VpcEndpoints.reach(job, placement, service) : []));
    const grants = [...kafka.allow(client, added.flow.rules), ...trust.needs, ...allowReading(job, role, provided)];
    return { flow: added.flow, needs: [topic, ...grants, ...endpoints] };
  }

  private checkReachable(id: string, topic: IKafkaTopic): void {
    const { job, props } = this;
    checkIsTopic(job, topic);
    checkHasConnector(job, id, props.python, this.parts.groups.runOptions);
    const { isInVpc, securityGroup } = internalsOf(job, topic.cluster);
    if (!props.vpc && (isInVpc ?? securityGroup)) {
      refuse(
        job,
        `${shown(id)} uses ${topic.cluster.node.path}, which is reached only from a VPC`,
        'Give the job a vpc.',
      );
    }
  }
}
