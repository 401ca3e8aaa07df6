import { Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct } from 'constructs';
import { entryOf, treeState } from '../../../core/synthesis/tree-state';
import { refuse } from '../../../core/validation/errors';
import { ENDPOINT_SERVICES } from '../../rules/resources/common-settings';
import { checkNoneCreated } from '../../rules/resources/endpoint-options';
import { warn } from '../shared/warn';
import { EndpointRequest, EndpointUser, Service } from './endpoint-request';
import { identityInApp, isImported } from './imports';
import { isCutOff } from './placement';

// This file checks which stack holds the endpoints of an imported VPC. The library never moves an endpoint to another
// stack, since the new one would collide with the old.

/** For each VPC of an app, what holds its endpoints in each stage. */
const holdersIn = treeState('endpointHolders', () => new Map<string, Set<Construct>>());

export function recordUser(holder: Construct, vpc: ec2.IVpc, { cluster, vpcEndpoints }: EndpointUser): void {
  if (!isImported(vpc)) return;
  holdersOf(vpc).add(holder);
  if (vpcEndpoints?.owner && Stack.of(cluster) !== Stack.of(holder)) {
    const problem = `vpcEndpoints.owner is true, but a cluster in stack ${Stack.of(holder).node.path} sees to the endpoints of the same VPC`;
    refuse(cluster, problem, 'Keep true in the stack where they are deployed, and set it to false in the other.');
  }
}

/** Called once the app is built. `created` are the services for which `holder` has an endpoint. */
export function checkOwnership(holder: Construct, vpc: ec2.IVpc, users: EndpointUser[], created: Service[]): void {
  if (!isImported(vpc) || created.length === 0 || vpc.selectSubnets({ subnets: [] }).isPendingLookup) return;
  const stack = Stack.of(holder);
  const { cluster } = users[0];
  const names = (services: Service[]): string => services.map((each) => ENDPOINT_SERVICES[each].name).join(' and ');
  const settle = 'Set vpcEndpoints.owner to true in the stack where they are deployed, and to false in every other.';

  for (const other of [...holdersOf(vpc)].filter((each) => each !== holder)) {
    const both = created.filter((service) => other.node.tryFindChild(ENDPOINT_SERVICES[service].id));
    if (both.length === 0) continue;
    const message = `Stacks ${stack.node.path} and ${Stack.of(other).node.path} both create endpoints for ${names(both)} in one VPC, and the second will fail to deploy. ${settle}`;
    return warn(cluster, 'duplicateEndpoint', message);
  }

  const visitors = users.filter((user) => Stack.of(user.cluster) !== stack);
  for (const visitor of visitors) {
    const message = `The endpoints of its VPC are in stack ${stack.node.path} only because that comes first in the app. In another order they would move, and fail to deploy. ${settle}`;
    warn(visitor.cluster, 'endpointOrder', message);
  }

  const unasked = created.filter((service) => !users.some(({ vpcEndpoints: it }) => it?.owner || it?.[service]));
  if (unasked.length > 0 && visitors.length === 0) {
    warn(
      cluster,
      'importedVpcEndpoint',
      `Stack ${stack.node.path} creates endpoints for ${names(unasked)} in the imported VPC ${vpc.node.path}. They take the calls of every workload there, and fail to deploy if the VPC has its own. Set vpcEndpoints.owner to true to keep them, with vpcEndpoints.additionalCidrs for any network that the import does not show, or to false if the VPC has its own or a NAT gateway.`,
    );
  }
}

/** Only a VPC's owner can create an endpoint in it. */
export function checkShared(cluster: Construct, request: EndpointRequest, needed: Service[]): void {
  const { vpc, subnets, vpcEndpoints: options = {} } = request;
  const why = `VPC ${vpc.node.path} is shared from account ${vpc.env.account}, which alone can create endpoints in it`;
  checkNoneCreated(cluster, options, why);
  if (options.owner === false || !isCutOff(vpc, subnets)) return;
  const names = needed.filter((service) => !options[service]).map((service) => ENDPOINT_SERVICES[service].name);
  const wanted = names.length > 0 ? `one for ${names.join(' and ')}, and for any other` : 'one for each';
  warn(
    cluster,
    'sharedVpc',
    `${why}, and the cluster's subnets have no NAT. Make sure that it has ${wanted} service that clients call, then set vpcEndpoints.owner to false.`,
  );
}

function holdersOf(vpc: ec2.IVpc): Set<Construct> {
  return entryOf(holdersIn(vpc.node.root), identityInApp(vpc, vpc.vpcId), () => new Set());
}
