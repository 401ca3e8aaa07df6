import { ITerraformDependable, TerraformResource } from 'cdktf';
import { addressOf } from '../../../cdktf-shared/moves';
import { guardResource } from '../../../cdktf-shared/protection';
import { refuse } from '../../../core/validation/errors';
import { checkSecurityGroupCount } from '../../rules/flink/application-settings';
import { clusterAlarms } from '../../rules/monitoring/alarms';
import { checkZones, ClusterKind } from '../../rules/msk/cluster-shape';
import { GROUP_DESCRIPTIONS } from '../../rules/resources/common-settings';
import { copiedClusterName } from '../../rules/resources/copied-names';
import { lagSeconds, Monitoring, MonitoringOptions } from '../monitoring/monitoring';
import { createGroup } from '../network/firewall';
import { checkIds, checkVpc, firstOf, subnetsOf, VpcIds } from '../network/vpc';
import { ServiceEndpoint, VpcEndpoints } from '../network/vpc-endpoints';
import { useProvider } from '../shared/declare';
import { Handler } from '../shared/handler-function';
import { guardCopiedName } from '../shared/overrides';
import { MskClusterBase } from './cluster-base';
import { ClusterPolicy } from './cluster-policy';
import { MskClusterOptions } from './cluster-props';
import { createClusterProvider } from './cluster-provider';
import { Pollers } from './pollers';
import { MskPrincipal } from './principal';
import { publish } from './published-cluster';
import { MskParts } from './terraform-msk-internals';

type OwnedParts = Pick<
  MskParts,
  | 'identity'
  | 'addresses'
  | 'brokers'
  | 'kind'
  | 'tieredStorage'
  | 'credentialsKeyArn'
  | 'idle'
  | 'replicas'
  | 'mayAllowEveryone'
  | 'mayLockOutClients'
> & { readonly ready: TerraformResource; readonly updatesConnectivity?: boolean; readonly turnsOffMutualTls?: boolean };

/** What provisioned and Serverless clusters share. */
export abstract class OwnedMskCluster extends MskClusterBase {
  private groupIds!: string[];
  private network!: VpcIds;
  private handler!: Handler;

  /**
   * Writes everything that a job needs to use the cluster to an SSM parameter, for `MskCluster.fromParameter()` in
   * another CDKTF or CDK app. Depend on the returned value to wait until the parameter exists.
   */
  public publish(parameterName: string): ITerraformDependable {
    return publish(this, parameterName, this.network, this.handler);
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
   * Adds a statement, in IAM's JSON policy format, to the cluster policy. A statement with no resource applies to the
   * cluster.
   */
  public addToResourcePolicy(statement: Record<string, unknown>): void {
    ClusterPolicy.of(this).addStatement(statement);
  }

  /** Adds a dashboard and the recommended alarms, including alarms on consumer lag. */
  public addMonitoring(options: MonitoringOptions = {}): Monitoring {
    return Monitoring._create(
      this,
      options,
      clusterAlarms(this.clusterName, this._awsInternals.kind!, lagSeconds(this, options)),
    );
  }

  /** @internal */
  protected _place(
    options: MskClusterOptions,
    kind: ClusterKind,
    groupId = 'SecurityGroup',
  ): { zones: number; securityGroupIds: string[] } {
    useProvider(this, options);
    const vpc = checkVpc(this, options?.vpc);
    const subnets =
      subnetsOf(vpc) ??
      refuse(this, 'the number of subnets is needed at synthesis, to set replication', 'Give vpc.subnetCount.');
    checkZones(this, subnets, kind);
    const securityGroupIds = options.securityGroupIds ?? [
      createGroup(this, groupId, vpc.vpcId, GROUP_DESCRIPTIONS.brokers),
    ];
    checkSecurityGroupCount(this, securityGroupIds.length);
    checkIds(this, 'sg', securityGroupIds);
    // Those of the first VPC.
    this.groupIds ??= securityGroupIds;
    return { zones: subnets.length, securityGroupIds };
  }

  /**
   * All that follows the cluster's own resource.
   * @internal
   */
  protected _manage(
    { vpc, vpcEndpoints, handlers, deletionProtection = true, ...options }: MskClusterOptions,
    parts: OwnedParts,
  ): void {
    const securityGroupId = firstOf(this.groupIds);
    const provider = createClusterProvider(this, {
      ...parts,
      vpc,
      securityGroupId,
      handlers,
      hasAcls: parts.kind !== 'serverless',
    });
    [this.network, this.handler] = [vpc, provider];
    guardResource(parts.ready, 'cluster', { held: deletionProtection, after: () => addressOf(parts.ready) });
    this._init({ ...parts, provider, securityGroupId, deletionProtection });
    const hasOwnAdminRole = !!(handlers?.adminRoleArn ?? handlers?.roleArn);
    guardCopiedName(this, 'cluster_name', copiedClusterName(this._awsInternals.usedNames, hasOwnAdminRole));
    const secretsManager =
      vpcEndpoints?.secretsManager ?? (parts.credentialsKeyArn ? ServiceEndpoint.CREATE : undefined);
    VpcEndpoints.declare(this, vpc, { ...vpcEndpoints, secretsManager });
    new Pollers(this, { ...options, vpc });
  }
}
