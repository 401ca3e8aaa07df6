import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { treeState } from '../../../core/synthesis/tree-state';
import { Allow, ClientContext } from '../../rules/clients/front-end';
import { RolePolicies } from '../../rules/clients/role-policies';
import { KafkaPolicies } from '../../rules/iam/kafka-policies';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { Cdk } from '../kafka/cdk-internals';
import { allowClient } from '../kafka/client-policies';
import { lateDependency } from '../shared/late-dependency';
import { during } from '../shared/phases';
import { attachManagedPolicy, attachPolicy, inlineSizeOf, isAttached } from '../shared/policy';
import { isIdentity, kindOf } from '../shared/principals';
import { policyNames } from './policy-names';

/** A role's rules on each cluster, by the path of the client's connection. */
const clientsOf = treeState('iamClients', () => new Map<string, KafkaPolicies>());
/** The policies that hold those rules. */
const policiesOf = treeState('iamRulePolicies', () => new Set<Construct>());

/** Grants a client's rules through policies of its role, user or group, or in the policy that it is. */
export function allowThroughRole(
  cluster: ClusterIdentity,
  { scope, role, connection }: ClientContext<Cdk>,
): Allow<Cdk> {
  const rules = new KafkaPolicies(scope, cluster, policyNames(connection));
  if (!isIdentity(role)) {
    return (added) => {
      rules.add(added);
      return rules.inline.map(({ id, statements }) => allowClient(connection, id, role, statements()));
    };
  }
  const clients = clientsOf(role).set(connection.node.path, rules);
  const own = new RolePolicies<Construct>(
    scope,
    rules,
    {
      attach({ id, statements }, isManaged) {
        const attach = isManaged ? attachManagedPolicy : attachPolicy;
        const policy = childOf(connection, id, () => attach(connection, id, role, statements()));
        policiesOf(role).add(policy);
        return policy;
      },
      remove: ({ node }) => connection.node.tryRemoveChild(node.id),
    },
    kindOf(role),
  );
  during('complete', connection, () => {
    // A role that cannot be changed from here takes no managed policy either.
    if (!own.policies.every((policy) => policy instanceof iam.Policy && isAttached(policy))) return;
    own.fitInto(
      clients,
      inlineSizeOf(role, (policy) => !policiesOf(role).has(policy)),
    );
  });
  const granted = lateDependency(() => own.policies);
  return (added) => (own.allow(added), [granted]);
}
