import { Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { Flow, FlowContext } from '../../../core/flow';
import { refuse, shown } from '../../../core/input';
import { sortedEntries } from '../../../core/stable-name';
import { ImportedFiles, servicesUsedBy } from '../../rules/config-providers';
import { kafkaGroup } from '../../rules/kafka-group';
import { IKafkaTopic } from '../kafka/interfaces';
import { KafkaLink } from '../kafka/link';
import { allowReading, bindValue } from '../kafka/provided-value';
import { trustOf } from '../kafka/truststore';
import { checkIsTopic, wiringOf } from '../kafka/wiring';
import { Placement } from '../network/placement';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { pathOf } from '../shared/identity';
import { FlinkApplicationProps } from './application-props';
import { activeCheckpointInterval } from './application-resource';
import { FlinkFlowOptions, FlinkSinkOptions, FlinkSourceOptions } from './flow-options';
import { RuntimeProperties } from './runtime-properties';

export interface JobParts {
  readonly role: iam.IRole;
  readonly placement?: Placement;
  readonly groups: RuntimeProperties;
}

type Options = FlinkSourceOptions | FlinkSinkOptions;

/** Turns a job's sources and sinks into grants, network paths and property groups. */
export class KafkaFlows {
  private readonly importedFiles: ImportedFiles;

  constructor(
    private readonly job: Construct,
    private readonly props: FlinkApplicationProps,
    private readonly parts: JobParts,
  ) {
    this.importedFiles = new ImportedFiles(job);
  }

  /** `needs` is all that has to exist before the source or sink can run. */
  public add<T extends Options>(
    id: string,
    topic: IKafkaTopic,
    options: T,
    plan: (context: FlowContext, options: T) => Flow,
  ): { flow: Flow; needs: IDependable[] } {
    const { job, props } = this;
    const { role, placement, groups } = this.parts;
    groups.checkFree(id);
    this.checkReachable(id, topic);

    const wiring = wiringOf(job, topic.cluster);
    const provided = this.provide(id, options);
    const checkpointIntervalMs = activeCheckpointInterval(props);
    const flow = plan(
      { job, jobPath: pathOf(job), id, topic: topic.topicName, brokers: wiring.brokers, checkpointIntervalMs },
      { ...options, properties: provided.properties },
    );
    wiring.claims.flow(job, flow);

    const client = { scope: job, role, firewall: placement?.firewall, shading: props.kafkaShading };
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
    this.importedFiles.add(group);
    groups.add(id, group);

    const endpoints = servicesUsedBy(group)
      .filter((service) => !(service === 'secretsManager' && wiring.msk?.hasSecretsEndpoint))
      .flatMap((service) => (placement ? VpcEndpoints.reach(job, placement, service) : []));
    return { flow, needs: [topic, ...link.allow(client, flow.rules), ...trust.needs, ...provided.needs, ...endpoints] };
  }

  private checkReachable(id: string, topic: IKafkaTopic): void {
    const { job, props } = this;
    checkIsTopic(job, topic);
    if (props.python && !props.python.jarFile) {
      const problem = `${shown(id)} needs the Kafka connector and the config providers, and the Python job names no jar`;
      refuse(job, problem, 'Set python.jarFile to the jar in the zip that holds them.');
    }
    const { msk, securityGroup } = wiringOf(job, topic.cluster);
    if (!props.vpc && (msk ?? securityGroup)) {
      refuse(
        job,
        `${shown(id)} uses ${topic.cluster.node.path}, which is reached only from a VPC`,
        'Give the job a vpc.',
      );
    }
  }

  private provide(
    id: string,
    options: FlinkFlowOptions & Options,
  ): { properties?: Record<string, string>; needs: IDependable[] } {
    const { job } = this;
    const values = sortedEntries(Object.entries(options.providedProperties ?? {})).map(([key, value]) => {
      if (options.properties && Object.hasOwn(options.properties, key)) {
        refuse(job, `${shown(key)} is in both the properties and the providedProperties of ${shown(id)}`, 'Keep one.');
      }
      return { key, ...bindValue(job, `${shown(key)} in the providedProperties of ${shown(id)}`, value) };
    });
    if (values.length === 0) return { properties: options.properties, needs: [] };
    return {
      properties: { ...options.properties, ...Object.fromEntries(values.map(({ key, token }) => [key, token])) },
      needs: allowReading(job, this.parts.role, values),
    };
  }
}
