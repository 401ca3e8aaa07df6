import { Fn } from 'cdktf';
import { Construct } from 'constructs';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { checkName, EXISTING } from '../../../core/validation/values';
import { checkId } from '../network/vpc';
import { AwsOptions, useProvider } from '../shared/declare';

const ROLE_NAME = { ...EXISTING, characters: '\\w+=,.@-', described: "letters, digits and '_+=,.@-'", maxLength: 64 };

/** Properties of a client other than a job. */
export interface KafkaClientProps extends AwsOptions {
  /**
   * The name of the IAM role that the client runs as, in the provider's account.
   *
   * @default - read from `roleArn`. Exactly one of `roleName` and `roleArn` is required
   */
  readonly roleName?: string;

  /**
   * The ARN of the IAM role that the client runs as.
   *
   * @default - the role is identified by `roleName`
   */
  readonly roleArn?: string;

  /**
   * The id of the security group that the client connects from, which gets a rule to reach the brokers.
   *
   * @default - no security group rules are added
   */
  readonly securityGroupId?: string;
}

/**
 * A Kafka client that runs as an IAM role, such as a Lambda function or a service. Pass it as the grantee of a grant;
 * the resources that the grant creates belong to this construct.
 */
export class KafkaClient extends Construct {
  /** The name of the client's IAM role. */
  public readonly roleName: string;

  /** The id of the security group that the client connects from, if one was given. */
  public readonly securityGroupId?: string;

  /** @internal */
  public readonly _isKafkaClient: boolean = true;

  constructor(scope: Construct, id: string, props: KafkaClientProps) {
    super(scope, id);
    useProvider(this, props);
    this.roleName = roleNameOf(this, { ...props });
    this.securityGroupId = props.securityGroupId;
    if (this.securityGroupId !== undefined) checkId(this, 'sg', this.securityGroupId);
  }
}

export function checkIsClient(owner: Construct, client: KafkaClient): void {
  if (client?._isKafkaClient) return;
  const fix = 'Pass new KafkaClient(scope, id, { roleName }). A job gets further permissions from its allow().';
  refuse(
    owner,
    `the grantee ${shown((client as Partial<Construct>)?.node?.path ?? typeof client)} is not a KafkaClient`,
    fix,
  );
}

function roleNameOf(client: Construct, { roleName, roleArn }: KafkaClientProps): string {
  if (roleArn === undefined) {
    if (roleName === undefined) refuse(client, 'it names no role', 'Give roleName or roleArn.');
    checkName(client, 'roleName', roleName, ROLE_NAME);
    return roleName;
  }
  if (roleName !== undefined) refuse(client, 'both roleName and roleArn are given', 'Keep one.');
  const name = /^arn:.+:iam::.+:role\/(?:.*\/)?([^/]+)$/.exec(roleArn)?.[1];
  if (name !== undefined && !isDeferred(name)) return name;
  if (isDeferred(String(roleArn))) return Fn.basename(roleArn);
  return refuse(client, `roleArn ${shown(roleArn)} is not a role's ARN`, 'Give arn:aws:iam::ACCOUNT:role/NAME.');
}
