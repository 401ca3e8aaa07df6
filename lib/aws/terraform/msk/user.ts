import { MskSingleScramSecretAssociation } from '@cdktf/provider-aws/lib/msk-single-scram-secret-association';
import { SecretsmanagerSecret } from '@cdktf/provider-aws/lib/secretsmanager-secret';
import { SecretsmanagerSecretVersion } from '@cdktf/provider-aws/lib/secretsmanager-secret-version';
import { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { AccessRule } from '../../../core/access-rule';
import { PlainAccess, planRead, planWrite } from '../../../core/plain-access';
import { ReadOptions, WriteOptions } from '../../../core/topic-access';
import { checkTopicIsOn } from '../../../core/tree';
import { IKafkaCluster, IKafkaTopic } from '../../../terraform/kafka';
import { noteStackAccess } from '../../../terraform/notes';
import { pathOf } from '../../../terraform/placement';
import * as names from '../../rules/names';
import { MSK_PORTS } from '../../rules/ports';
import { checkScramUserCount } from '../../rules/user-limits';
import { brokersOf, managerOf, wiringOf } from '../kafka/wiring';
import { AwsOptions, declare, useProvider } from '../shared/declare';
import { allowByAcls, invoke } from './invocation';
import { RandomPassword } from './random-password';

/** Properties of a SCRAM user. */
export interface MskUserProps extends AwsOptions {
  /** The MSK cluster, which may be in another stack. */
  readonly cluster: IKafkaCluster;

  /**
   * The name to sign in with.
   *
   * @default - derived from the stack's id and the construct's path
   */
  readonly username?: string;
}

/** A SCRAM user with a generated password, which no plan or state holds. It may do nothing until it is allowed to. */
export class MskUser extends Construct {
  /** The name to sign in with. */
  public readonly username: string;

  /** Its secret: JSON with the fields `username` and `password`. */
  public readonly secretArn: string;

  /** The name of that secret. */
  public readonly secretName: string;

  /** The key of that secret, which its reader has to be allowed to use. */
  public readonly credentialsKeyArn: string;

  private readonly cluster: IKafkaCluster;
  private readonly signedIn: TerraformResource;

  constructor(scope: Construct, id: string, props: MskUserProps) {
    super(scope, id);
    useProvider(this, props);
    const { identity, claims, scramUsers, credentialsKeyArn } = wiringOf(this, props?.cluster);
    const cluster = (this.cluster = props.cluster);
    brokersOf(this, cluster, 'scram');
    managerOf(this, cluster, 'a user', 'Use a secret that exists');
    this.username = names.username(this, pathOf(this), props.username);
    claims.principal(this, this.username);
    checkScramUserCount(this, scramUsers.add(this.username).size);
    this.credentialsKeyArn = credentialsKeyArn!;

    // Terraform adds digits to the prefix, so a secret that is still being deleted never blocks the next.
    const namePrefix = names.secretName(identity.name, this.username, '');
    const secret = declare(SecretsmanagerSecret, this, 'Secret', { namePrefix, kmsKeyId: credentialsKeyArn });
    const version = declare(SecretsmanagerSecretVersion, this, 'Version', {
      secretId: secret.arn,
      secretStringWoVersion: 1,
    });
    const { usernameField, passwordField } = names.PASSWORD;
    version.secretStringWo = JSON.stringify({
      [usernameField]: this.username,
      [passwordField]: new RandomPassword(this, 'Password').value,
    });

    const association = declare(
      MskSingleScramSecretAssociation,
      this,
      'Association',
      { clusterArn: identity.arn, secretArn: secret.arn },
      { after: [version] },
    );
    const call = { type: 'SignIn', properties: { SecretArn: secret.arn } } as const;
    this.signedIn = invoke(this, 'SignIn', cluster, call, { after: [association], isLasting: true });
    this.secretArn = secret.arn;
    this.secretName = secret.name;
  }

  /** Lets the user read a topic. */
  public allowRead(topic: IKafkaTopic, options: ReadOptions = {}): void {
    checkTopicIsOn(this, this.cluster, topic);
    this.allow(topic, planRead(this, topic.topicName, options.groupId));
  }

  /** Lets the user write a topic. */
  public allowWrite(topic: IKafkaTopic, options: WriteOptions = {}): void {
    checkTopicIsOn(this, this.cluster, topic);
    this.allow(topic, planWrite(this, topic.topicName, options.transactionalIdPrefix));
  }

  /**
   * Returns what exists once the user can sign in and has these rights.
   * @internal
   */
  public _allow(rules: readonly AccessRule[]): TerraformResource[] {
    return [this.signedIn, ...allowByAcls(this, this.cluster, this.username, rules)];
  }

  private allow(topic: IKafkaTopic, access: PlainAccess): void {
    wiringOf(this, this.cluster).claims.plainAccess(this, access);
    this._allow(access.rules);
    noteStackAccess(this, {
      topic,
      rules: access.rules,
      principal: this.username,
      signIn: 'SCRAM-SHA-512',
      secret: this.secretName,
      ports: [MSK_PORTS.scram],
    });
  }
}
