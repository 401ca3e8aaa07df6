import { Duration } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import { Construct } from 'constructs';
import { brokerPorts } from '../../../core/addresses';
import { checkGiven, refuse } from '../../../core/input';
import { ClusterIdentity } from '../../rules/kafka-statements';
import { MSK_PORTS, MskMethod } from '../../rules/ports';
import { MskWiring } from '../kafka/wiring';
import { checkKey, checkSameEnvironment, createKey } from '../shared/keys';
import { identityOf, MskClusterBase } from './cluster-base';
import { createClusterProvider } from './cluster-provider';

/** A cluster that this library did not create. Give the brokers for each way to sign in that its clients here use. */
export interface MskClusterAttributes {
  /** The cluster's ARN. */
  readonly clusterArn: string;

  /**
   * The brokers for SCRAM, on port 9096.
   *
   * @default - no client uses SCRAM
   */
  readonly bootstrapBrokersScram?: string;

  /**
   * The brokers for IAM, on port 9098.
   *
   * @default - no client uses IAM
   */
  readonly bootstrapBrokersIam?: string;

  /**
   * The brokers for mTLS, on port 9094.
   *
   * @default - no client uses mTLS
   */
  readonly bootstrapBrokersTls?: string;

  /**
   * A security group of the brokers, to which each client is admitted.
   *
   * @default - the cluster's owner admits the clients, and synthesis says so
   */
  readonly securityGroup?: ec2.ISecurityGroup;

  /**
   * The brokers' VPC. With it, the library manages topics, users and ACLs, for which it needs `securityGroup` and
   * `bootstrapBrokersIam` too.
   *
   * @default - the cluster's owner manages them, and synthesis says which ACLs each client needs
   */
  readonly vpc?: ec2.IVpc;

  /**
   * Where the admin function runs.
   *
   * @default - the VPC's private subnets, or else its isolated ones
   */
  readonly vpcSubnets?: ec2.SubnetSelection;

  /**
   * The symmetric customer key that encrypts the secrets of new users.
   *
   * @default - a new key, if the library manages users
   */
  readonly credentialsKey?: kms.IKey;

  /**
   * The brokers' `transaction.max.timeout.ms`.
   *
   * @default Duration.minutes(15)
   */
  readonly maxTransactionTimeout?: Duration;
}

export class ImportedMskCluster extends MskClusterBase {
  constructor(scope: Construct, id: string, attributes: MskClusterAttributes) {
    super(scope, id);
    const identity = identityOf(this, attributes?.clusterArn);
    const addresses = {
      scram: attributes.bootstrapBrokersScram,
      iam: attributes.bootstrapBrokersIam,
      mutualTls: attributes.bootstrapBrokersTls,
    };
    this.checkAddresses(addresses);
    this._wire({
      identity,
      addresses,
      brokers: { maxTransactionTimeoutMs: attributes.maxTransactionTimeout?.toMilliseconds() },
      securityGroups: attributes.securityGroup ? [attributes.securityGroup] : [],
      ...this.management(identity, attributes),
    });
  }

  private checkAddresses(addresses: Record<MskMethod, string | undefined>): void {
    const given = Object.entries(addresses).filter(([, brokers]) => brokers !== undefined) as [MskMethod, string][];
    if (given.length === 0) {
      refuse(this, 'no brokers are given', 'Give bootstrapBrokersScram, bootstrapBrokersIam or bootstrapBrokersTls.');
    }
    for (const [method, brokers] of given) {
      const wrong = brokerPorts(this, brokers, MSK_PORTS[method]).find((port) => port !== MSK_PORTS[method]);
      if (wrong) {
        const problem = `the brokers for ${method} have port ${wrong}, and MSK serves it inside a VPC on ${MSK_PORTS[method]}`;
        refuse(this, problem, 'Check that they are not those of another method.');
      }
    }
  }

  private management(identity: ClusterIdentity, attributes: MskClusterAttributes): Partial<MskWiring> {
    const { vpc, vpcSubnets, bootstrapBrokersScram } = attributes;
    if (!vpc) {
      if (attributes.credentialsKey ?? vpcSubnets) {
        refuse(this, 'credentialsKey and vpcSubnets serve only to manage the cluster', 'Give its vpc too.');
      }
      return {};
    }
    const why = 'The library manages topics and ACLs through it. To manage none, leave out vpc.';
    const securityGroup = checkGiven(this, 'securityGroup', attributes.securityGroup, why);
    checkGiven(this, 'bootstrapBrokersIam', attributes.bootstrapBrokersIam, why);
    checkSameEnvironment(this, 'the cluster', identity.place);
    if (attributes.credentialsKey) checkKey(this, 'credentialsKey', attributes.credentialsKey);

    const credentialsKey = bootstrapBrokersScram && (attributes.credentialsKey ?? createKey(this, 'credentialsKey'));
    const parts = {
      identity,
      vpc,
      subnets: vpc.selectSubnets(vpcSubnets).subnets,
      securityGroup,
      hasAcls: (bootstrapBrokersScram ?? attributes.bootstrapBrokersTls) !== undefined,
      credentialsKey: credentialsKey || undefined,
    };
    return { credentialsKey: parts.credentialsKey, provider: createClusterProvider(this, parts) };
  }
}
