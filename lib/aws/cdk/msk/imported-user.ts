import { Lazy, RemovalPolicy } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { addAccessMetadata } from '../../../core/access/access-metadata';
import { formatRule } from '../../../core/access/access-rule';
import { AccessPlan, planAccess, reading, writing } from '../../../core/access/client-access';
import { ReadOptions, WriteOptions } from '../../../core/access/client-options';
import { KafkaPermissions } from '../../../core/access/permissions';
import { checkPrincipalName } from '../../../core/validation/kafka-names';
import { lockOutProperty } from '../../rules/msk/openness';
import { checkHasAcls, describeImportedUser, quotaProperties } from '../../rules/msk/user-settings';
import { IKafkaTopic } from '../kafka/interfaces';
import { providedResource } from '../shared/handler-function';
import { injected } from '../shared/property-injection';
import { checkRemoval, guardRevocation } from '../shared/removal';
import { managedMskOf, MskInternals } from './cluster-details';
import { ImportedMskUserOptions, IMskCluster } from './interfaces';

/** Properties of a user that exists already. */
export interface ImportedMskUserProps extends ImportedMskUserOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: IMskCluster;

  /** The principal without `User:`: a SCRAM username, a certificate's subject, `ANONYMOUS`, or `*` for all users. */
  readonly username: string;
}

/**
 * The ACLs and quotas of a user that exists already. The library needs none of its credentials. An ACL that the brokers
 * have is adopted, and is revoked only if you take its permission out of the code.
 */
export class ImportedMskUser extends Construct {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.ImportedMskUser';

  /** The principal without `User:`. */
  public readonly username: string;

  private readonly cluster: IMskCluster;
  private readonly internals: MskInternals;
  private readonly rules = new Set<string>();

  constructor(scope: Construct, id: string, props: ImportedMskUserProps) {
    super(scope, id);
    props = injected(ImportedMskUser, scope, id, props);
    const internals = managedMskOf(this, props?.cluster, "a user's ACLs", 'Ask its owner for them');
    const { cluster, username, removalPolicy = RemovalPolicy.RETAIN } = props;
    const { msk, provider, listeners, usedNames } = internals;
    [this.cluster, this.internals, this.username] = [cluster, internals, username];
    checkPrincipalName(this, username);
    checkHasAcls(this, cluster, { ...msk, listeners });
    checkRemoval(this, removalPolicy);
    usedNames.addImportedPrincipal(this, username);

    const retains = removalPolicy !== RemovalPolicy.DESTROY;
    const ClusterArn = cluster.clusterArn;
    const acls = providedResource(this, 'Acls', provider, 'Custom::MskImportedAcls', {
      ClusterArn,
      Principal: `User:${username}`,
      Rules: Lazy.uncachedList({ produce: () => [...this.rules].sort() }),
      Retain: String(retains),
      ...lockOutProperty(cluster, msk),
    });
    guardRevocation(acls, 'a user that is removed keeps the ACLs that the library gave it');
    const quotas = quotaProperties(this, username, props.quotas, retains);
    if (quotas) providedResource(this, 'Quotas', provider, 'Custom::MskQuotas', { ClusterArn, ...quotas });
  }

  /** Lets the user read a topic. */
  public allowRead(topic: IKafkaTopic, options: ReadOptions = {}): void {
    this.add(reading(topic, options));
  }

  /** Lets the user write a topic. */
  public allowWrite(topic: IKafkaTopic, options: WriteOptions = {}): void {
    this.add(writing(topic, options));
  }

  /** Gives the user any other permissions. */
  public allow(...permissions: KafkaPermissions[]): void {
    permissions.forEach((each) => this.add(each));
  }

  private add(plan: AccessPlan): void {
    const access = planAccess(this, this.cluster, this.internals.usedNames, plan);
    for (const rule of access.rules) this.rules.add(formatRule(rule));
    addAccessMetadata(this, this.cluster, describeImportedUser(this.username), access);
  }
}
