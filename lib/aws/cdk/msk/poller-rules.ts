import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { treeState } from '../../../core/synthesis/tree-state';
import { recordInternalRule } from '../network/shared-rules';
import { warn } from '../shared/warn';
import { keepIngress, ManagedCluster, replaceIngress } from './handover';

// Lambda's pollers run in the brokers' own group, so a client in that group needs the very rule that they have.

const rulesOf = treeState('internalRules', () => ({
  ofPollers: new Map<number | undefined, ec2.CfnSecurityGroupIngress>(),
  ofClients: new Map<ec2.CfnSecurityGroupIngress, ManagedCluster>(),
}));

/** Has the brokers' group admit itself on a port. */
export function admitPollersTo(group: ec2.ISecurityGroup, port: number): void {
  // CDK warns of an egress rule on a group that lets everything out.
  if (group.allowAllOutbound) group.addIngressRule(group, ec2.Port.tcp(port), "From Lambda's pollers");
  else group.connections.allowInternally(ec2.Port.tcp(port), "From Lambda's pollers");
  // CDK does not return the rule, and makes none on a group that cannot be changed.
  const rule = (group.node.children as ec2.CfnSecurityGroupIngress[]).find(
    (each) => each.node.id.startsWith('from ') && each.toPort === port && each.fromPort === port && isInternal(each),
  );
  if (!rule) return;
  recordInternalRule(group, port);
  rulesOf(group).ofPollers.set(port, rule);
  merge(group);
}

/** Keeps a rule that admits a client to the brokers' group, unless the pollers have it or get it later. */
export function keepClientRule(
  group: ec2.ISecurityGroup,
  rule: ec2.CfnSecurityGroupIngress,
  cluster: ManagedCluster,
): void {
  keepIngress(rule, cluster);
  if (!isInternal(rule)) return;
  rulesOf(group).ofClients.set(rule, cluster);
  merge(group);
}

function isInternal(rule: ec2.CfnSecurityGroupIngress): boolean {
  return rule.sourceSecurityGroupId === rule.groupId;
}

// The pollers' rule stays, since it was deployed with no keeper that could put it back.
function merge(group: ec2.ISecurityGroup): void {
  const { ofPollers, ofClients } = rulesOf(group);
  for (const [rule, cluster] of ofClients) {
    const twin = ofPollers.get(rule.toPort);
    if (!twin) continue;
    replaceIngress(rule, twin, cluster);
    ofClients.delete(rule);
    const message = `A client in the brokers' own group shares the rule of Lambda's pollers for port ${rule.toPort}. If the deployed stack has a rule 'Into…${rule.toPort}' for it and no 'Into…${rule.toPort}Keeper', this update revokes the rule for both: add it again with 'aws ec2 authorize-security-group-ingress'. Otherwise there is nothing to do.`;
    warn(rule.node.scope!, 'mergedRule', message);
  }
}
