import { Resource } from 'aws-cdk-lib';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct, IDependable } from 'constructs';
import { AccessRule, readerRules, writerRules } from '../../../core/access-rule';
import { refuse, shown } from '../../../core/input';
import { checkGroupId, checkTransactionalIdPrefix } from '../../../core/kafka-names';
import { associateSecrets } from '../../rules/handler-statements';
import * as names from '../../rules/names';
import { checkScramUserCount } from '../../rules/user-limits';
import { providedResource } from '../shared/handler-function';
import { childOf, pathOf } from '../shared/identity';
import { checkKey } from '../shared/keys';
import { attachPolicy } from '../shared/policy';
import { Acls } from './acls';
import { IMskCluster, IMskTopic, MskUserOptions } from './interfaces';
import { ScramSecret } from './scram-secret';
import { checkIsTopic, ClusterWiring, wiringOf } from './wiring';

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

/** How a client reads a topic. */
export interface ReadOptions {
  /**
   * The consumer group. No other client of the cluster may use it.
   *
   * @default - none: the client assigns itself partitions, and commits no offsets
   */
  readonly groupId?: string;
}

/** How a client writes a topic. */
export interface WriteOptions {
  /**
   * What the ids of the client's transactions start with.
   *
   * @default - none: the client uses no transactions
   */
  readonly transactionalIdPrefix?: string;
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
  private readonly prefixes = new Set<string>();

  constructor(scope: Construct, id: string, props: MskUserProps) {
    super(scope, id);
    this.cluster = props.cluster;
    this.wiring = wiringOf(this, props.cluster);
    const { claims, provider, scramUsers } = this.wiring;
    this.username = names.username(this, pathOf(this), props.username);
    claims.principal(this, this.username);
    checkScramUserCount(this, scramUsers.add(this.username).size);

    const key = props.credentialsKey ?? this.wiring.credentialsKey;
    checkKey(this, 'credentialsKey', key);
    this.secret = new ScramSecret(this, 'Secret', props.cluster.clusterName, this.username, key);

    const association = providedResource(this, 'Association', provider, 'Custom::MskScramUser', {
      ClusterArn: props.cluster.clusterArn,
      SecretArn: this.secret.secretArn,
      KeyArn: key.keyArn,
    });
    if (key !== this.wiring.credentialsKey) {
      const statements = associateSecrets(this.stack.region, this.secret.secretArn, key.keyArn);
      association.node.addDependency(attachPolicy(this, 'AssociationPolicy', provider.role, statements));
    }
    this.association = association;
  }

  /** Lets the user read a topic. */
  public allowRead(topic: IMskTopic, options: ReadOptions = {}): void {
    const { groupId } = options;
    this.checkOwnTopic(topic);
    if (groupId !== undefined) checkGroupId(this, groupId);
    this.wiring.claims.flow(this, { topic: topic.topicName, groupId });
    this._allow(readerRules(topic.topicName, groupId));
  }

  /** Lets the user write a topic. */
  public allowWrite(topic: IMskTopic, options: WriteOptions = {}): void {
    const { transactionalIdPrefix } = options;
    this.checkOwnTopic(topic);
    // One transaction may span topics, so a user may name its prefix again.
    if (transactionalIdPrefix !== undefined && !this.prefixes.has(transactionalIdPrefix)) {
      checkTransactionalIdPrefix(this, transactionalIdPrefix);
      this.wiring.claims.flow(this, { topic: topic.topicName, transactionalIdPrefix });
      this.prefixes.add(transactionalIdPrefix);
    }
    this._allow(writerRules(topic.topicName, transactionalIdPrefix));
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

  private checkOwnTopic(topic: IMskTopic): void {
    checkIsTopic(this, topic);
    if (topic.cluster !== this.cluster) {
      const problem = `topic ${shown(topic.topicName)} is on ${topic.cluster.node.path}, and the user on ${this.cluster.node.path}`;
      refuse(this, problem, "Add a user to the topic's cluster.");
    }
  }
}
