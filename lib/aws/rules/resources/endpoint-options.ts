import { isIPv4 } from 'node:net';
import { isDeferred } from '../../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../../core/validation/errors';
import { checkKnownLength } from '../../../core/validation/known-values';

export function checkEndpointCidrs(cluster: Owner, cidrs: readonly string[] = []): void {
  checkKnownLength(cluster, 'vpcEndpoints.additionalCidrs', cidrs, 'how many ingress rules there are');
  for (const cidr of cidrs.filter((each) => !isDeferred(String(each)))) {
    const [, address = '', length] = /^(.+)\/(\d\d?)$/.exec(cidr) ?? [];
    if (!isIPv4(address) || Number(length) > 32) {
      const problem = `${shown(cidr)} in vpcEndpoints.additionalCidrs is not an IPv4 block`;
      refuse(cluster, problem, "Write it as '100.64.0.0/16'.");
    }
  }
}

/** For a cluster that may create no endpoint. `why` is the clause that says so. */
export function checkNoneCreated(cluster: Owner, options: object, why: string): void {
  for (const [prop, value] of Object.entries(options)) {
    if (value?._choice === 'create' || (value && ['subnets', 'subnetIds', 'additionalCidrs'].includes(prop))) {
      const problem = `vpcEndpoints.${prop} is for new endpoints, but ${why}`;
      refuse(cluster, problem, "Leave it out, and have the owner of the VPC's endpoints see to it.");
    }
  }
}
