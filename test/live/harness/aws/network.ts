import { Inventory, REGION } from './account';

export interface Placement {
  readonly subnetIds: string[];
  readonly securityGroupIds: string[];
}

const ANYWHERE = '0.0.0.0/0';

/** Says whether the templates' security groups, routes and endpoints would let a connection through. */
export class Network {
  constructor(private readonly inventory: Inventory) {}

  public reachesGroups(from: Placement, groups: string[], port: number): boolean {
    const inVpc = (cidr?: string): boolean =>
      cidr === ANYWHERE || this.inventory.ofType('AWS::EC2::VPC').some((vpc) => vpc.properties.CidrBlock === cidr);
    const out = this.rules(from.securityGroupIds, 'Egress', port).some(
      (rule) => inVpc(rule.CidrIp) || groups.includes(rule.DestinationSecurityGroupId),
    );
    const into = this.rules(groups, 'Ingress', port).some(
      (rule) => inVpc(rule.CidrIp) || from.securityGroupIds.includes(rule.SourceSecurityGroupId),
    );
    return out && into;
  }

  public reachesService(from: Placement, service: string): boolean {
    const endpoints = this.all('VPCEndpoint').filter((it) => it.ServiceName === `com.amazonaws.${REGION}.${service}`);
    const named = endpoints.find((endpoint) => endpoint.PrivateDnsEnabled);
    if (named) return this.reachesGroups(from, named.SecurityGroupIds, 443);

    const routed = (subnet: string): boolean => {
      const table = this.all('SubnetRouteTableAssociation').find((it) => it.SubnetId === subnet)?.RouteTableId;
      return (
        this.all('Route').some((route) => route.RouteTableId === table && route.NatGatewayId) ||
        endpoints.some((endpoint) => endpoint.RouteTableIds?.includes(table))
      );
    };
    const out = this.rules(from.securityGroupIds, 'Egress', 443).some((rule) => rule.CidrIp === ANYWHERE);
    return out && from.subnetIds.every(routed);
  }

  private rules(groups: string[], direction: 'Ingress' | 'Egress', port: number): any[] {
    const inline = groups.flatMap(
      (id) => this.inventory.find('AWS::EC2::SecurityGroup', id)?.properties[`SecurityGroup${direction}`] ?? [],
    );
    const separate = this.all(`SecurityGroup${direction}`).filter((rule) => groups.includes(rule.GroupId));
    return [...inline, ...separate].filter(
      (rule) => rule.IpProtocol === '-1' || (rule.IpProtocol === 'tcp' && rule.FromPort <= port && port <= rule.ToPort),
    );
  }

  private all(type: string): any[] {
    return this.inventory.ofType(`AWS::EC2::${type}`).map((resource) => resource.properties);
  }
}
