import { CustomResource, Lazy } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct, Dependable, IDependable } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { aclParameterPrefix } from '../../../core/naming/parameter-names';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { providedResource, Provider } from '../shared/handler-function';
import { ifRoomInStack } from '../shared/optional-resources';
import { partOf } from '../shared/split-text';
import { afterRemovalPolicies } from '../shared/removal';

// When a construct is moved or renamed, CloudFormation creates its new resources while the old ones still exist. Synthesis
// cannot know of those, so these resources look for them at deployment.

export interface ManagedCluster {
  readonly identity: ClusterIdentity;
  readonly provider: Provider;
}

/** What has to end the names of a principal's secret and parameter. It is empty until the principal is moved. */
export function claimPrincipal(scope: Construct, cluster: ManagedCluster, principal: string, name: string): string {
  const properties = { Principal: principal, Record: aclParameterPrefix(cluster.identity.name) + name };
  const claim = handoverResource(scope, 'Claim', cluster, 'PrincipalClaim', properties);
  const ending = partOf(`${claim.ref}#`, ['#', 1]);
  const isKept = ifRoomInStack(claim);
  return Lazy.uncachedString({ produce: () => (isKept() ? ending : '') });
}

/** Has a rule that admits a client to the brokers outlive a change of its logical id. */
export function keepIngress(rule: ec2.CfnSecurityGroupIngress, cluster: ManagedCluster): void {
  const scope = rule.node.scope!;
  childOf(scope, `${rule.node.id}-Keeper`, (id) => {
    const { groupId, sourceSecurityGroupId, toPort, logicalId } = rule;
    const properties = { GroupId: groupId, SourceGroupId: sourceSecurityGroupId, Port: toPort, Rule: logicalId };
    const keeper = handoverResource(scope, id, cluster, 'IngressKeeper', properties);
    rule.node.addDependency(onlyIf(ifRoomInStack(keeper), keeper));
    // Its deletion revokes the rule.
    afterRemovalPolicies(keeper, (options) => (options.deletionPolicy = rule.cfnOptions.deletionPolicy));
    return keeper;
  });
}

function onlyIf(isKept: () => boolean, resource: Construct): IDependable {
  const dependency = {};
  Dependable.implement(dependency, {
    get dependencyRoots() {
      return isKept() ? [resource] : [];
    },
  });
  return dependency;
}

// A published cluster may have an older release's function. With this type, that does nothing and gives an id with no '#'.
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
