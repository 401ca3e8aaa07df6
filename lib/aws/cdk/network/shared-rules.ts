import { Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct } from 'constructs';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { warnOfMissingRule } from '../../rules/flink/job-network';
import { Port } from '../../rules/msk/ports';
import { during } from '../shared/phases';
import { warn } from '../shared/warn';
import { identityInApp } from './imports';

/** One port from a client's group to another group, or else to any address. */
export interface Path {
  readonly source: ec2.ISecurityGroup;
  readonly target?: ec2.ISecurityGroup;
  readonly port: Port;
}

/** For each path of an app, the scopes that hold rules for it, and a client of each. */
const declarersIn = treeState('ruleDeclarers', () => new Map<string, Map<Construct, Construct>>());

/** The ports on which a group admits itself for Lambda's pollers. Clients in the group share those rules. */
const internalPortsOf = treeState('internalPorts', () => new Set<Port>());

export function recordInternalRule(group: ec2.ISecurityGroup, port: Port): void {
  internalPortsOf(group).add(port);
}

function isInternal({ source, target, port }: Path): boolean {
  return source.securityGroupId === target?.securityGroupId && internalPortsOf(target).has(port);
}

/**
 * Warns if another stack, or another import of the group, declares the same rule. Neither is dropped: which one is
 * deployed cannot be known, and the choice would move with the order of the app.
 */
export function recordRules(client: Construct, scope: Construct, path: Path): void {
  const declarers = declarersOf(client, path);
  if (declarers.has(scope)) return;
  declarers.set(scope, client);
  during('check', client, () => {
    const other = [...declarers].find(([each]) => each !== scope)?.[1];
    if (!other || (isInternal(path) && path.source.allowAllOutbound)) return;
    const remedy =
      Stack.of(other) === Stack.of(client)
        ? 'Import the group once, and give both the same object'
        : "Give each stack's clients a group of their own. Or leave the rule to one stack: in the others, set securityGroupRules to false on a job, and grant to the role of any other client";
    warn(
      client,
      'duplicateRule',
      `It shares security group ${path.source.node.path} with ${other.node.path}, and both declare the rule for port ${path.port}. EC2 holds a rule once, so the second either fails to deploy, or is revoked with the first. ${remedy}.`,
    );
  });
}

/** For a client that leaves its rules to another. */
export function expectRules(client: Construct, path: Path): void {
  const declarers = declarersOf(client, path);
  during('check', client, () => {
    if (declarers.size === 0 && !isInternal(path))
      warnOfMissingRule(client, path.port, path.source.node.path, path.target?.node.path);
  });
}

function declarersOf(client: Construct, { source, target, port }: Path): Map<Construct, Construct> {
  const groups = [source, target].map((group) => group && identityInApp(group, group.securityGroupId));
  return entryOf(declarersIn(client.node.root), JSON.stringify([...groups, port]), () => new Map());
}
