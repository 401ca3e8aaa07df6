import { RemovalPolicy, Resource, Stage } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as logs from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { KafkaPermissions } from '../../../core/access/permissions';
import { FlowRequest } from '../../../core/flows/add-flow';
import { Flow, planSink, planSource } from '../../../core/flows/plan';
import { PropertiesFileOptions, readPropertyFile } from '../../../core/readers/properties-reader';
import { addRehearsalFacts, pathFrom } from '../../../core/access/rehearsal-facts';
import { knownToDiffer } from '../../../core/tokens/deferred';
import { refuse } from '../../../core/validation/errors';
import { checkGiven } from '../../../core/validation/values';
import { sharedFileNameWarning } from '../../rules/client-properties/config-providers';
import { Job, KafkaFlows } from '../../rules/clients/flows';
import * as settings from '../../rules/flink/application-settings';
import { checkSecurityGroupRules } from '../../rules/flink/job-network';
import { schemaRegistry, SchemaRegistryOptions } from '../../rules/flink/schema-registry';
import * as statements from '../../rules/iam/flink-statements';
import { Statement } from '../../rules/iam/statements';
import { jobAlarms, MonitoredJob } from '../../rules/monitoring/alarms';
import { SourceAlarms } from '../../rules/monitoring/source-alarms';
import { LOG_RETENTION_DAYS } from '../../rules/resources/common-settings';
import { CDK } from '../kafka/cdk-front-end';
import { Cdk, internalsOf } from '../kafka/cdk-internals';
import { attachLastingPolicy } from '../kafka/client-policies';
import { Grant } from '../kafka/grant';
import { IKafkaCluster, IKafkaTopic, KafkaAccess } from '../kafka/interfaces';
import { FlinkMetrics } from '../monitoring/flink-metrics';
import { FlinkMonitoringOptions, lagSeconds, Monitoring } from '../monitoring/monitoring';
import { Firewall } from '../network/firewall';
import { Placement } from '../network/placement';
import { warnIfPublic } from '../network/subnet-choice';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { acknowledgeWildcards } from '../shared/cdk-nag';
import { pathOf, placeOf } from '../shared/construct-ids';
import { isPendingLookup } from '../shared/pending-lookup';
import { attachPolicy, documentOf } from '../shared/policy';
import { injected } from '../shared/property-injection';
import { checkRemoval, DEFAULT_REMOVAL } from '../shared/removal';
import { warn } from '../shared/warn';
import { nameOf } from './application-name';
import { FlinkApplicationProps } from './application-props';
import { activeCheckpointInterval, checkpointTimes, createApplicationResource } from './application-resource';
import { keepCodeReadable } from './code-policy';
import { FlinkSinkOptions, FlinkSourceOptions } from './flow-options';
import { FlinkApplicationAttributes, IFlinkApplication, ImportedApplication } from './imported-application';
import { JobGrants } from './job-grants';
import { retainJob } from './job-retention';
import { Run } from './run';
import { Runner } from './runner';
import { RuntimeProperties } from './runtime-properties';
import { admitToStateKey } from './state-key';

/** A Managed Flink application. The deployment starts it once it can reach the topics of its sources and sinks. */
export class FlinkApplication extends Resource implements IFlinkApplication {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.FlinkApplication';

  /** Imports an existing application in this account and region by its name. */
  public static fromApplicationName(scope: Construct, id: string, applicationName: string): IFlinkApplication {
    const applicationArn = statements.applicationArn(placeOf(scope), applicationName);
    return new ImportedApplication(scope, id, { applicationArn });
  }

  /** Imports an existing application by its ARN and any other known attributes. */
  public static fromApplicationAttributes(
    scope: Construct,
    id: string,
    attributes: FlinkApplicationAttributes,
  ): IFlinkApplication {
    if (!isPendingLookup(attributes?.applicationArn)) return new ImportedApplication(scope, id, attributes);
    const applicationArn = statements.applicationArn(placeOf(scope), 'pending-lookup');
    return new ImportedApplication(scope, id, { ...attributes, applicationArn });
  }

  public readonly applicationArn: string;
  public readonly applicationName: string;
  public readonly metrics: FlinkMetrics;

  /** The role that the job runs as. */
  public readonly role: iam.IRole;

  /** The CloudWatch log group for the job's logs. */
  public readonly logGroup: logs.ILogGroup;

  public readonly grantPrincipal: iam.IPrincipal;
  public readonly connections: ec2.Connections;

  private readonly groups = new RuntimeProperties(this);
  private readonly run: Run;
  private readonly snapshotAlarm?: cloudwatch.Alarm;
  private readonly job: Job<Cdk>;
  private readonly flows: KafkaFlows<Cdk>;
  private readonly grants: JobGrants;
  private readonly hasLocalCode: boolean;
  private readonly monitored: MonitoredJob;
  private readonly sourceAlarms = new SourceAlarms(this);
  private hasSourceOrSink = false;

  constructor(scope: Construct, id: string, props: FlinkApplicationProps) {
    super(scope, id);
    props = injected(FlinkApplication, scope, id, props);
    const code = checkGiven(this, 'code', props?.code, 'Use FlinkCode.fromAsset() or fromBucket().')._bind({
      application: this,
      options: props,
      use: () => ({ groups: this.groups.all, hasSourceOrSink: this.hasSourceOrSink }),
    });
    settings.checkApplication(this, { ...props, ...checkpointTimes(props) });
    if (props.encryptionKey) admitToStateKey(this, props.encryptionKey, props);
    const place = placeOf(this);
    const placement = this.placeInVpc(props);
    this.connections = new ec2.Connections({ securityGroups: placement?.firewall.securityGroups });

    this.logGroup = props.logGroup ?? new logs.LogGroup(this, 'LogGroup', { retention: LOG_RETENTION_DAYS });
    const { logGroupName } = this.logGroup;
    const { logStreamName } = new logs.LogStream(this, 'LogStream', { logGroup: this.logGroup });

    const { bucket } = code;
    const readCode = statements.readCode(place.region, bucket.arnForObjects(code.key), bucket.encryptionKey?.keyArn);
    this.role = this.prepareRole(props.role, [
      ...readCode,
      ...statements.writeLogs(place, logGroupName, logStreamName),
      ...(placement ? [statements.JOIN_VPC] : []),
    ]);
    keepCodeReadable(this, this.role, readCode);
    this.grantPrincipal = this.role.grantPrincipal;
    const source = code.path && pathFrom(Stage.of(this)!.outdir, code.path);
    addRehearsalFacts(this, { job: { path: this.node.path, role: this.role.roleName, code: source } });

    Runner.configure(this, props.handler);
    const { resource, run, snapshotAlarm } = createApplicationResource(this, props, {
      code,
      placement,
      roleArn: this.role.roleArn,
      logStreamArn: statements.logStreamArn(place, logGroupName, logStreamName),
      groups: this.groups,
    });
    [this.run, this.snapshotAlarm] = [run, snapshotAlarm];
    // The service tries the role on the code and the VPC as it creates the application.
    resource.node.addDependency(this.role, this.node.tryFindChild('Policy') ?? this.role);
    this.applicationName = nameOf(resource, this.role, props.applicationName);
    this.applicationArn = statements.applicationArn(place, this.applicationName);
    this.metrics = FlinkMetrics._of(this, props.runtime);
    this.applyRemovalPolicy(props.removalPolicy ?? DEFAULT_REMOVAL);
    retainJob(this, this.role, placement);

    for (const group of settings.groupsIn(this, props)) this.groups.add(...group);
    this.job = {
      scope: this,
      path: pathOf(this),
      props,
      role: this.role,
      firewall: placement?.firewall,
      shading: props.kafkaShading ?? code.local?.shading,
      truststore: props.truststore,
      groups: this.groups,
      checkpointIntervalMs: activeCheckpointInterval(props),
      reach: (service) => (placement ? VpcEndpoints.reach(this, placement, service) : []),
      waitFor: (needs) => resource.node.addDependency(...needs),
    };
    this.flows = new KafkaFlows(CDK, this.job);
    this.grants = new JobGrants(this.job, this.flows.permissions);
    this.hasLocalCode = !!code.local;
    this.monitored = {
      name: resource.ref,
      runtime: props.runtime,
      running: props.running ?? true,
      checkpointIntervalMs: activeCheckpointInterval(props),
    };
  }

  /** Lets the job read a topic, and puts all the properties that its consumer needs in the property group `id`. */
  public addSource(id: string, topic: IKafkaTopic, options: FlinkSourceOptions = {}): void {
    const flow = this.addFlow({ id, topic, options, plan: planSource });
    const { metricsName, managed } = internalsOf(this, topic.cluster);
    this.sourceAlarms.addSource({ id, flow, metricsName });
    this.run.sources.add(id, flow, managed);
  }

  /** Lets the job write to a topic, and puts all the properties that its producer needs in the property group `id`. */
  public addSink(id: string, topic: IKafkaTopic, options: FlinkSinkOptions = {}): void {
    this.addFlow({ id, topic, options, plan: planSink });
  }

  /** Gives the job additional Kafka permissions on a cluster, for the principal that the job authenticates as there. */
  public allow(cluster: IKafkaCluster, ...permissions: KafkaPermissions[]): void {
    for (const each of permissions) {
      this.flows.allow(cluster, each);
      this.grants.onUse(cluster);
    }
  }

  /**
   * Gives the job network access and permission to use a Glue schema registry, and puts the settings for AWS's
   * serialisers in the property group `id`.
   */
  public addSchemaRegistry(id: string, options: SchemaRegistryOptions): void {
    const registry = schemaRegistry(this, placeOf(this), options);
    this.groups.add(id, registry.properties);
    const policy = attachLastingPolicy(this, registry.purpose, this.role, registry.statements);
    this.job.waitFor([policy, ...this.job.reach('glue')]);
  }

  /**
   * Adds a dashboard and the alarms recommended for the job's Flink version, including alarms on the lag of its
   * sources.
   */
  public addMonitoring(options: FlinkMonitoringOptions = {}): Monitoring {
    options = injected(Monitoring, this, 'Monitoring', options);
    const limits = { ...options, maxLagSeconds: lagSeconds(this, options) };
    const monitoring = Monitoring._create(this, options, jobAlarms(this.monitored));
    this.sourceAlarms.start(this.monitored.name, limits, (alarm) => monitoring._addAlarm(alarm));
    if (options.alarmActions?.length) this.snapshotAlarm?.addAlarmAction(...options.alarmActions);
    return monitoring;
  }

  /**
   * Adds a group of the job's own runtime properties. They are stored and logged in plain text, so passwords are
   * rejected.
   */
  public addPropertyGroup(id: string, properties: Record<string, string>): void {
    this.groups.add(id, properties);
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
    this.groups.output();
  }

  /** Adds an IAM policy statement to the job's role. Returns whether the statement could be added. */
  public addToRolePolicy(statement: iam.PolicyStatement): boolean {
    return this.role.addToPrincipalPolicy(statement).statementAdded;
  }

  /** Sets the removal policy of the application, and of the log group that the library created for it. */
  public override applyRemovalPolicy(policy: RemovalPolicy): void {
    checkRemoval(this, policy);
    super.applyRemovalPolicy(policy);
    if (this.logGroup.node.scope === this) this.logGroup.applyRemovalPolicy(policy);
    (this.node.findChild('LogStream') as logs.LogStream).applyRemovalPolicy(policy);
  }

  /** @internal */
  public _grant(grant: Grant): KafkaAccess {
    return this.grants.add(grant);
  }

  private addFlow<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): Flow {
    const flow = this.flows.add(request);
    this.hasSourceOrSink = true;
    this.grants.onUse(request.topic.cluster);
    // The check of local code sees which S3 provider it has, and so gives a warning of its own.
    const isChecked = this.hasLocalCode && !this.job.props.configProviders?.s3;
    const warning = isChecked ? undefined : sharedFileNameWarning(this.groups.all);
    if (warning) warn(this, 'sharedFileName', warning);
    return flow;
  }

  private placeInVpc(props: FlinkApplicationProps): Placement | undefined {
    const { vpc, vpcSubnets, securityGroups, securityGroupRules = true } = props;
    checkSecurityGroupRules(this, securityGroupRules, 'securityGroups', securityGroups);
    if (!vpc) {
      if (vpcSubnets ?? securityGroups) refuse(this, 'vpcSubnets and securityGroups need a vpc', 'Give the vpc too.');
      return undefined;
    }
    const subnets = vpc.selectSubnets(vpcSubnets);
    const firewall = securityGroups
      ? Firewall.given(this, securityGroups, securityGroupRules)
      : Firewall.create(this, vpc);
    if (!subnets.isPendingLookup) {
      settings.checkApplicationNetwork(this, subnets.subnets.length, firewall.securityGroups.length);
      const choice = { vpc, vpcSubnets, subnets: subnets.subnets };
      warnIfPublic(this, choice, 'the job is in those, where it has no public address and so no path to the internet');
    }
    return { vpc, subnets, firewall };
  }

  private prepareRole(given: iam.IRole | undefined, permissions: Statement[]): iam.IRole {
    if (given) {
      if (knownToDiffer(given.env.account, this.stack.account)) {
        const problem = `role ${given.node.path} is in account ${given.env.account}, and IAM passes a service only a role of its own account`;
        refuse(
          this,
          problem,
          'Give a role of this account. To authenticate as the other, give KafkaAuthentication.iam() its ARN as assumeRoleArn.',
        );
      }
      attachPolicy(this, 'Policy', given, permissions);
      return given;
    }
    const conditions = statements.onlyFromAccount(this.stack.account);
    const role = new iam.Role(this, 'Role', {
      assumedBy: new iam.ServicePrincipal(statements.FLINK_SERVICE, { conditions }),
      inlinePolicies: { Application: documentOf(permissions) },
    });
    acknowledgeWildcards(role, permissions);
    return role;
  }
}
