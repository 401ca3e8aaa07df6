import { Kinesisanalyticsv2Application } from '@cdktf/provider-aws/lib/kinesisanalyticsv2-application';
import { TerraformOutput } from 'cdktf';
import { Construct } from 'constructs';
import { Flow, FlowContext, planSink, planSource, withProvided } from '../../../core/flow';
import { checkGiven } from '../../../core/input';
import { PropertiesFileOptions, readPropertyFile } from '../../../core/property-file';
import { checkIsTopic, childOf } from '../../../core/tree';
import { IKafkaTopic, resourceOf } from '../../../terraform/kafka';
import { noteStackAccess } from '../../../terraform/notes';
import { dependOn, idFor, pathOf } from '../../../terraform/placement';
import { tokensIn } from '../../../terraform/text';
import * as settings from '../../rules/application-settings';
import { servicesUsedBy } from '../../rules/config-providers';
import { kafkaGroup } from '../../rules/kafka-group';
import { MetricSpec, timeLag } from '../../rules/metrics';
import { HTTPS_PORT } from '../../rules/ports';
import { PropertyGroups } from '../../rules/property-groups';
import { GROUP_DESCRIPTIONS } from '../../rules/resources';
import { jobWatches, sourceLagWatch } from '../../rules/watches';
import { KafkaLink } from '../kafka/link';
import { allowReading, bindValue, BoundValue } from '../kafka/provided-value';
import { wiringOf } from '../kafka/wiring';
import { lagSeconds, Monitoring, MonitoringOptions } from '../monitoring';
import { createGroup, Firewall } from '../network/firewall';
import { checkId, checkVpc, subnetsOf } from '../network/vpc';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { placeOf, useProvider } from '../shared/declare';
import { Role } from '../shared/iam';
import { FlinkApplicationProps, FlinkSinkOptions, FlinkSourceOptions } from './application-props';
import { checkpointTimes, createApplicationResource, logGroupOf, putGroups, roleOf } from './application-resource';
import { CodeWarnings } from './code-warnings';

/** A Managed Flink application that Terraform starts, once it can reach the topics that it declares. */
export class FlinkApplication extends Construct {
  /** The application's ARN. */
  public readonly applicationArn: string;

  /** The application's name. */
  public readonly applicationName: string;

  /** The ARN of the role that the job runs as. */
  public readonly roleArn: string;

  /** The name of that role, to which more policies can be attached. */
  public readonly roleName: string;

  /** The job's first security group. */
  public readonly securityGroupId: string;

  /** Where the job logs. */
  public readonly logGroupName: string;

  private readonly resource: Kinesisanalyticsv2Application;
  private readonly role: Role;
  private readonly firewall: Firewall;
  private readonly groups = new PropertyGroups(this);
  private readonly codeWarnings: CodeWarnings;
  private readonly lags = new Map<string, MetricSpec>();
  private isOutput = false;
  private watchLag?: (lag: MetricSpec, id: string) => void;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: FlinkApplicationProps,
  ) {
    super(scope, id);
    useProvider(this, props);
    const vpc = checkVpc(this, props?.vpc);
    const code = checkGiven(this, 'code', props.code?._bind, 'Use FlinkCode.fromAsset() or fromBucket().')(this);
    settings.checkApplication(this, props);
    this.codeWarnings = new CodeWarnings(this, props, code);
    const given = props.securityGroupIds;
    const securityGroupIds = given ?? [createGroup(this, 'SecurityGroup', vpc.vpcId, GROUP_DESCRIPTIONS.client)];
    settings.checkApplicationNetwork(this, subnetsOf(vpc)?.length ?? 1, securityGroupIds.length);
    securityGroupIds.forEach((each) => checkId(this, 'sg', each));
    this.securityGroupId = securityGroupIds[0];
    this.firewall = given ? Firewall.shared(this, this.securityGroupId) : Firewall.own(this, this.securityGroupId);

    this.role = roleOf(this, props.roleArn);
    this.roleArn = this.role.arn;
    this.roleName = this.role.name;
    this.logGroupName = logGroupOf(this, props);
    this.resource = createApplicationResource(this, props, {
      code,
      role: this.role,
      logGroupName: this.logGroupName,
      securityGroupIds,
    });
    if (!given) dependOn(this.resource, [this.firewall.allowOut(HTTPS_PORT)]);
    this.applicationArn = this.resource.arn;
    this.applicationName = this.resource.name;

    if (props.python) this.addPropertyGroup(settings.RUN_OPTIONS_GROUP, settings.pythonRunOptions(this, props.python));
    Object.entries(props.propertyGroups ?? {}).forEach((group) => this.addPropertyGroup(...group));
  }

  /** Lets the job read a topic. The property group `id` gets all that its consumer needs. */
  public addSource(id: string, topic: IKafkaTopic, options: FlinkSourceOptions = {}): void {
    const { groupId } = this.addFlow(id, topic, options, planSource);
    const lag = timeLag(wiringOf(this, topic.cluster).identity.name, groupId!, topic.topicName);
    this.lags.set(id, lag);
    this.watchLag?.(lag, id);
  }

  /** Lets the job write a topic. The property group `id` gets all that its producer needs. */
  public addSink(id: string, topic: IKafkaTopic, options: FlinkSinkOptions = {}): void {
    this.addFlow(id, topic, options, planSink);
  }

  /** Adds runtime properties of the job's own. They are stored and logged in the clear, so passwords are refused. */
  public addPropertyGroup(id: string, properties: Record<string, string>): void {
    this.groups.add(id, properties);
    putGroups(this.resource, this.groups);
    if (this.isOutput) this.outputProperties();
  }

  /** Adds the groups of a `flink-application-properties-dev.json`, or a `.properties` file as one group. */
  public addPropertiesFile(path: string, options: PropertiesFileOptions = {}): void {
    for (const group of readPropertyFile(this, path, options)) this.addPropertyGroup(...group);
  }

  /** Adds an output for each value in its properties that is known only after deployment, for `secure-kafka properties`. */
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

  /** Adds the alarms recommended for the job's version of Flink, its sources' lag included, and a dashboard. */
  public addMonitoring(options: MonitoringOptions = {}): Monitoring {
    const { runtime, running = true } = this.props;
    const seconds = lagSeconds(this, options);
    const watches = jobWatches({
      name: this.applicationName,
      runtime,
      running,
      checkpointIntervalMs: this.checkpointIntervalMs,
    });
    const monitoring = Monitoring._create(this, options, watches);
    this.watchLag = (lag, id) => monitoring._watch(sourceLagWatch(id, lag, seconds));
    this.lags.forEach(this.watchLag);
    return monitoring;
  }

  private get checkpointIntervalMs(): number | undefined {
    return this.props.checkpointingEnabled === false ? undefined : checkpointTimes(this.props).checkpointIntervalMs;
  }

  private addFlow<T extends FlinkSourceOptions | FlinkSinkOptions>(
    id: string,
    topic: IKafkaTopic,
    options: T,
    plan: (context: FlowContext, options: T) => Flow,
  ): Flow {
    const { props, role, firewall, checkpointIntervalMs } = this;
    this.groups.checkFree(id);
    checkIsTopic(this, topic);
    settings.checkHasConnector(this, id, props.python, this.groups.runOptions);
    const { cluster, topicName } = topic;
    const { brokers, claims, ready } = wiringOf(this, cluster);

    const trust = props.truststore?._bind(this);
    const values: BoundValue[] = [...(trust?.values ?? [])];
    const properties = withProvided(
      this,
      id,
      options,
      (_key, what, value) => values[values.push(bindValue(this, what, value)) - 1].token,
    );
    const flow = plan(
      { job: this, jobPath: pathOf(this), id, topic: topicName, brokers, checkpointIntervalMs },
      { ...options, properties },
    );
    claims.flow(this, flow);

    const link = KafkaLink.of(
      { job: this, cluster, role, firewall, shading: props.kafkaShading ?? this.codeWarnings.shading },
      options.authentication ?? props.authentication,
    );
    const group = kafkaGroup(this, {
      id,
      flow,
      bootstrapServers: link.brokers,
      security: { ...trust?.properties, ...link.identity.properties },
      region: placeOf(this).region,
      providerClasses: props.configProviders,
    });
    this.addPropertyGroup(id, group);
    this.codeWarnings.check(this.groups.all);
    noteStackAccess(this, { ...link.note, flow: id, topic, rules: flow.rules });

    const endpoints = servicesUsedBy(group).flatMap((service) =>
      VpcEndpoints.reach(this, props.vpc, firewall, service),
    );
    dependOn(this.resource, [
      ready,
      resourceOf(topic),
      ...link.allow(flow.rules),
      ...allowReading(this, role, values),
      ...endpoints,
    ]);
    return flow;
  }
}
