import { Construct } from 'constructs';
import { refuse } from '../../../core/validation/errors';
import { checkSecurityGroupCount } from '../../rules/flink/application-settings';
import { HTTPS_PORT } from '../../rules/msk/ports';
import { GROUP_DESCRIPTIONS } from '../../rules/resources/common-settings';
import { warnOfLogKeyPolicy } from '../../rules/resources/handler-options';
import { createGroup, Firewall } from '../network/firewall';
import { checkIds, checkVpc, VpcIds } from '../network/vpc';
import { HandlerProps } from '../shared/handler-function';
import { checkRoleArn } from '../shared/iam';
import { checkKeyArn } from '../shared/stores';

/** Options that fit a Lambda function, which the library runs during an apply, to your organization's policies. */
export interface HandlerOptions {
  /**
   * The ARN of the function's IAM role, which has to trust `lambda.amazonaws.com`. The library adds the permissions
   * that the function needs.
   *
   * @default - a new role
   */
  readonly roleArn?: string;

  /**
   * The function's VPC and subnets. The function calls AWS APIs, so its subnets need a NAT gateway or VPC endpoints.
   *
   * @default - the function runs outside any VPC
   */
  readonly vpc?: VpcIds;

  /**
   * The function's security groups in `vpc`. They have to allow outbound HTTPS.
   *
   * @default - a new security group that allows only outbound HTTPS
   */
  readonly securityGroupIds?: string[];

  /**
   * The ARN of the symmetric customer managed KMS key that encrypts the function's logs. The key policy has to let
   * CloudWatch Logs use the key.
   *
   * @default - CloudWatch Logs' own encryption
   */
  readonly logEncryptionKeyArn?: string;
}

/**
 * Options that fit a cluster's two Lambda functions to your organization's policies. The network options apply to the
 * function that calls AWS APIs. The admin function, which connects only to the brokers, always runs in the cluster's
 * VPC.
 */
export interface MskHandlerOptions extends HandlerOptions {
  /**
   * The ARN of the IAM role of the admin function, which connects to the brokers. The role has to trust
   * `lambda.amazonaws.com`, and gets permission to manage topics and ACLs.
   *
   * @default - `roleArn` if it is set, otherwise a new role
   */
  readonly adminRoleArn?: string;
}

/** `prop` is the owner's name for the options. */
export function checkHandlerOptions(owner: Construct, prop: string, options: MskHandlerOptions): void {
  const { vpc, securityGroupIds, logEncryptionKeyArn } = options;
  for (const name of ['roleArn', 'adminRoleArn'] as const) {
    if (options[name] !== undefined) checkRoleArn(owner, `${prop}.${name}`, options[name]);
  }
  if (vpc && checkVpc(owner, vpc).subnetIds.length === 0) {
    refuse(owner, `${prop}.vpc.subnetIds is empty`, 'Give at least one subnet, or leave out the vpc.');
  }
  if (securityGroupIds) {
    if (!vpc) refuse(owner, `${prop}.securityGroupIds needs a vpc`, 'Give the vpc beside it.');
    checkSecurityGroupCount(owner, securityGroupIds.length);
    checkIds(owner, 'sg', securityGroupIds);
  }
  if (logEncryptionKeyArn !== undefined) {
    checkKeyArn(owner, `${prop}.logEncryptionKeyArn`, logEncryptionKeyArn);
    warnOfLogKeyPolicy(owner, `the key in ${prop}.logEncryptionKeyArn`);
  }
}

/** What the options make of the function `id`. It gets a security group if it needs one. */
export function applyHandlerOptions(
  parent: Construct,
  id: string,
  { roleArn, logEncryptionKeyArn, vpc, securityGroupIds }: HandlerOptions,
): Pick<HandlerProps, 'roleArn' | 'logEncryptionKeyArn' | 'vpcConfig' | 'after'> {
  const given = { roleArn, logEncryptionKeyArn };
  if (!vpc) return given;
  const { vpcId, subnetIds } = vpc;
  if (securityGroupIds) return { ...given, vpcConfig: { subnetIds, securityGroupIds } };
  const scope = new Construct(parent, `${id}Network`);
  const groupId = createGroup(scope, 'SecurityGroup', vpcId, GROUP_DESCRIPTIONS.handler);
  const after = Firewall.own(scope, groupId).allowOut(HTTPS_PORT);
  return { ...given, vpcConfig: { subnetIds, securityGroupIds: [groupId] }, after };
}
