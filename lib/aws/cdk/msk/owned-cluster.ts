import { CustomResource, RemovalPolicy, Resource, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as ssm from 'aws-cdk-lib/aws-ssm';
import { Construct, IConstruct, IDependable } from 'constructs';
import { checkGiven } from '../../../core/validation/values';
import { checkSecurityGroupCount } from '../../rules/flink/application-settings';
import { clusterAlarms } from '../../rules/monitoring/alarms';
import { checkZones, ClusterKind, MAX_ZONES } from '../../rules/msk/cluster-shape';
import { Connectivity } from '../../rules/msk/connectivity';
import { checkPollersAdmitted } from '../../rules/msk/event-source';
import { inOwnVpc, MSK_PORTS, MskMethod, PUBLIC_PORTS } from '../../rules/msk/ports';
import { copiedClusterName } from '../../rules/resources/copied-names';
import { lagSeconds, Monitoring, MonitoringOptions } from '../monitoring/monitoring';
import { askOwner } from '../network/firewall';
import { isImmutable } from '../network/imports';
import { isCutOff, zoneOf } from '../network/placement';
import { checkSpareSubnets, warnIfPublic, warnIfUnpinned } from '../network/subnet-choice';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { guardCopiedName } from '../shared/overrides';
import { injected } from '../shared/property-injection';
import { checkRemoval, DEFAULT_REMOVAL } from '../shared/removal';
import { MskParts } from './cdk-msk-internals';
import { MskClusterBase } from './cluster-base';
import { MskClusterOptions, MskVpcOptions } from './cluster-options';
import { ClusterPolicy } from './cluster-policy';
import { createClusterProvider, lookUpBrokers } from './cluster-provider';
import { createConnectivity } from './connectivity';
import { admitPollersTo } from './poller-rules';
import { MskPrincipal } from './principal';
import { publish } from './published-cluster';
import { retainWith } from './retention';

export interface BrokerNetwork {
  readonly vpc: ec2.IVpc;
  readonly subnets: ec2.ISubnet[];
  readonly securityGroups: ec2.ISecurityGroup[];
  /** Until a VPC has been looked up, its subnets are stand-ins that say nothing. */
  readonly isPendingLookup: boolean;
}

export interface OwnedParts extends Omit<MskParts, 'addresses' | 'securityGroups' | 'provider'> {
  readonly methods: MskMethod[];
  readonly certificateAuthorityArns?: string[];
  readonly connectivity?: Connectivity;
  /** The admin function runs in the first. */
  readonly networks: BrokerNetwork[];
  /** What the cluster stands on, apart from its network. */
  readonly foundations: IConstruct[];
}

/** What the provisioned and Serverless clusters of this app share. */
export abstract class OwnedMskCluster extends MskClusterBase {
  /** What was made for the cluster, and shares its removal policy. */
  private readonly companions: Pick<Resource, 'applyRemovalPolicy'>[] = [];
  private network!: BrokerNetwork;

  /**
   * Writes everything that a job needs to use the cluster to an SSM parameter, for `MskCluster.fromParameter()` in
   * another app.
   */
  public publish(parameterName: string): ssm.IStringParameter {
    return publish(this, parameterName, this.network);
  }

  /**
   * Adds another account, or a role in another account, to the cluster policy. The account may then create VPC
   * connections to the cluster. The principal authenticates with IAM, and gets the permissions that you allow on the
   * returned object. A role has to exist already.
   */
  public addPrincipal(accountIdOrRoleArn: string): MskPrincipal {
    return MskPrincipal._of(this, accountIdOrRoleArn);
  }

  /**
   * Adds a statement to the cluster policy, for example for Firehose. A statement with no resource applies to the
   * cluster.
   */
  public addToResourcePolicy(statement: iam.PolicyStatement): iam.AddToResourcePolicyResult {
    const policy = ClusterPolicy.of(this);
    policy.addStatement(statement);
    return { statementAdded: true, policyDependable: policy };
  }

  /** Adds a dashboard and the recommended alarms, including alarms on consumer lag. */
  public addMonitoring(options: MonitoringOptions = {}): Monitoring {
    options = injected(Monitoring, this, 'Monitoring', options);
    const alarms = clusterAlarms(this.clusterName, this._internals.msk.kind!, lagSeconds(this, options));
    return Monitoring._create(this, options, alarms);
  }

  /** Sets the removal policy of the cluster, and of the resources that the library created for it. */
  public override applyRemovalPolicy(policy: RemovalPolicy): void {
    checkRemoval(this, policy);
    super.applyRemovalPolicy(policy);
    for (const companion of this.companions) companion.applyRemovalPolicy(policy);
  }

  /** @internal */
  protected _own<T extends Pick<Resource, 'applyRemovalPolicy'>>(companion: T): T {
    this.companions.push(companion);
    return companion;
  }

  /** @internal */
  protected _place(options: MskVpcOptions, kind: ClusterKind, groupId: string, description: string): BrokerNetwork {
    const vpc = checkGiven(this, 'vpc', options?.vpc, 'Pass the VPC of the brokers.');
    const { subnets: selected, isPendingLookup = false } = vpc.selectSubnets(options.vpcSubnets ?? { onePerAz: true });
    const subnets = options.vpcSubnets ? selected : selected.slice(0, MAX_ZONES);
    if (!isPendingLookup) {
      const choice = { vpc, vpcSubnets: options.vpcSubnets, subnets };
      checkSpareSubnets(this, choice, kind);
      checkZones(this, subnets.map(zoneOf), kind);
      warnIfUnpinned(this, choice, 'the cluster');
      warnIfPublic(this, choice, 'the brokers are in those, and moving them later replaces the cluster');
    }
    const securityGroups = options.securityGroups ?? [
      this._own(new ec2.SecurityGroup(this, groupId, { vpc, description })),
    ];
    checkSecurityGroupCount(this, securityGroups.length);
    return { vpc, subnets, securityGroups, isPendingLookup };
  }

  /**
   * All that follows the cluster's own resource. Returns what has its brokers for other networks, if it has any.
   * @internal
   */
  protected _manage(options: MskClusterOptions, given: OwnedParts): CustomResource | undefined {
    const { methods, certificateAuthorityArns, networks, foundations, connectivity, ...parts } = given;
    [this.network] = networks;
    const { vpc, subnets, securityGroups } = this.network;
    const { identity, credentialsKey, kind } = parts;
    this.applyRemovalPolicy(options.removalPolicy ?? DEFAULT_REMOVAL);
    retainWith(this, [
      ...networks.flatMap((each) => [each.vpc, ...each.subnets, ...each.securityGroups]),
      ...foundations,
    ]);

    const [securityGroup] = securityGroups;
    const hasAcls = kind !== 'serverless';
    const { handlers, vpcSubnets, vpcEndpoints } = options;
    const provider = createClusterProvider(this, {
      identity,
      vpc,
      subnets,
      securityGroup,
      hasAcls,
      credentialsKey,
      handlers,
      methodsOff: kind === 'serverless' ? [] : (['scram', 'mutualTls'] as const).filter((it) => !methods.includes(it)),
      certificateAuthorityArns,
    });
    if (connectivity?.publicCidrs.length && isImmutable(securityGroup)) {
      askOwner(this, securityGroup, `admit publicAccessCidrs on port ${methods.map((method) => PUBLIC_PORTS[method])}`);
    }
    const opened =
      connectivity && createConnectivity(this, connectivity, { identity, provider, methods, securityGroup });
    this._init({
      ...parts,
      provider,
      securityGroups,
      addresses: inOwnVpc(lookUpBrokers(this, provider, identity.arn, methods)),
      admitPollers: (target) => this.admitPollers(target, options, methods),
    });
    const hasOwnAdminRole = !!(handlers?.adminRole ?? handlers?.role);
    guardCopiedName(this, 'ClusterName', copiedClusterName(this._internals.usedNames, hasOwnAdminRole));

    VpcEndpoints.declare(this, { vpc, subnets, vpcSubnets, vpcEndpoints }, credentialsKey ? ['secretsManager'] : []);
    if (options.lambdaEventSources) this.admitPollers(this, options, methods);
    return opened;
  }

  // Lambda's pollers run in the brokers' own subnets and groups, and call AWS from there.
  private admitPollers(target: Construct, options: MskClusterOptions, methods: MskMethod[]): IDependable[] {
    const { vpc, subnets, securityGroups } = this.network;
    checkPollersAdmitted(target, this, options.lambdaEventSources ?? Stack.of(target) === this.stack);
    const { vpcEndpoints } = options;
    VpcEndpoints.declare(this, { vpc, subnets, vpcEndpoints }, isCutOff(vpc, subnets) ? ['lambdaApi', 'sts'] : []);
    const [group] = securityGroups;
    if (isImmutable(group)) {
      askOwner(
        this,
        group,
        `admit the group itself on port ${methods.map((it) => MSK_PORTS[it])}, for Lambda's pollers`,
      );
    }
    for (const method of methods) admitPollersTo(group, MSK_PORTS[method]);
    return [group, VpcEndpoints.beside(this, ['lambdaApi', 'sts', 'secretsManager'])];
  }
}
