import { Stack, Stage } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct, IConstruct, IDependable } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { digest } from '../../../core/naming/stable-name';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { refuse } from '../../../core/validation/errors';
import { HTTPS_PORT } from '../../rules/msk/ports';
import { ENDPOINT_SERVICES as SERVICES, hasGateway } from '../../rules/resources/common-settings';
import { checkEndpointCidrs, checkNoneCreated } from '../../rules/resources/endpoint-options';
import { lateDependency } from '../shared/late-dependency';
import { during } from '../shared/phases';
import { warn } from '../shared/warn';
import { admitOtherBlocks, warnIfApart } from './endpoint-access';
import { checkOwnership, checkShared, recordUser } from './endpoint-ownership';
import { EndpointRequest, EndpointUser, Service } from './endpoint-request';
import { isImported, isShared } from './imports';
import { isCutOff, onePerZone, Placement } from './placement';
import { ServiceEndpoint } from './service-endpoint';

/** A stage's endpoints, by their VPC. */
const endpointsIn = treeState('cdkEndpoints', () => new Map<string, VpcEndpoints[]>());
/** A cluster's VPC, if the app has created the cluster. */
const homeOf = treeState('clusterVpc', (): { vpc?: ec2.IVpc } => ({}));

/** The endpoints of one VPC, shared by all its clusters and jobs: a second one with private DNS would fail to deploy. */
export class VpcEndpoints extends Construct {
  /** Called for each cluster. It gets an endpoint for each `needed` service of which its options say nothing. */
  public static declare(cluster: Construct, request: EndpointRequest, needed: Service[]): void {
    const { vpc, vpcEndpoints: options = {} } = request;
    checkEndpointCidrs(cluster, options.additionalCidrs);
    if (isShared(vpc)) checkShared(cluster, request, needed);
    else if (options.owner === false) checkNoneCreated(cluster, options, 'vpcEndpoints.owner is false');

    const isGuest = isShared(vpc) || options.owner === false;
    const endpoints = VpcEndpoints.of(cluster, vpc, isGuest);
    homeOf(cluster).vpc = vpc;
    if (!isGuest) endpoints.join({ cluster, ...request });
    for (const service of Object.keys(SERVICES) as Service[]) {
      const choice = options[service] ?? (needed.includes(service) && !isGuest ? ServiceEndpoint.CREATE : undefined);
      if (choice) endpoints.choose(cluster, service, choice);
    }
  }

  /** The endpoints that the app has for these services in a cluster's VPC, if any. */
  public static beside(cluster: Construct, services: Service[]): IDependable {
    const { vpc } = homeOf(cluster);
    return lateDependency(() =>
      services.flatMap((it) => (vpc && VpcEndpoints.find(cluster, vpc)?.endpoints.get(it)) ?? []),
    );
  }

  /** Gives a job its path to a service, and returns what that path consists of. */
  public static reach(job: Construct, network: Placement, service: Service): IDependable[] {
    const endpoints = VpcEndpoints.find(job, network.vpc);
    if (endpoints) return endpoints.admit(job, network, service);
    if (isCutOff(network.vpc, network.subnets.subnets)) {
      warn(
        job,
        `${service}Endpoint`,
        `The job calls ${SERVICES[service].name} from subnets with no NAT, in a VPC where this app has created no cluster. Make sure that the VPC has an endpoint for it.`,
      );
    }
    return [];
  }

  private static all(scope: Construct, vpc: ec2.IVpc): VpcEndpoints[] {
    return entryOf(endpointsIn(stageOf(scope)), keyOf(vpc, vpc.vpcId), () => []);
  }

  private static find(scope: Construct, vpc: ec2.IVpc): VpcEndpoints | undefined {
    const all = VpcEndpoints.all(scope, vpc).toSorted((a, b) => Number(a.isGuest) - Number(b.isGuest));
    return all.find((each) => Stack.of(each) === Stack.of(scope)) ?? all[0];
  }

  private static of(cluster: Construct, vpc: ec2.IVpc, isGuest: boolean): VpcEndpoints {
    const all = VpcEndpoints.all(cluster, vpc);
    const stack = Stack.of(cluster);
    const suffix = digest(keyOf(vpc, vpc.vpcId)).slice(0, 8);
    const create = (scope: Construct, id: string): VpcEndpoints =>
      childOf(scope, id, () => all[all.push(new VpcEndpoints(scope, id, vpc, isGuest)) - 1]);
    if (isGuest) return create(stack, `KafkaEndpointsOfOthers${suffix}`);
    // Neither place depends on which cluster of a stack came first.
    return (
      all.find((each) => !each.isGuest) ??
      (isImported(vpc) ? create(stack, `KafkaEndpoints${suffix}`) : create(vpc, 'KafkaEndpoints'))
    );
  }

  private readonly endpoints = new Map<Service, IConstruct>();
  private readonly named = new Map<Service, ec2.IVpcEndpoint>();
  private readonly declined = new Set<Service>();
  private readonly users: EndpointUser[] = [];
  private readonly clientSubnets: ec2.ISubnet[] = [];
  private chosenSubnets?: ec2.ISubnet[];

  private constructor(
    scope: Construct,
    id: string,
    private readonly vpc: ec2.IVpc,
    /** A guest creates none, and only knows those that were named. */
    private readonly isGuest: boolean,
  ) {
    super(scope, id);
    // Any later cluster or job can bring subnets and address blocks.
    during('complete', this, () => this.settle());
    during('check', this, () => this.validate());
  }

  private join(user: EndpointUser): void {
    const { cluster, vpc, vpcEndpoints: { subnets } = {} } = user;
    recordUser(this, this.vpc, user);
    this.users.push(user);
    this.clientSubnets.push(...user.subnets);
    if (!subnets) return;
    const chosen = vpc.selectSubnets(subnets).subnets;
    const ids = (list: ec2.ISubnet[]): string => String(list.map(({ subnetId }) => subnetId).sort());
    if (this.chosenSubnets && ids(this.chosenSubnets) !== ids(chosen)) {
      const problem = `vpcEndpoints.subnets selects other subnets than it does on another cluster of VPC ${vpc.node.path}`;
      refuse(cluster, problem, 'The clusters share their endpoints, so set it on only one.');
    }
    this.chosenSubnets = chosen;
  }

  private choose(cluster: Construct, service: Service, { _choice: choice }: ServiceEndpoint): void {
    if (choice === 'none') {
      this.declined.add(service);
    } else if (choice === 'create') {
      this.ensure(cluster, service);
    } else if (this.node.tryFindChild(SERVICES[service].id)) {
      const problem = `vpcEndpoints.${service} names an endpoint, but the VPC has already got ${this.node.path}/${SERVICES[service].id}`;
      refuse(cluster, problem, 'Name the same endpoint on every cluster of the VPC.');
    } else {
      this.named.set(service, choice);
      this.endpoints.set(service, choice);
    }
  }

  private admit(job: Construct, network: Placement, service: Service): IDependable[] {
    if (Stack.of(job) === Stack.of(this)) this.clientSubnets.push(...network.subnets.subnets);
    if (!this.isGuest && !this.endpoints.has(service) && !this.declined.has(service)) {
      // A job never changes another stack.
      if (Stack.of(job) === Stack.of(this) || this.declaredIn(this.vpc, service).length > 0) {
        this.ensure(job, service);
      } else if (isCutOff(network.vpc, network.subnets.subnets)) {
        const problem = `the job calls ${SERVICES[service].name} from subnets with no NAT, and their VPC has no endpoint for it`;
        const fix = `On the cluster, set vpcEndpoints.${service} to ServiceEndpoint.CREATE, or to NONE if the VPC has one.`;
        refuse(job, problem, fix);
      }
    }
    const endpoint = this.endpoints.get(service);
    const [group] = (this.named.get(service) as Partial<ec2.IConnectable>)?.connections?.securityGroups ?? [];
    return [...(endpoint ? [endpoint] : []), ...(group ? network.firewall.allowTo(group, service, HTTPS_PORT) : [])];
  }

  private ensure(owner: Construct, service: Service): void {
    if (this.endpoints.has(service)) return;
    this.endpoints.set(service, this.declaredIn(this.vpc, service)[0] ?? this.build(owner, service));
  }

  private build(owner: Construct, service: Service): IConstruct {
    const { vpc } = this;
    const { id, name } = SERVICES[service];
    // A VPC can be imported with no subnets of its own.
    const given = this.chosenSubnets ?? (subnetsOf(vpc).length === 0 ? this.users[0].subnets : undefined);
    try {
      if (hasGateway(service)) {
        const subnets = [{ subnets: given ?? subnetsOf(vpc) }];
        return new ec2.GatewayVpcEndpoint(this, id, {
          vpc,
          service: new ec2.GatewayVpcEndpointAwsService(name),
          subnets,
        });
      }
      return new ec2.InterfaceVpcEndpoint(this, id, {
        vpc,
        service: new ec2.InterfaceVpcEndpointAwsService(name),
        subnets: given && { subnets: onePerZone(given) },
      });
    } catch (error) {
      const problem = `the ${name} endpoint cannot be created in VPC ${vpc.node.path}: ${(error as Error).message}`;
      const fix = `Import the VPC with its CIDR block and route tables, or set vpcEndpoints.${service} on the cluster.`;
      return refuse(owner, problem, fix);
    }
  }

  private get created(): [Service, IConstruct][] {
    return [...this.endpoints].filter(([, endpoint]) => endpoint.node.scope === this);
  }

  private settle(): void {
    const { vpc, chosenSubnets: chosen } = this;
    const cidrs = this.users.flatMap((user) => user.vpcEndpoints?.additionalCidrs ?? []);
    const subnets = vpc.selectSubnets({ subnets: [] }).isPendingLookup
      ? []
      : [...subnetsOf(vpc), ...this.clientSubnets];
    for (const [service, endpoint] of this.created) {
      const resource = endpoint.node.defaultChild as ec2.CfnVPCEndpoint;
      if (hasGateway(service)) {
        if (chosen) resource.routeTableIds = [...new Set(chosen.map(({ routeTable }) => routeTable.routeTableId))];
      } else {
        if (chosen) resource.subnetIds = onePerZone(chosen).map(({ subnetId }) => subnetId);
        admitOtherBlocks(endpoint as ec2.InterfaceVpcEndpoint, vpc, subnets, cidrs);
      }
    }
  }

  private validate(): string[] {
    const services = this.created.map(([service]) => service);
    checkOwnership(this, this.vpc, this.users, services);
    const [, endpoint] = this.created.find(([service]) => !hasGateway(service)) ?? [];
    const subnetIds = (endpoint?.node.defaultChild as ec2.CfnVPCEndpoint | undefined)?.subnetIds;
    if (subnetIds && !this.chosenSubnets) for (const user of this.users) warnIfApart(user, subnetIds);
    return this.duplicates();
  }

  private duplicates(): string[] {
    return this.created.flatMap(([service]) =>
      this.declaredIn(stageOf(this), service).map(
        (other) =>
          `${other.node.path} is a second ${SERVICES[service].name} endpoint in one VPC, which would fail to deploy. ` +
          `Pass it to the cluster as vpcEndpoints.${service}, with ServiceEndpoint.existing().`,
      ),
    );
  }

  /** The user's own endpoints for a service in this VPC that one of ours would clash with. */
  private declaredIn(scope: IConstruct, service: Service): ec2.CfnVPCEndpoint[] {
    const vpcKey = keyOf(this.vpc, this.vpc.vpcId);
    return scope.node
      .findAll()
      .filter((child) => (child as ec2.CfnVPCEndpoint).cfnResourceType === ec2.CfnVPCEndpoint.CFN_RESOURCE_TYPE_NAME)
      .map((child) => child as ec2.CfnVPCEndpoint)
      .filter(
        (endpoint) =>
          !endpoint.node.scopes.includes(this) &&
          JSON.stringify([Stack.of(endpoint).resolve(endpoint.serviceName)]).includes(`.${SERVICES[service].name}"`) &&
          (hasGateway(service) ? endpoint.vpcEndpointType !== 'Interface' : endpoint.privateDnsEnabled) &&
          (endpoint.vpcId === this.vpc.vpcId || keyOf(endpoint, endpoint.vpcId) === vpcKey),
      );
  }
}

function subnetsOf(vpc: ec2.IVpc): ec2.ISubnet[] {
  return [...vpc.privateSubnets, ...vpc.isolatedSubnets, ...vpc.publicSubnets];
}

function stageOf(scope: IConstruct): IConstruct {
  return Stage.of(scope) ?? scope.node.root;
}

/** The same for every import of one VPC. A `Ref` means something only in its own stack. */
function keyOf(scope: IConstruct, vpcId: string): string {
  const stack = Stack.of(scope);
  const resolved = stack.resolve(vpcId);
  return JSON.stringify(resolved.Ref ? [stack.node.path, resolved] : resolved);
}
