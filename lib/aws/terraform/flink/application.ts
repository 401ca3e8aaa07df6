import { join } from 'node:path';
import type { CloudwatchMetricAlarm } from '@cdktf/provider-aws/lib/cloudwatch-metric-alarm';
import { Kinesisanalyticsv2Application } from '@cdktf/provider-aws/lib/kinesisanalyticsv2-application';
import { App, TerraformOutput, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { writeAccessMetadataFile } from '../../../cdktf-shared/access-metadata-file';
import { idFor, pathOf } from '../../../cdktf-shared/construct-ids';
import { dependOn } from '../../../cdktf-shared/depends-on';
import { tokensIn, verbatimDeep } from '../../../cdktf-shared/escaping';
import { IKafkaCluster, IKafkaTopic } from '../../../cdktf-shared/kafka-interfaces';
import { during } from '../../../cdktf-shared/phases';
import { KafkaPermissions } from '../../../core/access/permissions';
import { FlowRequest } from '../../../core/flows/add-flow';
import { Flow, planSink, planSource } from '../../../core/flows/plan';
import { childOf } from '../../../core/naming/child-constructs';
import { PropertiesFileOptions, readPropertyFile } from '../../../core/readers/properties-reader';
import { addRehearsalFacts, pathFrom } from '../../../core/access/rehearsal-facts';
import { refuse } from '../../../core/validation/errors';
import { checkGiven, checkName, EXISTING, WORD_CHARACTERS } from '../../../core/validation/values';
import { Job, KafkaFlows } from '../../rules/clients/flows';
import * as settings from '../../rules/flink/application-settings';
import { PropertyGroups } from '../../rules/flink/property-groups';
import { schemaRegistry, SchemaRegistryOptions } from '../../rules/flink/schema-registry';
import { applicationArn } from '../../rules/iam/flink-statements';
import { jobAlarms } from '../../rules/monitoring/alarms';
import { SourceAlarms } from '../../rules/monitoring/source-alarms';
import { TERRAFORM } from '../kafka/terraform-front-end';
import { internalsOf, Terraform } from '../kafka/terraform-internals';
import { FlinkMetrics } from '../monitoring/flink-metrics';
import { lagSeconds, Monitoring, MonitoringOptions } from '../monitoring/monitoring';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { placeOf, useProvider } from '../shared/declare';
import { attachLastingPolicy } from '../shared/iam';
import { guardCopiedName } from '../shared/overrides';
import { FlinkApplicationProps, FlinkSinkOptions, FlinkSourceOptions } from './application-props';
import { checkpointTimes, createApplicationResource, logGroupOf, putGroups, roleOf } from './application-resource';
import { CodeCheck } from './code-check';
import { FlinkApplicationAttributes, IFlinkApplication, ImportedApplication } from './imported-application';
import { placeInVpc, Placement } from './placement';
import { Run } from './run';

/** A Managed Flink application. Terraform starts it once it can reach the topics of its sources and sinks. */
export class FlinkApplication extends Construct implements IFlinkApplication {
  /** Imports an existing application in the provider's account and region by its name. */
  public static fromApplicationName(scope: Construct, id: string, applicationName: string): IFlinkApplication {
    checkName(scope, 'applicationName', applicationName, { ...WORD_CHARACTERS, ...EXISTING, maxLength: 128 });
    return new ImportedApplication(scope, id, { applicationArn: applicationArn(placeOf(scope), applicationName) });
  }

  /** Imports an existing application by its ARN and, if known, its runtime. */
  public static fromApplicationAttributes(
    scope: Construct,
    id: string,
    attributes: FlinkApplicationAttributes,
  ): IFlinkApplication {
    return new ImportedApplication(scope, id, attributes);
  }

  public readonly applicationArn: string;
  public readonly applicationName: string;
  public readonly metrics: FlinkMetrics;

  /** The ARN of the role that the job runs as. */
  public readonly roleArn: string;

  /** The name of the role that the job runs as. You can attach more policies to the role. */
  public readonly roleName: string;

  /** The name of the CloudWatch log group for the job's logs. */
  public readonly logGroupName: string;

  private readonly resource: Kinesisanalyticsv2Application;
  private readonly run: Run;
  private readonly snapshotAlarm?: CloudwatchMetricAlarm;
  private readonly placement?: Placement;
  private readonly job: Job<Terraform>;
  private readonly flows: KafkaFlows<Terraform>;
  private readonly groups = new PropertyGroups(this);
  private readonly codeCheck: CodeCheck;
  private readonly sourceAlarms = new SourceAlarms(this);
  private isOutput = false;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: FlinkApplicationProps,
  ) {
    super(scope, id);
    useProvider(this, props);
    const code = checkGiven(this, 'code', props?.code?._bind, 'Use FlinkCode.fromAsset() or fromBucket().')(this);
    settings.checkApplication(this, props);
    this.codeCheck = new CodeCheck(this, props, this.groups, code.asset);
    const placement = (this.placement = placeInVpc(this, props));

    const role = roleOf(this, props.roleArn);
    this.roleArn = role.arn;
    this.roleName = role.name;
    const stackFolder = join(App.of(this).outdir, 'stacks', TerraformStack.of(this).node.id);
    const source = code.asset && pathFrom(stackFolder, code.asset.name);
    addRehearsalFacts(this, { job: { path: this.node.path, role: role.name, code: source } });
    writeAccessMetadataFile(this);
    this.logGroupName = logGroupOf(this, props);
    const { resource, run, snapshotAlarm } = createApplicationResource(this, props, {
      code,
      role,
      logGroupName: this.logGroupName,
      placement,
    });
    [this.resource, this.run, this.snapshotAlarm] = [resource, run, snapshotAlarm];
    dependOn(this.resource, placement?.egress ?? []);
    guardCopiedName(this, 'name', {
      copies: 'The calls that start and stop the job, and their policy,',
      fix: 'Give the new name as applicationName.',
      isFatal: () => props.running ?? true,
    });
    this.applicationArn = this.resource.arn;
    this.applicationName = this.resource.name;
    this.metrics = FlinkMetrics._of(this, props.runtime);
    this.job = {
      scope: this,
      path: pathOf(this),
      props,
      role,
      firewall: placement?.firewall,
      shading: props.kafkaShading ?? this.codeCheck.shading,
      truststore: props.truststore,
      groups: this.groups,
      checkpointIntervalMs:
        props.checkpointingEnabled === false ? undefined : checkpointTimes(props).checkpointIntervalMs,
      reach: (service) => (placement ? VpcEndpoints.reach(this, placement.vpc, placement.firewall, service) : []),
      waitFor: (needs) => dependOn(this.resource, needs),
    };
    this.flows = new KafkaFlows(TERRAFORM, this.job);
    during('connect', this, () => {
      this.flows.permissions.releaseAll();
      run.writeSources();
    });

    for (const group of settings.groupsIn(this, props)) this.addPropertyGroup(...group);
  }

  /** The id of the job's first security group. Throws if the job has no `vpc`. */
  public get securityGroupId(): string {
    return (
      this.placement?.firewall.groupId ??
      refuse(this, 'it is in no VPC, and so has no securityGroupId', 'Give it a vpc.')
    );
  }

  /** Lets the job read a topic, and puts all the properties that its consumer needs in the property group `id`. */
  public addSource(id: string, topic: IKafkaTopic, options: FlinkSourceOptions = {}): void {
    const flow = this.addFlow({ id, topic, options, plan: planSource });
    const { metricsName, managed } = internalsOf(this, topic.cluster);
    this.sourceAlarms.addSource({ id, flow, metricsName });
    this.run.addSource(id, flow, managed);
  }

  /** Lets the job write to a topic, and puts all the properties that its producer needs in the property group `id`. */
  public addSink(id: string, topic: IKafkaTopic, options: FlinkSinkOptions = {}): void {
    this.addFlow({ id, topic, options, plan: planSink });
  }

  /** Gives the job additional Kafka permissions on a cluster, for the principal that the job authenticates as there. */
  public allow(cluster: IKafkaCluster, ...permissions: KafkaPermissions[]): void {
    for (const each of permissions) this.flows.allow(cluster, each);
  }

  /**
   * Gives the job network access and permission to use a Glue schema registry, and puts the settings for AWS's
   * serialisers in the property group `id`.
   */
  public addSchemaRegistry(id: string, options: SchemaRegistryOptions): void {
    const { properties, statements, purpose } = schemaRegistry(this, placeOf(this), options);
    this.addPropertyGroup(id, properties);
    const policy = attachLastingPolicy(this, purpose, { name: this.roleName }, statements);
    this.job.waitFor([policy, ...this.job.reach('glue')]);
  }

  /**
   * Adds a group of the job's own runtime properties. They are stored and logged in plain text, so passwords are
   * rejected.
   */
  public addPropertyGroup(id: string, properties: Record<string, string>): void {
    this.groups.add(id, properties);
    this.writeGroups();
  }

  /**
   * Adds the property groups of a `flink-application-properties-dev.json` file, or adds a `.properties` file as one
   * property group.
   */
  public addPropertiesFile(path: string, options: PropertiesFileOptions = {}): void {
    for (const group of readPropertyFile(this, path, options)) this.addPropertyGroup(...group);
  }

  /**
   * Adds a stack output for each runtime property value that is known only after deployment. `secure-kafka properties`
   * uses these outputs.
   */
  public outputProperties(): void {
    this.isOutput = true;
    for (const value of this.groups.sorted().flatMap(([, properties]) => Object.values(properties).flatMap(tokensIn))) {
      childOf(
        this,
        idFor(this, ['Property', value]),
        (id) => new TerraformOutput(this, id, { value, sensitive: true }),
      );
    }
  }

  /**
   * Adds a dashboard and the alarms recommended for the job's Flink version, including alarms on the lag of its
   * sources.
   */
  public addMonitoring(options: MonitoringOptions = {}): Monitoring {
    const { runtime, running = true } = this.props;
    const limits = { ...options, maxLagSeconds: lagSeconds(this, options) };
    const alarms = jobAlarms({
      name: this.applicationName,
      runtime,
      running,
      checkpointIntervalMs: this.job.checkpointIntervalMs,
    });
    const monitoring = Monitoring._create(this, options, alarms);
    this.sourceAlarms.start(this.applicationName, limits, (alarm) => monitoring._addAlarm(alarm));
    if (this.snapshotAlarm && options.alarmActions)
      this.snapshotAlarm.alarmActions = verbatimDeep(options.alarmActions);
    return monitoring;
  }

  private writeGroups(): void {
    putGroups(this.resource, this.groups);
    if (this.isOutput) this.outputProperties();
  }

  private addFlow<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): Flow {
    const flow = this.flows.add(request);
    this.writeGroups();
    this.codeCheck.onSourceOrSink();
    return flow;
  }
}
