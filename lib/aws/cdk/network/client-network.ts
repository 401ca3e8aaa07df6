import { Lazy, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct, IDependable } from 'constructs';
import { sortedEntries, stableName } from '../../../core/stable-name';
import { HTTPS_PORT } from '../../rules/ports';
import { childOf, pathOf } from '../shared/identity';

export interface ClientNetworkProps {
  readonly vpc: ec2.IVpc;
  readonly vpcSubnets?: ec2.SubnetSelection;
  /** If absent, the client gets a group of its own. */
  readonly securityGroups?: ec2.ISecurityGroup[];
}

/** Where a Kafka client runs. Every rule that it needs lives in its own stack, so that no other stack changes. */
export class ClientNetwork {
  public readonly vpc: ec2.IVpc;
  public readonly subnets: ec2.SelectedSubnets;
  public readonly securityGroups: ec2.ISecurityGroup[];
  private readonly inlineEgress?: Map<string, ec2.CfnSecurityGroup.EgressProperty>;

  constructor(
    private readonly client: Construct,
    props: ClientNetworkProps,
  ) {
    this.vpc = props.vpc;
    this.subnets = props.vpc.selectSubnets(props.vpcSubnets);
    this.inlineEgress = props.securityGroups ? undefined : new Map();
    this.securityGroups = props.securityGroups ?? [this.createSecurityGroup()];
  }

  /** Whether AWS's public endpoints are known to be out of reach. A client in a public subnet gets no public address. */
  public get isCutOff(): boolean {
    const cutOff = [...this.vpc.isolatedSubnets, ...this.vpc.publicSubnets];
    return this.subnets.subnets.some((subnet) => cutOff.includes(subnet));
  }

  /** Opens one port from the client to a group. `name` stands for that group in construct ids. */
  public allowTo(target: ec2.ISecurityGroup, name: string, port: number): IDependable[] {
    const [source] = this.securityGroups;
    const rule = { ipProtocol: 'tcp', fromPort: port, toPort: port };
    const egress = { ...rule, destinationSecurityGroupId: target.securityGroupId, description: `To ${name}` };

    // Clients that share a group share its rules: EC2 refuses a second one that is the same.
    const stack = Stack.of(this.client);
    const scope: Construct =
      Stack.of(source) === stack
        ? source
        : childOf(stack, stableName(pathOf(source), 64), (id) => new Construct(stack, id));
    const rules: IDependable[] = [
      childOf(scope, `Into-${name}-${port}`, (id) => {
        const peers = { groupId: target.securityGroupId, sourceSecurityGroupId: source.securityGroupId };
        const description = `From ${stableName(pathOf(source), 200)}`;
        return new ec2.CfnSecurityGroupIngress(scope, id, { ...rule, ...peers, description });
      }),
    ];

    if (this.inlineEgress) {
      this.inlineEgress.set(`${name}-${port}`, egress);
    } else if (!this.securityGroups.some((group) => group.allowAllOutbound)) {
      const props = { ...egress, groupId: source.securityGroupId };
      rules.push(childOf(scope, `To-${name}-${port}`, (id) => new ec2.CfnSecurityGroupEgress(scope, id, props)));
    }
    return rules;
  }

  private createSecurityGroup(): ec2.SecurityGroup {
    const group = new ec2.SecurityGroup(this.client, 'SecurityGroup', {
      vpc: this.vpc,
      // CDK's default is the construct's path, and a changed description replaces the group.
      description: 'Kafka client',
      allowAllOutbound: false,
    });
    group.addEgressRule(ec2.Peer.anyIpv4(), ec2.Port.tcp(HTTPS_PORT), 'To AWS services');

    // Inline, to spare a resource for each job, and sorted, so that the order of calls does not show.
    const resource = group.node.defaultChild as ec2.CfnSecurityGroup;
    const usersRules = resource.securityGroupEgress;
    resource.securityGroupEgress = Lazy.uncachedAny({
      produce: (context) => {
        const theirs: ec2.CfnSecurityGroup.EgressProperty[] = context.resolve(usersRules) ?? [];
        const ours = sortedEntries(this.inlineEgress!).map(([, rule]) => rule);
        return [...theirs, ...ours];
      },
    });
    return group;
  }
}
