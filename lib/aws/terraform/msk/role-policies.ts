import { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { idFor } from '../../../cdktf-shared/construct-ids';
import { DependencyGroup } from '../../../cdktf-shared/depends-on';
import { guardName, SAFE_NAME } from '../../../cdktf-shared/name-guard';
import { during } from '../../../cdktf-shared/phases';
import { childOf } from '../../../core/naming/child-constructs';
import { Allow, ClientContext } from '../../rules/clients/front-end';
import { RolePolicies } from '../../rules/clients/role-policies';
import { KafkaPolicies, PolicyNames } from '../../rules/iam/kafka-policies';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { Terraform } from '../kafka/terraform-internals';
import { attachManagedPolicy, declareInlinePolicy, usageOf } from '../shared/iam';

export function policyNames(scope: Construct): PolicyNames {
  return { idFor: (words) => idFor(scope, words), guard: (name) => guardName(name, SAFE_NAME.inIam) };
}

/** Grants a client's rules through policies of its role. */
export function allowThroughRole(
  cluster: ClusterIdentity,
  { scope, role, connection }: ClientContext<Terraform>,
): Allow<Terraform> {
  const rules = new KafkaPolicies(scope, cluster, policyNames(connection));
  const usage = usageOf(scope, role);
  usage.clients.set(connection.node.path, rules);
  const own = new RolePolicies<TerraformResource>(scope, rules, {
    attach: ({ id, statements }, isManaged) =>
      childOf(connection, id, () =>
        (isManaged ? attachManagedPolicy : declareInlinePolicy)(connection, id, role, statements(), true),
      ),
    remove: ({ node }) => [node.id, `${node.id}Policy`].forEach((id) => connection.node.tryRemoveChild(id)),
  });
  const granted = new DependencyGroup();
  during('complete', connection, () => {
    own.fitInto(usage.clients, usage.inlineSize);
    granted.members = own.policies;
  });
  return (added) => {
    own.allow(added);
    granted.members = own.policies;
    return [granted];
  };
}
