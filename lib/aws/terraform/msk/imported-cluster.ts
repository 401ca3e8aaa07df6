import { Construct } from 'constructs';
import { refuse } from '../../../core/validation/errors';
import { checkGiven, checkInteger } from '../../../core/validation/values';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { ImportedBrokers } from '../../rules/msk/broker-options';
import { checkAddresses } from '../../rules/msk/ports';
import { checkId, checkVpc, VpcIds } from '../network/vpc';
import { AwsOptions, useProvider } from '../shared/declare';
import { keyOf } from '../shared/stores';
import { identityOf, MskClusterBase } from './cluster-base';
import { MskParts } from './cluster-internals';
import { createClusterProvider } from './cluster-provider';

/** A cluster that this app did not create. Give the brokers for each method that its clients here use. */
export interface MskClusterAttributes extends ImportedBrokers, AwsOptions {
  /**
   * A security group of the brokers, to which each client is admitted.
   *
   * @default - the cluster's owner admits the clients, and synthesis says so
   */
  readonly securityGroupId?: string;

  /**
   * Where the admin function runs. With it, the library manages topics, users and ACLs, for which it needs
   * `securityGroupId` and `bootstrapBrokersIam` too.
   *
   * @default - the cluster's owner manages them, and synthesis says which ACLs each client needs
   */
  readonly vpc?: VpcIds;

  /**
   * The symmetric customer key that encrypts the secrets of new users.
   *
   * @default - a new key, if the library manages users
   */
  readonly credentialsKeyArn?: string;

  /**
   * The brokers' `transaction.max.timeout.ms`.
   *
   * @default 900000
   */
  readonly maxTransactionTimeoutMs?: number;
}

export class ImportedMskCluster extends MskClusterBase {
  constructor(scope: Construct, id: string, attributes: MskClusterAttributes) {
    super(scope, id);
    useProvider(this, attributes);
    const identity = identityOf(this, attributes?.clusterArn);
    const { securityGroupId, maxTransactionTimeoutMs } = attributes;
    if (securityGroupId !== undefined) checkId(this, 'sg', securityGroupId);
    checkInteger(this, 'maxTransactionTimeoutMs', maxTransactionTimeoutMs, 1);
    const addresses = checkAddresses(this, attributes);
    const known = {
      identity,
      addresses,
      securityGroupId,
      brokers: { maxTransactionTimeoutMs },
      deletionProtection: true,
    };
    this._init({ ...known, ...this.management(identity, attributes) });
  }

  private management(identity: ClusterIdentity, attributes: MskClusterAttributes): Partial<MskParts> {
    const { vpc, bootstrapBrokersScram: scram } = attributes;
    if (!vpc) {
      if (attributes.credentialsKeyArn)
        refuse(this, 'credentialsKeyArn serves only to manage the cluster', 'Give its vpc too.');
      return {};
    }
    const why = 'The library manages topics and ACLs through it. To manage none, leave out vpc.';
    const securityGroupId = checkGiven(this, 'securityGroupId', attributes.securityGroupId, why);
    checkGiven(this, 'bootstrapBrokersIam', attributes.bootstrapBrokersIam, why);
    const credentialsKeyArn = scram && keyOf(this, 'credentialsKey', attributes.credentialsKeyArn, true);
    const hasAcls = (scram ?? attributes.bootstrapBrokersTls) !== undefined;
    const provider = createClusterProvider(this, {
      identity,
      vpc: checkVpc(this, vpc),
      securityGroupId,
      hasAcls,
      credentialsKeyArn,
    });
    return { credentialsKeyArn, provider };
  }
}
