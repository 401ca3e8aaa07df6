import { CfnDeletionPolicy, CfnResource, RemovalPolicy, Resource } from 'aws-cdk-lib';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct, IDependable } from 'constructs';
import { addAccessMetadata } from '../../../core/access/access-metadata';
import { AccessRule } from '../../../core/access/access-rule';
import { AccessPlan, planAccess, reading, writing } from '../../../core/access/client-access';
import { ReadOptions, WriteOptions } from '../../../core/access/client-options';
import { KafkaPermissions } from '../../../core/access/permissions';
import { childOf } from '../../../core/naming/child-constructs';
import { useCredentialsKey } from '../../rules/iam/handler-statements';
import { lockOutProperty } from '../../rules/msk/openness';
import { quotaProperties } from '../../rules/msk/user-settings';
import * as names from '../../rules/msk/physical-names';
import { describeUser } from '../../rules/msk/user-description';
import { checkScramUserCount } from '../../rules/msk/user-limits';
import { listenerOf } from '../kafka/cdk-internals';
import { IKafkaTopic } from '../kafka/interfaces';
import { pathOf } from '../shared/construct-ids';
import { providedResource, Provider } from '../shared/handler-function';
import { checkKey } from '../shared/keys';
import { attachPolicy } from '../shared/policy';
import { injected } from '../shared/property-injection';
import { afterRemovalPolicies, checkRemoval, guardRevocation } from '../shared/removal';
import { Acls } from './acls';
import { managedMskOf, MskInternals } from './cluster-details';
import { outlastingUsers } from './cluster-provider';
import { claimPrincipal, ManagedCluster } from './handover';
import { IMskCluster, MskUserOptions } from './interfaces';
import { ScramSecret } from './scram-secret';

/** Properties of a SCRAM user. */
export interface MskUserProps extends MskUserOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: IMskCluster;

  /**
   * The SCRAM username.
   *
   * @default - derived from the stack's name and the construct's path
   */
  readonly username?: string;
}

/** A SCRAM user with a generated password. The user has no permissions until you allow them. */
export class MskUser extends Resource {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.MskUser';

  /** The username to authenticate with. */
  public readonly username: string;

  /**
   * The user's secret: JSON with the fields `username` and `password`. `secret.grantRead()` also grants use of the
   * secret's KMS key.
   */
  public readonly secret: secretsmanager.ISecret;

  private readonly cluster: IMskCluster;
  private readonly internals: MskInternals & { readonly provider: Provider };
  private readonly association: Construct;
  private readonly managed: ManagedCluster;
  private readonly nameEnding: string;
  private retention?: CfnDeletionPolicy;

  constructor(scope: Construct, id: string, props: MskUserProps) {
    super(scope, id);
    props = injected(MskUser, scope, id, props);
    this.cluster = props.cluster;
    listenerOf(this, props.cluster, 'scram');
    this.internals = managedMskOf(this, props.cluster, 'a user', 'Use a secret that exists');
    const { usedNames, msk, scramUsers, provider } = this.internals;
    this.username = names.username(this, pathOf(this), props.username);
    usedNames.addPrincipal(this, this.username);
    checkScramUserCount(this, scramUsers.add(this.username).size);

    const key = props.credentialsKey ?? msk.credentialsKey!;
    checkKey(this, 'credentialsKey', key);
    const { username } = this;
    this.managed = { identity: msk.identity, provider };
    const nameEnding = (this.nameEnding = claimPrincipal(this, this.managed, `User:${username}`, username));
    this.secret = new ScramSecret(this, 'Secret', {
      clusterName: props.cluster.clusterName,
      username,
      key,
      nameEnding,
    });

    const association = providedResource(this, 'Association', provider, 'Custom::MskScramUser', {
      ClusterArn: props.cluster.clusterArn,
      SecretArn: this.secret.secretArn,
      KeyArn: key.keyArn,
    });
    association.node.addDependency(outlastingUsers(props.cluster));
    if (key !== msk.credentialsKey) {
      const statements = useCredentialsKey(this.stack.region, this.secret.secretArn, key.keyArn);
      association.node.addDependency(attachPolicy(this, 'AssociationPolicy', provider.role, statements));
    }
    this.association = association;
    guardRevocation(association, 'a user that is removed or rotated can still authenticate', () => this.retention);

    const quotas = quotaProperties(this, username, props.quotas, true);
    if (quotas) {
      const properties = { ClusterArn: props.cluster.clusterArn, ...quotas };
      const resource = providedResource(this, 'Quotas', provider, 'Custom::MskQuotas', properties);
      afterRemovalPolicies(resource, (options) => void (options.deletionPolicy = this.retention));
      association.node.addDependency(resource);
    }
  }

  /** Lets the user read a topic. */
  public allowRead(topic: IKafkaTopic, options: ReadOptions = {}): void {
    this.add(reading(topic, options));
  }

  /** Lets the user write a topic. */
  public allowWrite(topic: IKafkaTopic, options: WriteOptions = {}): void {
    this.add(writing(topic, options));
  }

  /** Gives the user any other permissions, such as all that a Kafka Streams application needs. */
  public allow(...permissions: KafkaPermissions[]): void {
    permissions.forEach((each) => this.add(each));
  }

  /** Sets the user's removal policy. A retained user keeps its secret and its ACLs, and can still authenticate. */
  public override applyRemovalPolicy(policy: RemovalPolicy): void {
    checkRemoval(this, policy);
    this.secret.applyRemovalPolicy(policy);
    this.retention = (this.secret.node.defaultChild as CfnResource).cfnOptions.deletionPolicy;
  }

  /**
   * Returns what exists once the user can authenticate and has these rules.
   * @internal
   */
  public _allow(rules: readonly AccessRule[]): IDependable[] {
    const { managed: cluster, username: name, nameEnding } = this;
    const props = { cluster, principal: `User:${name}`, name, nameEnding, retention: () => this.retention };
    const lockOut = lockOutProperty(this.cluster, this.internals.msk);
    const acls = childOf(this, 'Acls', (id) => new Acls(this, id, { ...props, lockOut }));
    acls.add(rules);
    // Else a second user of this name would replace the first one's password before its stack failed.
    this.association.node.addDependency(acls.lock);
    return [this.association, acls.granted];
  }

  private add(plan: AccessPlan): void {
    const access = planAccess(this, this.cluster, this.internals.usedNames, plan);
    this._allow(access.rules);
    addAccessMetadata(this, this.cluster, describeUser(this.username, this.secret.secretName), access);
  }
}
