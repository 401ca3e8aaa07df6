import { Resource } from 'aws-cdk-lib';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct, IDependable } from 'constructs';
import { noteAccess } from '../../../core/access-note';
import { AccessRule } from '../../../core/access-rule';
import { PlainAccess, planRead, planWrite } from '../../../core/plain-access';
import { ReadOptions, WriteOptions } from '../../../core/topic-access';
import { checkTopicIsOn, childOf } from '../../../core/tree';
import { associateSecrets } from '../../rules/handler-statements';
import * as names from '../../rules/names';
import { MSK_PORTS } from '../../rules/ports';
import { checkScramUserCount } from '../../rules/user-limits';
import { IKafkaTopic } from '../kafka/interfaces';
import { ClusterWiring, listenerOf, providerOf, wiringOf } from '../kafka/wiring';
import { providedResource } from '../shared/handler-function';
import { pathOf } from '../shared/identity';
import { checkKey } from '../shared/keys';
import { attachPolicy } from '../shared/policy';
import { Acls } from './acls';
import { IMskCluster, MskUserOptions } from './interfaces';
import { ScramSecret } from './scram-secret';

/** Properties of a SCRAM user. */
export interface MskUserProps extends MskUserOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: IMskCluster;

  /**
   * The name to sign in with.
   *
   * @default - derived from the stack's name and the construct's path
   */
  readonly username?: string;
}

/** A SCRAM user with a generated password. It may do nothing until it is allowed to. */
export class MskUser extends Resource {
  /** The name to sign in with. */
  public readonly username: string;

  /** JSON with the fields `username` and `password`. `secret.grantRead()` covers its key too. */
  public readonly secret: secretsmanager.ISecret;

  private readonly cluster: IMskCluster;
  private readonly wiring: ClusterWiring;
  private readonly association: Construct;

  constructor(scope: Construct, id: string, props: MskUserProps) {
    super(scope, id);
    this.cluster = props.cluster;
    this.wiring = wiringOf(this, props.cluster);
    const { claims, msk, scramUsers } = this.wiring;
    listenerOf(this, props.cluster, 'scram');
    const provider = providerOf(this, props.cluster, 'a user', 'Use a secret that exists');
    this.username = names.username(this, pathOf(this), props.username);
    claims.principal(this, this.username);
    checkScramUserCount(this, scramUsers.add(this.username).size);

    const key = props.credentialsKey ?? msk!.credentialsKey!;
    checkKey(this, 'credentialsKey', key);
    this.secret = new ScramSecret(this, 'Secret', props.cluster.clusterName, this.username, key);

    const association = providedResource(this, 'Association', provider, 'Custom::MskScramUser', {
      ClusterArn: props.cluster.clusterArn,
      SecretArn: this.secret.secretArn,
      KeyArn: key.keyArn,
    });
    if (key !== msk!.credentialsKey) {
      const statements = associateSecrets(this.stack.region, this.secret.secretArn, key.keyArn);
      association.node.addDependency(attachPolicy(this, 'AssociationPolicy', provider.role, statements));
    }
    this.association = association;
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
  public _allow(rules: readonly AccessRule[]): IDependable[] {
    const { cluster, username } = this;
    const acls = childOf(
      this,
      'Acls',
      (id) => new Acls(this, id, { cluster, principal: `User:${username}`, name: username }),
    );
    acls.add(rules);
    // Else a second user of this name would replace the first one's password before its stack failed.
    this.association.node.addDependency(acls.lock);
    return [this.association, acls.granted];
  }

  private allow(topic: IKafkaTopic, access: PlainAccess): void {
    this.wiring.claims.plainAccess(this, access);
    this._allow(access.rules);
    noteAccess(this, {
      topic,
      rules: access.rules,
      principal: this.username,
      signIn: 'SCRAM-SHA-512',
      secret: this.secret.secretName,
      ports: [MSK_PORTS.scram],
    });
  }
}
