import { CfnResource, RemovalPolicy, Resource } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as logs from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { planSink, planSource } from '../../../core/flow';
import { checkGiven } from '../../../core/input';
import * as settings from '../../rules/application-settings';
import * as statements from '../../rules/application-statements';
import { Statement } from '../../rules/statements';
import { IMskTopic } from '../msk/interfaces';
import { ClientNetwork } from '../network/client-network';
import { placeOf } from '../shared/identity';
import { attachPolicy, documentOf } from '../shared/policy';
import { checkRemoval, DEFAULT_REMOVAL } from '../shared/removal';
import { FlinkApplicationProps, FlinkSinkOptions, FlinkSourceOptions } from './application-props';
import { checkpointTimes, createApplicationResource } from './application-resource';
import { KafkaFlows } from './kafka-flows';
import { RuntimeProperties } from './runtime-properties';

/** A Managed Flink application that the deployment starts, once it can reach the topics that it declares. */
export class FlinkApplication extends Resource implements ec2.IConnectable, iam.IGrantable {
  /** The application's ARN. */
  public readonly applicationArn: string;

  /** The application's name. */
  public readonly applicationName: string;

  /** The role that the job runs as. */
  public readonly role: iam.IRole;

  /** Where the job logs. */
  public readonly logGroup: logs.ILogGroup;

  public readonly grantPrincipal: iam.IPrincipal;
  public readonly connections: ec2.Connections;

  private readonly resource: CfnResource;
  private readonly groups = new RuntimeProperties(this);
  private readonly flows: KafkaFlows;

  constructor(scope: Construct, id: string, props: FlinkApplicationProps) {
    super(scope, id);
    checkGiven(this, 'vpc', props?.vpc, 'Pass the VPC from which the job reaches Kafka.');
    settings.checkApplication(this, { ...props, ...checkpointTimes(props) });
    const code = checkGiven(this, 'code', props.code, 'Use FlinkCode.fromAsset() or fromBucket().')._bind(this);
    const truststore = props.truststore?._bind(this);
    const place = placeOf(this);

    const network = new ClientNetwork(this, props);
    if (!network.subnets.isPendingLookup) {
      settings.checkApplicationNetwork(this, network.subnets.subnets.length, network.securityGroups.length);
    }
    this.connections = new ec2.Connections({ securityGroups: network.securityGroups });

    this.logGroup = props.logGroup ?? new logs.LogGroup(this, 'Logs', { retention: logs.RetentionDays.THREE_MONTHS });
    const { logGroupName } = this.logGroup;
    const { logStreamName } = new logs.LogStream(this, 'LogStream', { logGroup: this.logGroup });

    this.role = this.prepareRole(props.role, [
      ...statements.readCode(place.region, code.bucket.arnForObjects(code.key), code.bucket.encryptionKey?.keyArn),
      ...statements.writeLogs(place, logGroupName, logStreamName),
      statements.JOIN_VPC,
      ...(truststore?.statements ?? []),
    ]);
    this.grantPrincipal = this.role.grantPrincipal;

    const resource = createApplicationResource(this, props, {
      code,
      network,
      roleArn: this.role.roleArn,
      logStreamArn: statements.logStreamArn(place, logGroupName, logStreamName),
      environmentProperties: this.groups.render(),
    });
    // The service tries the role on the code and the VPC as it creates the application.
    resource.node.addDependency(this.role, this.node.tryFindChild('Policy') ?? this.role);
    this.resource = resource;
    this.applicationName = resource.ref;
    this.applicationArn = statements.applicationArn(place, resource.ref);
    this.applyRemovalPolicy(props.removalPolicy ?? DEFAULT_REMOVAL);

    if (props.python) this.groups.add(settings.RUN_OPTIONS_GROUP, settings.pythonRunOptions(this, props.python));
    for (const [groupId, properties] of Object.entries(props.propertyGroups ?? {}))
      this.groups.add(groupId, properties);
    const { role, groups } = this;
    this.flows = new KafkaFlows(this, props, { role, network, groups, trust: truststore?.properties });
  }

  /** Lets the job read a topic. The property group `id` gets all that its consumer needs. */
  public addSource(id: string, topic: IMskTopic, options: FlinkSourceOptions = {}): void {
    this.resource.node.addDependency(...this.flows.add(id, topic, options, planSource));
  }

  /** Lets the job write a topic. The property group `id` gets all that its producer needs. */
  public addSink(id: string, topic: IMskTopic, options: FlinkSinkOptions = {}): void {
    this.resource.node.addDependency(...this.flows.add(id, topic, options, planSink));
  }

  /** Adds runtime properties of the job's own. They are stored and logged in the clear, so passwords are refused. */
  public addPropertyGroup(id: string, properties: Record<string, string>): void {
    this.groups.add(id, properties);
  }

  /** Gives the job a further right. Returns whether its role could take it. */
  public addToRolePolicy(statement: iam.PolicyStatement): boolean {
    return this.role.addToPrincipalPolicy(statement).statementAdded;
  }

  /** Sets what becomes of the application when it leaves the stack, and of the log group that was made for it. */
  public override applyRemovalPolicy(policy: RemovalPolicy): void {
    checkRemoval(this, policy);
    super.applyRemovalPolicy(policy);
    if (this.logGroup.node.scope === this) this.logGroup.applyRemovalPolicy(policy);
    (this.node.findChild('LogStream') as logs.LogStream).applyRemovalPolicy(policy);
  }

  private prepareRole(given: iam.IRole | undefined, rights: Statement[]): iam.IRole {
    if (given) {
      attachPolicy(this, 'Policy', given, rights);
      return given;
    }
    const conditions = { StringEquals: { 'aws:SourceAccount': this.stack.account } };
    return new iam.Role(this, 'Role', {
      assumedBy: new iam.ServicePrincipal(statements.FLINK_SERVICE, { conditions }),
      inlinePolicies: { Application: documentOf(rights) },
    });
  }
}
