import { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { refuse } from '../../../core/validation/errors';
import { checkApplicationNetwork } from '../../rules/flink/application-settings';
import { checkSecurityGroupRules } from '../../rules/flink/job-network';
import { HTTPS_PORT } from '../../rules/msk/ports';
import { GROUP_DESCRIPTIONS } from '../../rules/resources/common-settings';
import { createGroup, Firewall } from '../network/firewall';
import { checkIds, checkVpc, firstOf, subnetsOf, VpcIds } from '../network/vpc';
import { FlinkApplicationProps } from './application-props';

/** Where a job runs. */
export interface Placement {
  readonly vpc: VpcIds;
  readonly securityGroupIds: string[];
  readonly firewall: Firewall;
  /** What lets it call AWS's services. */
  readonly egress: TerraformResource[];
}

/** Undefined for a job with no VPC. */
export function placeInVpc(job: Construct, props: FlinkApplicationProps): Placement | undefined {
  const { securityGroupIds: given, securityGroupRules = true } = props;
  checkSecurityGroupRules(job, securityGroupRules, 'securityGroupIds', given);
  if (!props.vpc) {
    if (given) refuse(job, 'securityGroupIds needs a vpc', 'Give the vpc too.');
    return undefined;
  }
  const vpc = checkVpc(job, props.vpc);
  const securityGroupIds = given ?? [createGroup(job, 'SecurityGroup', vpc.vpcId, GROUP_DESCRIPTIONS.client)];
  checkApplicationNetwork(job, subnetsOf(vpc)?.length ?? 1, securityGroupIds.length);
  checkIds(job, 'sg', securityGroupIds);
  const first = firstOf(securityGroupIds);
  const firewall = given ? Firewall.shared(job, first, securityGroupRules) : Firewall.own(job, first);
  return { vpc, securityGroupIds, firewall, egress: given ? [] : firewall.allowOut(HTTPS_PORT) };
}
