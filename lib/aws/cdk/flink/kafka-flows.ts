import { Annotations, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { noteAccess } from '../../../core/access-note';
import { Flow, FlowContext, withProvided } from '../../../core/flow';
import { refuse, shown } from '../../../core/input';
import { checkIsTopic } from '../../../core/tree';
import { checkHasConnector } from '../../rules/application-settings';
import { servicesUsedBy, sharedFileNameWarning } from '../../rules/config-providers';
import { kafkaGroup } from '../../rules/kafka-group';
import { IKafkaTopic } from '../kafka/interfaces';
import { KafkaLink } from '../kafka/link';
import { allowReading, bindValue, BoundValue } from '../kafka/provided-value';
import { trustOf } from '../kafka/truststore';
import { wiringOf } from '../kafka/wiring';
import { Placement } from '../network/placement';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { pathOf } from '../shared/identity';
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

type Options = FlinkSourceOptions | FlinkSinkOptions;

/** Turns a job's sources and sinks into grants, network paths and property groups. */
export class KafkaFlows {
  public isEmpty = true;

  constructor(
    private readonly job: Construct,
    private readonly props: FlinkApplicationProps,
    private readonly parts: JobParts,
  ) {}

  /** `needs` is all that has to exist before the source or sink can run. */
  public add<T extends Options>(
    id: string,
    topic: IKafkaTopic,
    options: T,
    plan: (context: FlowContext, options: T) => Flow,
  ): { flow: Flow; needs: IDependable[] } {
    const { job, props } = this;
    const { role, placement, groups, code } = this.parts;
    groups.checkFree(id);
    this.checkReachable(id, topic);

    const wiring = wiringOf(job, topic.cluster);
    const provided: BoundValue[] = [];
    const properties = withProvided(job, id, options, (_key, what, value) => {
      provided.push(bindValue(job, what, value));
      return provided.at(-1)!.token;
    });
    const checkpointIntervalMs = activeCheckpointInterval(props);
    const flow = plan(
      { job, jobPath: pathOf(job), id, topic: topic.topicName, brokers: wiring.brokers, checkpointIntervalMs },
      { ...options, properties },
    );
    wiring.claims.flow(job, flow);

    const shading = props.kafkaShading ?? code.local?.shading;
    const client = { scope: job, role, firewall: placement?.firewall, shading };
    const link = KafkaLink.of(client, topic.cluster, options.authentication ?? props.authentication);
    const trust = trustOf(client, wiring.truststore ?? props.truststore);
    const group = kafkaGroup(job, {
      id,
      flow,
      bootstrapServers: link.listener.brokers,
      security: { ...trust.properties, ...link.identity.properties },
      region: Stack.of(job).region,
      providerClasses: props.configProviders,
    });
    groups.add(id, group);
    this.isEmpty = false;
    const warning = code.local && !props.configProviders?.s3 ? undefined : sharedFileNameWarning(groups.all);
    if (warning) Annotations.of(job).addWarningV2('secure-kafka:sharedFileName', warning);
    noteAccess(job, { ...link.note, flow: id, topic, rules: flow.rules });

    const endpoints = servicesUsedBy(group)
      .filter((service) => !(service === 'secretsManager' && wiring.msk?.hasSecretsEndpoint))
      .flatMap((service) => (placement ? VpcEndpoints.reach(job, placement, service) : []));
    const rights = [...link.allow(client, flow.rules), ...trust.needs, ...allowReading(job, role, provided)];
    return { flow, needs: [topic, ...rights, ...endpoints] };
  }

  private checkReachable(id: string, topic: IKafkaTopic): void {
    const { job, props } = this;
    checkIsTopic(job, topic);
    checkHasConnector(job, id, props.python, this.parts.groups.runOptions);
    const { msk, securityGroup } = wiringOf(job, topic.cluster);
    if (!props.vpc && (msk ?? securityGroup)) {
      refuse(
        job,
        `${shown(id)} uses ${topic.cluster.node.path}, which is reached only from a VPC`,
        'Give the job a vpc.',
      );
    }
  }
}
