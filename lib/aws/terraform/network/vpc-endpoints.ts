import { DataAwsRouteTables } from '@cdktf/provider-aws/lib/data-aws-route-tables';
import { DataAwsVpc } from '@cdktf/provider-aws/lib/data-aws-vpc';
import { VpcEndpoint } from '@cdktf/provider-aws/lib/vpc-endpoint';
import { VpcSecurityGroupIngressRule } from '@cdktf/provider-aws/lib/vpc-security-group-ingress-rule';
import { TerraformResource, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { idFor } from '../../../cdktf-shared/construct-ids';
import { warn } from '../../../cdktf-shared/warn';
import { childOf } from '../../../core/naming/child-constructs';
import { treeState } from '../../../core/synthesis/tree-state';
import { refuse, shown } from '../../../core/validation/errors';
import { HTTPS_PORT, tcp } from '../../rules/msk/ports';
import { ENDPOINT_SERVICES, hasGateway } from '../../rules/resources/common-settings';
import { checkEndpointCidrs, checkNoneCreated } from '../../rules/resources/endpoint-options';
import { declare, placeOf, providerOf, useProvider } from '../shared/declare';
import { createGroup, Firewall } from './firewall';
import { warnOfOtherBlocks } from './other-blocks';
import { checkVpc, VpcIds } from './vpc';

export type Service = Exclude<keyof VpcEndpointOptions, 'owner' | 'subnetIds' | 'additionalCidrs'>;
type Choice = 'create' | 'none' | { readonly securityGroupId: string };

/** How the jobs in a VPC reach one AWS service. */
export class ServiceEndpoint {
  /** Creates a VPC endpoint, unless this app already has one for the VPC. */
  public static readonly CREATE = new ServiceEndpoint('create');

  /** Creates no VPC endpoint. Use this if the subnets have a NAT gateway, or can already reach an endpoint. */
  public static readonly NONE = new ServiceEndpoint('none');

  /** Uses an existing VPC endpoint. The endpoint's security group, `securityGroupId`, gets an ingress rule for each job. */
  public static existing(securityGroupId: string): ServiceEndpoint {
    return new ServiceEndpoint({ securityGroupId });
  }

  /** @internal */
  public readonly _choice: Choice;

  private constructor(choice: Choice) {
    this._choice = choice;
  }
}

/** The VPC endpoints for the services that a cluster's clients call. */
export interface VpcEndpointOptions {
  /**
   * Whether this cluster creates the VPC's endpoints. A VPC can have only one endpoint for each service, so among all
   * the stacks and apps that use the VPC, set `true` in one, which holds the endpoints. Set `false` in the others,
   * which then create none, whatever their other options say.
   *
   * @default - the endpoints go in the stack of the VPC's first cluster
   */
  readonly owner?: boolean;

  /**
   * The subnets for new interface endpoints, one in each availability zone. All the clusters in a VPC have to agree on
   * the subnets.
   *
   * @default - the subnets of the VPC's first cluster
   */
  readonly subnetIds?: string[];

  /**
   * Additional IPv4 CIDR blocks that may connect to new interface endpoints. Private DNS sends calls from the whole VPC
   * to these endpoints.
   *
   * @default - only the VPC's primary CIDR block; the plan warns if the VPC has other blocks
   */
  readonly additionalCidrs?: string[];

  /**
   * The Secrets Manager endpoint, for the `secretsmanager` config provider that every SCRAM job uses.
   *
   * @default - created if the cluster has SCRAM
   */
  readonly secretsManager?: ServiceEndpoint;

  /**
   * The SSM endpoint, for the `ssm` config provider.
   *
   * @default - created when a job in the cluster's own stack uses the provider
   */
  readonly ssm?: ServiceEndpoint;

  /**
   * The S3 endpoint, for the `s3import` config provider. It is a gateway endpoint in all route tables of the VPC.
   *
   * @default - created when a job in the cluster's own stack uses the provider
   */
  readonly s3?: ServiceEndpoint;

  /**
   * The Lambda endpoint, for Lambda event sources, which invoke their functions from the brokers' subnets.
   *
   * @default - created if `lambdaEventSources` is enabled
   */
  readonly lambdaApi?: ServiceEndpoint;

  /**
   * The STS endpoint, for Lambda event sources and for jobs that assume a role.
   *
   * @default - created if `lambdaEventSources` is enabled, or when a job in the cluster's own stack assumes a role
   */
  readonly sts?: ServiceEndpoint;

  /**
   * The Glue endpoint, for Glue Schema Registry.
   *
   * @default - created when a job in the cluster's own stack adds a registry
   */
  readonly glue?: ServiceEndpoint;

  /**
   * The DynamoDB endpoint, for jobs that use DynamoDB. It is a gateway endpoint in all route tables of the VPC.
   *
   * @default - no endpoint is created
   */
  readonly dynamoDb?: ServiceEndpoint;
}

const OF_OTHERS = 'KafkaEndpointsOfOthers';

/** An app's endpoints, by the id of their VPC. */
const endpointsIn = treeState('terraformEndpoints', () => new Map<string, VpcEndpoints>());

/** The endpoints of one VPC, shared by all its clusters and jobs: a second one with private DNS would fail to deploy. */
export class VpcEndpoints extends Construct {
  /** Called for each cluster. */
  public static declare(cluster: Construct, vpc: VpcIds, options: VpcEndpointOptions): void {
    const { owner, subnetIds, additionalCidrs, ...services } = options;
    const stack = TerraformStack.of(cluster);
    const choices = Object.entries(services).filter(([, endpoint]) => endpoint) as [Service, ServiceEndpoint][];
    checkEndpointCidrs(cluster, additionalCidrs);
    if (owner === false) {
      checkNoneCreated(cluster, { subnetIds, additionalCidrs }, 'vpcEndpoints.owner is false');
      const guest = childOf(stack, idFor(cluster, [OF_OTHERS, vpc.vpcId]), (id) => new VpcEndpoints(stack, id, vpc));
      for (const [service, { _choice }] of choices) if (_choice !== 'create') guest.choices.set(service, _choice);
      return;
    }

    const known = endpointsIn(cluster.node.root);
    const place = subnetIds ? checkVpc(cluster, { vpcId: vpc.vpcId, subnetIds }) : vpc;
    const endpoints =
      known.get(vpc.vpcId) ??
      childOf(stack, idFor(cluster, ['KafkaEndpoints', vpc.vpcId]), (id) => new VpcEndpoints(stack, id, place));
    if (subnetIds && String(subnetIds) !== String(endpoints.vpc.subnetIds)) {
      const problem = `vpcEndpoints.subnetIds is ${shown(String(subnetIds))}, and another cluster has placed the VPC's endpoints in ${shown(String(endpoints.vpc.subnetIds))}`;
      refuse(cluster, problem, 'Give each cluster of the VPC the same.');
    }
    useProvider(endpoints, { provider: providerOf(cluster) });
    if (TerraformStack.of(endpoints) !== stack) checkVisitor(cluster, endpoints, owner);
    known.set(vpc.vpcId, endpoints);
    for (const cidr of additionalCidrs ?? []) endpoints.cidrs.add(cidr);
    for (const [service, { _choice }] of choices) {
      if (_choice === 'create') endpoints.ensure(service);
      else endpoints.choices.set(service, _choice);
    }
    endpoints.admitOtherBlocks();
  }

  /** Gives a job its path to a service, and returns what that path consists of. */
  public static reach(
    job: Construct,
    vpc: VpcIds,
    firewall: Firewall,
    service: Service,
    caller = 'The job',
  ): TerraformResource[] {
    const stack = TerraformStack.of(job);
    const endpoints =
      endpointsIn(job.node.root).get(vpc.vpcId) ??
      (stack.node.tryFindChild(idFor(job, ['KafkaEndpoints', vpc.vpcId])) as VpcEndpoints | undefined);
    const guest = stack.node.tryFindChild(idFor(job, [OF_OTHERS, vpc.vpcId])) as VpcEndpoints | undefined;
    const isGuest = guest && !(endpoints && TerraformStack.of(endpoints) === stack);
    const choice = isGuest ? (guest.choices.get(service) ?? 'none') : endpoints?.choices.get(service);
    if (typeof choice === 'object') return firewall.allowTo(choice.securityGroupId, service, HTTPS_PORT);
    if (choice === 'none') return [];
    // A job never changes another stack.
    if (endpoints && (choice || TerraformStack.of(endpoints) === stack)) return [endpoints.ensure(service)];
    const message = `${caller} calls ${ENDPOINT_SERVICES[service].name}, and this app has no endpoint for that in its VPC. Make sure that its subnets have one, or a NAT gateway.`;
    if (!job.node.metadata.some(({ data }) => data === message)) warn(job, 'noEndpoint', message);
    return [];
  }

  private readonly choices = new Map<Service, Choice>();
  private readonly cidrs = new Set<string>();
  /** The security group of each interface endpoint, by the endpoint's id. */
  private readonly groups = new Map<string, string>();

  private constructor(
    scope: Construct,
    id: string,
    private readonly vpc: VpcIds,
  ) {
    super(scope, id);
  }

  private admitOtherBlocks(only?: string): TerraformResource[] {
    const groups = [...this.groups].filter(([id]) => id === (only ?? id));
    return groups.flatMap(([id, securityGroupId]) =>
      [...this.cidrs].map((cidrIpv4) => {
        const rule = { ...tcp(HTTPS_PORT), securityGroupId, cidrIpv4, description: 'From the VPC' };
        const ruleId = idFor(this, [`${id}Ingress`, cidrIpv4]);
        return childOf(this, ruleId, () => declare(VpcSecurityGroupIngressRule, this, ruleId, rule));
      }),
    );
  }

  private ensure(service: Service): TerraformResource {
    const { id, name } = ENDPOINT_SERVICES[service];
    const { vpcId, subnetIds } = this.vpc;
    const provider = providerOf(this);
    this.choices.set(service, 'create');
    return childOf(this, id, () => {
      const common = { vpcId, serviceName: `com.amazonaws.${placeOf(this).region}.${name}` };
      if (hasGateway(service)) {
        const routeTableIds = childOf(
          this,
          'RouteTables',
          (own) => new DataAwsRouteTables(this, own, { vpcId, provider }),
        ).ids;
        return declare(VpcEndpoint, this, id, { ...common, vpcEndpointType: 'Gateway', routeTableIds });
      }
      // Private DNS sends the whole VPC's calls here, so the endpoint stays open to the whole VPC.
      const cidrIpv4 = childOf(this, 'Vpc', (own) => {
        const found = new DataAwsVpc(this, own, { id: vpcId, provider });
        warnOfOtherBlocks(found, this.cidrs);
        return found;
      }).cidrBlock;
      const securityGroupId = createGroup(this, `${id}Group`, vpcId, `Endpoint for ${name}`);
      const rule = { ...tcp(HTTPS_PORT), securityGroupId, cidrIpv4, description: 'From the VPC' };
      this.groups.set(id, securityGroupId);
      const after = [declare(VpcSecurityGroupIngressRule, this, `${id}Ingress`, rule), ...this.admitOtherBlocks(id)];
      const own = {
        vpcEndpointType: 'Interface',
        privateDnsEnabled: true,
        subnetIds,
        securityGroupIds: [securityGroupId],
      };
      return declare(VpcEndpoint, this, id, { ...common, ...own }, { after });
    });
  }
}

/** For a cluster whose VPC has its endpoints in another stack. They are never moved: a new one would collide. */
function checkVisitor(cluster: Construct, endpoints: Construct, owner?: boolean): void {
  const holder = TerraformStack.of(endpoints).node.path;
  if (owner) {
    const problem = `vpcEndpoints.owner is true, but a cluster in stack ${holder} sees to the endpoints of the same VPC`;
    refuse(cluster, problem, 'Keep true in the stack where they are deployed, and set it to false in the other.');
  }
  warn(
    cluster,
    'endpointOrder',
    `The endpoints of its VPC are in stack ${holder} only because that comes first in the app. In another order they would move, and fail to apply. Set vpcEndpoints.owner to true in the stack where they are deployed, and to false in every other.`,
  );
}
