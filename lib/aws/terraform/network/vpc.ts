import { Fn, Token } from 'cdktf';
import { Construct } from 'constructs';
import { isDeferred, isDeferredList } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { checkGiven, checkInteger } from '../../../core/validation/values';

/** An existing VPC, and the subnets to use in it. */
export interface VpcIds {
  /** The VPC's id. */
  readonly vpcId: string;

  /**
   * The ids of the subnets, which need no NAT gateway. For brokers, each subnet has to be in a different availability
   * zone.
   */
  readonly subnetIds: string[];

  /**
   * The number of subnets in `subnetIds`.
   *
   * @default - the length of `subnetIds`, which cannot be determined if the list itself is a token
   */
  readonly subnetCount?: number;
}

export function checkVpc(owner: Construct, vpc: VpcIds | undefined): VpcIds {
  const { vpcId, subnetIds, subnetCount } = checkGiven(owner, 'vpc', vpc, 'Give its vpcId and subnetIds.');
  if (!Array.isArray(subnetIds)) refuse(owner, 'vpc.subnetIds is not a list', 'Give the ids of its subnets.');
  checkId(owner, 'vpc', vpcId);
  checkIds(owner, 'subnet', subnetIds);
  checkInteger(owner, 'vpc.subnetCount', subnetCount, 1, 16);
  return vpc!;
}

export function checkId(owner: Construct, kind: 'vpc' | 'subnet' | 'sg', id: string): void {
  if (typeof id !== 'string' || !(isDeferred(id) || id.startsWith(`${kind}-`))) {
    refuse(owner, `${shown(id)} is not an id that starts with '${kind}-'`, 'Give the id, and not a name or an ARN.');
  }
}

export function checkIds(owner: Construct, kind: 'subnet' | 'sg', ids: string[]): void {
  if (!isDeferredList(ids)) ids.forEach((id) => checkId(owner, kind, id));
}

export function firstOf(ids: string[]): string {
  return isDeferredList(ids) ? Token.asString(Fn.element(ids, 0)) : ids[0];
}

/** Something that differs for each subnet, unless their number is not known. */
export function subnetsOf({ subnetIds, subnetCount }: VpcIds): string[] | undefined {
  if (!isDeferredList(subnetIds)) return subnetIds;
  return subnetCount && !isDeferred(subnetCount)
    ? Array.from({ length: subnetCount }, (_, index) => String(index))
    : undefined;
}
