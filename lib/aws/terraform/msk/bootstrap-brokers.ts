import { DataAwsMskBootstrapBrokers } from '@cdktf/provider-aws/lib/data-aws-msk-bootstrap-brokers';
import { Op, TerraformResource, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { idFor } from '../../../cdktf-shared/construct-ids';
import { expression, verbatim } from '../../../cdktf-shared/escaping';
import { addressOf } from '../../../cdktf-shared/moves';
import { TerraformData } from '../../../cdktf-shared/terraform-data';
import { childOf } from '../../../core/naming/child-constructs';
import { isDeferred } from '../../../core/tokens/deferred';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { ByMethod, MskMethod } from '../../rules/msk/ports';
import { placeOf, providerOf } from '../shared/declare';

const ATTRIBUTES = { scram: 'sasl_scram', iam: 'sasl_iam', mutualTls: 'tls' };

/** The brokers of a cluster that this app creates. */
export function lastingBrokers(
  cluster: Construct,
  resource: TerraformResource,
  methods: MskMethod[],
): ByMethod<string> {
  return firstValues(methods, (method) => {
    const brokers = (): string => `${addressOf(resource)}.bootstrap_brokers_${ATTRIBUTES[method]}`;
    // When a method is being turned on, the provider plans its brokers as empty. The time makes them unknown instead.
    const input = expression(() => `${brokers()} == "" ? substr(timestamp(), 0, 0) : ${brokers()}`);
    return remember(cluster, `Brokers-${method}`, input, resource.getStringAttribute('arn'));
  });
}

/** The brokers of a cluster that exists. They are kept in the stack itself, so that renaming the import restarts no job. */
export function lookUpBrokers(cluster: Construct, identity: ClusterIdentity, methods: MskMethod[]): ByMethod<string> {
  const stack = TerraformStack.of(cluster);
  const provider = providerOf(cluster);
  const idOf = (label: string): string => idFor(stack, [label, identity.name, identity.uuid, provider?.alias ?? '']);
  const clusterArn = verbatim(identity.arn);
  const found = childOf(stack, idOf('Brokers'), (id) => {
    const lifecycle = isDeferred(identity.arn) ? undefined : { precondition: inSamePlace(cluster, identity) };
    return new DataAwsMskBootstrapBrokers(stack, id, { clusterArn, provider, lifecycle });
  });
  return firstValues(methods, (method) =>
    childOf(stack, idOf(`Brokers-${method}`), (id) => {
      const brokers = (): string =>
        `data.${found.terraformResourceType}.${found.friendlyUniqueId}.bootstrap_brokers_${ATTRIBUTES[method]}`;
      const memory = remember(stack, id, expression(brokers), clusterArn);
      // An empty value would be kept for good.
      const condition = expression(() => `${brokers()} != ""`);
      const errorMessage = verbatim(
        `${cluster.node.path}: MSK names no brokers for ${method}. Turn that on in the cluster, or set ${method}Enabled to false.`,
      );
      memory.lifecycle = { ...memory.lifecycle, precondition: [{ condition, errorMessage }] };
      return memory;
    }),
  );
}

// Synthesis does not know the provider's account and region.
function inSamePlace(cluster: Construct, { place }: ClusterIdentity): { condition: string; errorMessage: string }[] {
  return (['account', 'region'] as const).map((part) => ({
    condition: `${Op.eq(placeOf(cluster)[part], place[part])}`,
    errorMessage: verbatim(
      `${cluster.node.path}: the cluster is in ${part} ${place[part]}, and its brokers can be looked up only there. Give them to MskCluster.fromClusterAttributes().`,
    ),
  }));
}

/**
 * Keeps brokers as MSK first named them. It names a varying three of a larger cluster's, and a new value would restart
 * every job. Added brokers leave them valid.
 */
function remember(scope: Construct, id: string, brokers: string, clusterArn: string): TerraformData {
  const memory = new TerraformData(scope, id, { lifecycle: { ignoreChanges: ['input'] } });
  memory.addOverride('input', brokers);
  memory.addOverride('triggers_replace', clusterArn);
  return memory;
}

function firstValues(methods: MskMethod[], memoryOf: (method: MskMethod) => TerraformData): ByMethod<string> {
  // Unlike `output`, this is known at the plan that adds the memory to a cluster that exists.
  return Object.fromEntries(methods.map((method) => [method, memoryOf(method).getStringAttribute('input')]));
}
