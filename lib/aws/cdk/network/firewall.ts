import { Lazy, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct, IDependable } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { sortedEntries } from '../../../core/ordering/sorted-entries';
import { HTTPS_PORT, Port, tcp } from '../../rules/msk/ports';
import { GROUP_DESCRIPTIONS } from '../../rules/resources/common-settings';
import { pathOf } from '../shared/construct-ids';
import { warn } from '../shared/warn';
import { isImmutable } from './imports';
import { expectRules, recordRules } from './shared-rules';

type Egress = ec2.CfnSecurityGroup.EgressProperty;

/** A Kafka client's security groups. Every rule that it needs lives in its own stack, so that no other stack changes. */
export class Firewall {
  /** With a new group that lets out HTTPS and nothing else. */
  public static create(client: Construct, vpc: ec2.IVpc): Firewall {
    const group = new ec2.SecurityGroup(client, 'SecurityGroup', {
      vpc,
      // CDK's default is the construct's path, and a changed description replaces the group.
      description: GROUP_DESCRIPTIONS.client,
      allowAllOutbound: false,
    });
    group.addEgressRule(ec2.Peer.anyIpv4(), ec2.Port.tcp(HTTPS_PORT), 'To AWS services');

    // Inline, to spare a resource for each job, and sorted, so that the order of calls does not show.
    const inlineEgress = new Map<string, Egress>();
    const resource = group.node.defaultChild as ec2.CfnSecurityGroup;
    const usersRules = resource.securityGroupEgress;
    // A rule is left out if a grant before the job's sources has made it a resource, as the releases have deployed it.
    const ours = (): Egress[] =>
      sortedEntries(inlineEgress).flatMap(([key, rule]) => (group.node.tryFindChild(`To-${key}`) ? [] : [rule]));
    resource.securityGroupEgress = Lazy.uncachedAny({
      produce: (context) => [...context.resolve(usersRules), ...ours()],
    });
    return new Firewall(client, [group], inlineEgress);
  }

  /** With the user's groups, whose rules another client may declare. */
  public static given(client: Construct, securityGroups: ec2.ISecurityGroup[], declaresRules: boolean): Firewall {
    return new Firewall(client, securityGroups, undefined, declaresRules);
  }

  /** The groups that the client's own group names in its rules. EC2 deletes none of them before it. */
  public readonly inlineTargets = new Set<ec2.ISecurityGroup>();

  constructor(
    public readonly client: Construct,
    public readonly securityGroups: ec2.ISecurityGroup[],
    private readonly inlineEgress?: Map<string, Egress>,
    private readonly declaresRules = true,
  ) {}

  /** Opens one port from the client to a group. `name` stands for that group in construct ids. */
  public allowTo(target: ec2.ISecurityGroup, name: string, port: Port): IDependable[] {
    const [source] = this.securityGroups;
    if (this.inlineEgress) this.inlineTargets.add(target);
    if (!this.declaresRules) {
      if (!isImmutable(target)) expectRules(this.client, { source, target, port });
      return [];
    }
    const peer = { destinationSecurityGroupId: target.securityGroupId };
    return [...this.letIn(target, name, port), ...this.letOut(name, port, peer, target)];
  }

  /** Lets one port out to any address. */
  public allowOut(port: Port, overIpv6 = false): IDependable[] {
    const anywhere = overIpv6 ? { cidrIpv6: '::/0' } : { cidrIp: '0.0.0.0/0' };
    return this.inlineEgress && port === HTTPS_PORT ? [] : this.letOut('anywhere', port, anywhere);
  }

  private letIn(target: ec2.ISecurityGroup, name: string, port: Port): IDependable[] {
    const [source] = this.securityGroups;
    if (isImmutable(target)) {
      askOwner(this.client, target, `admit ${source.node.path} on port ${port}`);
      return [];
    }
    const scope = this.scopeOfRules();
    recordRules(this.client, scope, { source, target, port });
    const peers = { groupId: target.securityGroupId, sourceSecurityGroupId: source.securityGroupId };
    const props = { ...tcp(port), ...peers, description: `From ${stableName(pathOf(source), 200)}` };
    return [childOf(scope, `Into-${name}-${port}`, (id) => new ec2.CfnSecurityGroupIngress(scope, id, props))];
  }

  private letOut(name: string, port: Port, peer: Partial<Egress>, target?: ec2.ISecurityGroup): IDependable[] {
    const rule = { ...tcp(port), ...peer, description: `To ${name}` };
    this.inlineEgress?.set(`${name}-${port}`, rule);
    if (this.inlineEgress && this.securityGroups[0].node.tryFindChild(`To-${name}-${port}`)) {
      const message = `A grant before the job's first source or sink has made the egress rule for port ${port} a resource of its own. Once that is deployed, keep the order: removing the resource would revoke the rule. For a new job, make the grant last.`;
      warn(this.client, 'grantOrder', message);
    }
    if (this.inlineEgress || this.securityGroups.some((group) => group.allowAllOutbound)) return [];

    const [source] = this.securityGroups;
    if (isImmutable(source)) {
      askOwner(this.client, source, `let port ${port} out to ${target?.node.path ?? 'any address'}`);
      return [];
    }
    if (!this.declaresRules) {
      expectRules(this.client, { source, target, port });
      return [];
    }
    const scope = this.scopeOfRules();
    recordRules(this.client, scope, { source, target, port });
    const props = { ...rule, groupId: source.securityGroupId };
    return [childOf(scope, `To-${name}-${port}`, (id) => new ec2.CfnSecurityGroupEgress(scope, id, props))];
  }

  // Clients that share a group share its rules: EC2 refuses a second one that is the same.
  private scopeOfRules(): Construct {
    const [source] = this.securityGroups;
    const stack = Stack.of(this.client);
    if (Stack.of(source) === stack) return source;
    return childOf(stack, stableName(pathOf(source), 64), (id) => new Construct(stack, id));
  }
}

/** For a group that was imported with `mutable: false`. `task` is what its owner has to do. */
export function askOwner(client: Construct, group: ec2.ISecurityGroup, task: string): void {
  warn(
    client,
    'immutableSecurityGroup',
    `Security group ${group.node.path} is imported with mutable: false, so it gets no rule, and loses any that this stack gave it before. Its owner has to ${task}. To have the rule written, leave out mutable.`,
  );
}
