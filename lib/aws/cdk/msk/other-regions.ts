import { Stack } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { stableName } from '../../../core/naming/stable-name';
import { isDeferred, knownToDiffer } from '../../../core/tokens/deferred';
import { refuse } from '../../../core/validation/errors';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { arnIn } from '../../rules/iam/statements';
import { ClusterInternals } from '../kafka/cdk-internals';
import { pathOf } from '../shared/construct-ids';
import { checkSameEnvironment } from '../shared/keys';
import { allowThroughRole } from './role-policies';

/**
 * Whatever uses a managed cluster has to be in its account and region. Only a grantee with no network of its own may be
 * declared in another region, since IAM is the same in all. Its policies then refer to nothing in the cluster's stack.
 */
export function seenBy(
  client: Construct,
  cluster: Construct,
  identity: ClusterIdentity,
): Partial<ClusterInternals> | undefined {
  const { place, name } = identity;
  const { region } = Stack.of(client);
  // CDK also refuses a reference from a stack that has no region to one that has.
  const lacksRegion = isDeferred(region) && !isDeferred(place.region) && isDeferred(identity.arn);
  const isElsewhere =
    'grantPrincipal' in client && !('connections' in client) && (lacksRegion || knownToDiffer(region, place.region));
  checkSameEnvironment(client, `cluster ${cluster.node.path}`, isElsewhere ? { ...place, region } : place);
  if (!isElsewhere) return undefined;

  const refuseFor = (what: string): never =>
    refuse(
      client,
      `cluster ${cluster.node.path} is in region ${place.region}, and a stack that is not there cannot ${what}`,
      `Import the role by its name in a stack in ${place.region}, and grant to that.`,
    );
  if (isDeferred(name)) refuseFor('read its name, which is known only at deployment');
  // A region of an account has one cluster of a name.
  const byName = { ...identity, uuid: '*', arn: arnIn(place, 'kafka', `cluster/${name}/*`) };
  return {
    // Stacks in two regions can have one name.
    id: stableName([place.region, ...pathOf(cluster)], 40),
    allowByIam: (context) => allowThroughRole(isDeferred(identity.arn) ? byName : identity, context),
    createScramUser: () => refuseFor('create a SCRAM user there'),
    allowByAcls: () => refuseFor('write ACLs there'),
  };
}
