import { CfnDeletionPolicy, CustomResource, Fn, Lazy, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct, Dependable } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { aclParameterPrefix, EVERY_PRINCIPAL, MOVED, movedMark } from '../../../core/naming/parameter-names';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { idFor } from '../shared/construct-ids';
import { providedResource, Provider } from '../shared/handler-function';
import { lateDependency } from '../shared/late-dependency';
import { afterRemovalPolicies } from '../shared/removal';
import { fitFirst, resourcesIn, ROOM, saveSpace } from '../shared/room';
import { warn } from '../shared/warn';

// When a construct is moved or renamed, CloudFormation creates its new resources while the old ones still exist. Synthesis
// cannot know of those, so these resources look for them at deployment.

export interface ManagedCluster {
  readonly identity: ClusterIdentity;
  readonly provider: Provider;
}

interface Claim {
  readonly cluster: ManagedCluster;
  readonly principal: string;
  readonly name: string;
  ending: string;
}

/** The resources that only make moves safe, each with its claim if it is one. */
const helpersIn = treeState('moveHelpers', () => new Map<Construct, Claim | undefined>());
/** The claims that a full stack has merged, by the construct id of their one resource. */
const sharedClaimsIn = treeState('sharedClaims', () => new Map<string, Claim[]>());

/** What has to end the names of a principal's secret and parameter. It is empty until the principal is moved. */
export function claimPrincipal(scope: Construct, cluster: ManagedCluster, principal: string, name: string): string {
  const properties = { Principal: principal, Record: aclParameterPrefix(cluster.identity.name) + name };
  const resource = handoverResource(scope, 'Claim', cluster, 'PrincipalClaim', properties);
  const claim = { cluster, principal, name, ending: Fn.select(1, Fn.split('#', `${resource.ref}#`)) };
  addHelper(resource, claim);
  return Lazy.uncachedString({ produce: () => claim.ending });
}

/** Has a rule that admits a client to the brokers outlive a change of its logical id. */
export function keepIngress(rule: ec2.CfnSecurityGroupIngress, cluster: ManagedCluster): void {
  const scope = rule.node.scope!;
  childOf(scope, keeperId(rule), (id) => {
    const keeper = createKeeper(scope, id, rule, cluster);
    rule.node.addDependency(lateDependency(() => (helpersIn(keeper.stack).has(keeper) ? [keeper] : [])));
    // Deleting the keeper revokes the rule, so it has to be retained whenever the rule is.
    afterRemovalPolicies(keeper, (options) => (options.deletionPolicy = rule.cfnOptions.deletionPolicy));
    return keeper;
  });
}

/**
 * Drops a kept rule for its `twin`, which is the same rule to EC2. Where both were deployed, deleting one revokes both. The
 * dropped rule's keeper then puts it back, provided that it finds another keeper in its stack.
 */
export function replaceIngress(
  rule: ec2.CfnSecurityGroupIngress,
  twin: ec2.CfnSecurityGroupIngress,
  cluster: ManagedCluster,
): void {
  const scope = rule.node.scope!;
  helpersIn(rule.stack).delete(scope.node.findChild(keeperId(rule)));
  for (const id of [rule.node.id, keeperId(rule)]) scope.node.tryRemoveChild(id);
  Dependable.implement(rule, { dependencyRoots: [twin] });
  if (twin.stack === rule.stack) return keepIngress(twin, cluster);
  childOf(scope, `${rule.node.id}-Shared`, (id) => {
    const keeper = createKeeper(scope, id, twin, cluster);
    // Deleting this keeper would revoke a rule of another stack.
    afterRemovalPolicies(
      keeper,
      (options) => (options.deletionPolicy = options.updateReplacePolicy = CfnDeletionPolicy.RETAIN),
    );
    return keeper;
  });
}

function keeperId(rule: Construct): string {
  return `${rule.node.id}-Keeper`;
}

function createKeeper(
  scope: Construct,
  id: string,
  rule: ec2.CfnSecurityGroupIngress,
  cluster: ManagedCluster,
): CustomResource {
  const { groupId, sourceSecurityGroupId, toPort, logicalId } = rule;
  const properties = { GroupId: groupId, SourceGroupId: sourceSecurityGroupId, Port: toPort, Rule: logicalId };
  const keeper = handoverResource(scope, id, cluster, 'IngressKeeper', properties);
  addHelper(keeper);
  return keeper;
}

function addHelper(resource: CustomResource, claim?: Claim): void {
  const { stack } = resource;
  if (helpersIn(stack).set(resource, claim).size === 1) fitFirst(stack, () => fit(stack));
}

/**
 * A stack that is too full goes without its helpers, and so still deploys. One shared claim for each cluster takes over
 * the endings that its principals have, so that no name changes.
 */
function fit(stack: Stack): void {
  const helpers = helpersIn(stack);
  const count = resourcesIn(stack);
  if (helpers.size === 0 || count <= ROOM.forHelpers) return;

  const shared = sharedClaimsIn(stack);
  for (const [{ node }, claim] of helpers) {
    node.scope!.node.tryRemoveChild(node.id);
    // The id names the function, since CloudFormation lets no resource change that.
    if (claim) entryOf(shared, idFor(stack, ['KafkaClaims', claim.cluster.provider.functionArn]), () => []).push(claim);
  }
  const hasRoom = count - helpers.size + shared.size <= ROOM.forEssentials;
  for (const [id, claims] of shared) {
    // It exists if an aspect has added a principal since the stack was last fitted.
    stack.node.tryRemoveChild(id);
    if (hasRoom) shareClaim(stack, id, claims);
    else claims.forEach((claim) => (claim.ending = ''));
  }
  const loss = hasRoom
    ? ''
    : ' It has no room to remember earlier moves either, so a user that was moved gets a new secret.';
  warn(
    stack,
    'stackTooFull',
    `The stack would have ${count} resources, and CloudFormation takes 500. So it goes without the ${helpers.size} that make it safe to rename a user or a cluster's import.${loss} Put further jobs and users in another stack.`,
  );
  helpers.clear();
}

function shareClaim(stack: Stack, id: string, claims: Claim[]): void {
  saveSpace(stack);
  const [{ cluster }] = claims;
  const { ref } = handoverResource(stack, id, cluster, 'PrincipalClaim', {
    Principal: EVERY_PRINCIPAL,
    // No parameter has this name. The function of format version 2, which knows no members, only checks that.
    Record: `${aclParameterPrefix(cluster.identity.name)}full/stack`,
    Members: claims.map(({ name, principal }) => `${name} ${principal}`).sort(),
  });
  for (const claim of claims) {
    // A template cannot search a text. This gives the ending if the id has the principal's mark, and else nothing.
    const marked = Fn.join(`|${MOVED}|`, Fn.split(movedMark(claim.name), ref));
    claim.ending = Fn.select(1, Fn.split('|', `${marked}||`));
  }
}

// A published cluster may have the function of format version 1. For this type it does nothing, and gives an id with no '#'.
function handoverResource(
  scope: Construct,
  id: string,
  { identity, provider }: ManagedCluster,
  Kind: string,
  own: Record<string, unknown>,
): CustomResource {
  const properties = { ClusterArn: identity.arn, Method: 'iam', Kind, ...own };
  return providedResource(scope, id, provider, 'Custom::MskBootstrapBrokers', properties);
}
