import { Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { Flow, FlowContext } from '../../../core/flow';
import { refuse, shown } from '../../../core/input';
import { sortedEntries } from '../../../core/stable-name';
import { ImportedFiles, servicesUsedBy } from '../../rules/config-providers';
import { kafkaGroup } from '../../rules/kafka-group';
import { IMskTopic } from '../msk/interfaces';
import { checkIsTopic, wiringOf } from '../msk/wiring';
import { ClientNetwork } from '../network/client-network';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { childOf, pathOf } from '../shared/identity';
import { attachPolicy } from '../shared/policy';
import { FlinkApplicationProps, FlinkSinkOptions, FlinkSourceOptions } from './application-props';
import { checkpointTimes } from './application-resource';
import { KafkaLink } from './kafka-link';
import { bindValue } from './provided-value';
import { RuntimeProperties } from './runtime-properties';

export interface JobParts {
  readonly role: iam.IRole;
  readonly network: ClientNetwork;
  readonly groups: RuntimeProperties;
  /** The truststore's client properties, if there is one. */
  readonly trust?: Record<string, string>;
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

  /** Returns all that has to exist before the source or sink can run. */
  public add<T extends Options>(
    id: string,
    topic: IMskTopic,
    options: T,
    plan: (context: FlowContext, options: T) => Flow,
  ): IDependable[] {
    const { job, props } = this;
    const { role, network, groups, trust } = this.parts;
    groups.checkFree(id);
    checkIsTopic(job, topic);
    if (props.python && !props.python.jarFile) {
      const problem = `${shown(id)} needs the Kafka connector and the config providers, and the Python job names no jar`;
      refuse(job, problem, 'Set python.jarFile to the jar in the zip that holds them.');
    }

    const { cluster } = topic;
    const wiring = wiringOf(job, cluster);
    const provided = this.provide(id, options);
    const checkpointIntervalMs =
      props.checkpointingEnabled === false ? undefined : checkpointTimes(props).checkpointIntervalMs;
    const flow = plan(
      { job, jobPath: pathOf(job), id, topic: topic.topicName, brokers: wiring.brokers, checkpointIntervalMs },
      { ...options, properties: provided.properties },
    );
    wiring.claims.flow(job, flow);

    const link = childOf(job, wiring.id, (linkId) => new KafkaLink(job, linkId, { ...props, cluster, role, network }));
    const group = kafkaGroup(job, {
      id,
      flow,
      bootstrapServers: cluster.bootstrapBrokers,
      security: { ...link.security, ...trust },
      region: Stack.of(job).region,
      providerClasses: props.configProviders,
    });
    this.importedFiles.add(group);
    groups.add(id, group);

    const endpoints = servicesUsedBy(group).flatMap((service) => VpcEndpoints.reach(job, network, service));
    return [topic, ...link.allow(flow), ...provided.needs, ...endpoints];
  }

  private provide(id: string, options: Options): { properties?: Record<string, string>; needs: IDependable[] } {
    const values = sortedEntries(Object.entries(options.providedProperties ?? {})).map(([key, value]) => {
      if (options.properties && Object.hasOwn(options.properties, key)) {
        refuse(
          this.job,
          `${shown(key)} is in both the properties and the providedProperties of ${shown(id)}`,
          'Keep one.',
        );
      }
      return { key, ...bindValue(this.job, `${shown(key)} in the providedProperties of ${shown(id)}`, value) };
    });
    if (values.length === 0) return { properties: options.properties, needs: [] };

    const statements = values.flatMap((value) => value.statements);
    return {
      properties: { ...options.properties, ...Object.fromEntries(values.map(({ key, token }) => [key, token])) },
      needs: [attachPolicy(this.job, `Provided-${id}`, this.parts.role, statements)],
    };
  }
}
