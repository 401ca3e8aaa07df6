import { SecurityGroup } from '@cdktf/provider-aws/lib/security-group';
import { VpcSecurityGroupEgressRule } from '@cdktf/provider-aws/lib/vpc-security-group-egress-rule';
import { VpcSecurityGroupIngressRule } from '@cdktf/provider-aws/lib/vpc-security-group-ingress-rule';
import { TerraformResource, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { idFor, pathOf } from '../../../cdktf-shared/construct-ids';
import { during } from '../../../cdktf-shared/phases';
import { warn } from '../../../cdktf-shared/warn';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { isDeferred } from '../../../core/tokens/deferred';
import { warnOfMissingRule } from '../../rules/flink/job-network';
import { Port, tcp } from '../../rules/msk/ports';
import { declare, providerOf, useProvider } from '../shared/declare';

export const ANYWHERE = '0.0.0.0/0';

/** The scope that was the first in an app to declare each rule. */
const declarersIn = treeState('firstRuleDeclarers', () => new Map<string, Construct>());

/** The rules by which a group of an app admits itself for Lambda's pollers, by the group and the port. */
const internalRulesIn = treeState('rulesOfPollers', () => new Map<string, TerraformResource[]>());

/** A group that lets nothing in or out. */
export function createGroup(scope: Construct, id: string, vpcId: string, description: string): string {
  return declare(SecurityGroup, scope, id, {
    namePrefix: `${stableName([...pathOf(scope), id], 100)}-`,
    vpcId,
    description,
  }).id;
}

/** The rules of a Kafka client's security group. They live in its own stack, so that no other stack changes. */
export class Firewall {
  /** For a group that was made for the client. */
  public static own(client: Construct, groupId: string): Firewall {
    return new Firewall(client, client, groupId);
  }

  /** For a group of the user's. Clients that share it share its rules, since EC2 refuses a second that is the same. */
  public static shared(client: Construct, groupId: string, declaresRules = true): Firewall {
    const stack = TerraformStack.of(client);
    const scope = childOf(stack, idFor(client, ['Rules', groupId]), (id) => new Construct(stack, id));
    useProvider(scope, { provider: providerOf(client) });
    return new Firewall(client, scope, groupId, declaresRules);
  }

  private constructor(
    private readonly client: Construct,
    private readonly scope: Construct,
    public readonly groupId: string,
    private readonly declaresRules = true,
  ) {}

  /**
   * Opens one port from the client to a group. `name` stands for that group in addresses, unless it `mayBeRenamed`:
   * EC2 would refuse the rule at its new address while the old one exists.
   */
  public allowTo(target: string, name: string, port: Port, mayBeRenamed = false): TerraformResource[] {
    if (!this.declares(port, target)) return [];
    const internal = target === this.groupId && internalRulesIn(this.client.node.root).get(`${target} ${port}`);
    if (internal) return internal;
    const address = mayBeRenamed ? idFor(this.scope, ['ToBrokers', String(port), this.groupId, target]) : undefined;
    const peers = { securityGroupId: target, referencedSecurityGroupId: this.groupId };
    const config = { ...tcp(port), ...peers, description: `From ${stableName(pathOf(this.scope), 200)}` };
    const ingress = childOf(this.scope, `Into-${name}-${port}`, (id) =>
      declare(VpcSecurityGroupIngressRule, this.scope, id, config, { isLasting: true, address }),
    );
    return [ingress, this.letOut(name, port, { referencedSecurityGroupId: target }, address)];
  }

  /** Opens one port within the group. Any client in the group then shares these rules, in whichever stack it is. */
  public allowInternally(name: string, port: Port): TerraformResource[] {
    const { client, groupId } = this;
    return entryOf(internalRulesIn(client.node.root), `${groupId} ${port}`, () => this.allowTo(groupId, name, port));
  }

  /** Lets one port out to any address. */
  public allowOut(port: Port, overIpv6 = false): TerraformResource[] {
    if (!this.declares(port)) return [];
    return [this.letOut('anywhere', port, overIpv6 ? { cidrIpv6: '::/0' } : { cidrIpv4: ANYWHERE })];
  }

  /** Records that the client needs a path, and returns whether the rules for it are its own to declare. */
  private declares(port: Port, target?: string): boolean {
    const path = { source: this.groupId, target, port, isOwnGroup: this.scope === this.client };
    (this.declaresRules ? recordRules : expectRules)(this.client, path);
    return this.declaresRules;
  }

  // Neither rule is dropped: which one has been applied cannot be known, and the choice would move with the app's order.
  private warnIfDeclared(port: Port, peer: object): void {
    const { client, scope } = this;
    const first = entryOf(declarersIn(client.node.root), JSON.stringify([this.groupId, peer, port]), () => scope);
    if (first === scope) return;
    warn(
      client,
      'duplicateRule',
      `Stack ${TerraformStack.of(first).node.path} declares the same rule for port ${port} of its security group, and EC2 refuses a second. Give each stack's jobs a group of their own, as leaving out securityGroupIds does, or set securityGroupRules to false in all stacks but one.`,
    );
  }

  private letOut(name: string, port: Port, peer: object, address?: string): TerraformResource {
    const config = { ...tcp(port), ...peer, securityGroupId: this.groupId, description: `To ${name}` };
    return childOf(this.scope, `To-${name}-${port}`, (id) => {
      this.warnIfDeclared(port, peer);
      return declare(VpcSecurityGroupEgressRule, this.scope, id, config, { isLasting: true, address });
    });
  }
}

/** One port from a client's group to another group, or else to any address. */
interface Path {
  readonly source: string;
  readonly target?: string;
  readonly port: Port;
  /** The library made the source, and so it has only this one token. */
  readonly isOwnGroup: boolean;
}

const pathsIn = treeState('openPaths', () => new Map<string, Path>());

function recordRules(client: Construct, path: Path): void {
  pathsIn(client.node.root).set(JSON.stringify(path), path);
}

/** For a client that leaves its rules to another, which may come later in the app. */
function expectRules(client: Construct, path: Path): void {
  const named = (id: string): string => (isDeferred(id) ? 'a group that Terraform names' : id);
  during('check', client, () => {
    if ([...pathsIn(client.node.root).values()].some((other) => covers(other, path))) return;
    warnOfMissingRule(client, path.port, named(path.source), path.target && named(path.target));
  });
}

function covers(declared: Path, needed: Path): boolean {
  const sources = declared.isOwnGroup ? declared.source === needed.source : mayBeSame(declared.source, needed.source);
  return declared.port === needed.port && sources && mayBeSame(declared.target, needed.target);
}

// Two tokens for one group differ in their text.
function mayBeSame(a = '', b = ''): boolean {
  return a === b || (isDeferred(a) && isDeferred(b));
}
