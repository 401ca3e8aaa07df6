import { Construct } from 'constructs';
import { CdktfClusterBase } from '../../cdktf-shared/cluster-base';
import { pathOf } from '../../cdktf-shared/construct-ids';
import { IKafkaCluster } from '../../cdktf-shared/kafka-interfaces';
import { baseInternals } from '../../core/cluster/base-internals';
import { brokerPorts } from '../../core/validation/addresses';
import { checkInteger } from '../../core/validation/values';
import { checkSecretKey, SecretKey } from '../shared/secret-key';
import { ClusterInternals } from './kubernetes-internals';

/** Properties of a cluster outside Strimzi. */
export interface ExternalKafkaClusterProps {
  /** The bootstrap brokers, as `host:port,host:port`. */
  readonly bootstrapBrokers: string;

  /**
   * The certificates that jobs use to verify the brokers: PEM, or JKS if the entry's key ends in `.jks`.
   *
   * @default - the JVM's default truststore
   */
  readonly trustedCertificates?: SecretKey;

  /**
   * The brokers' `transaction.max.timeout.ms`, in milliseconds.
   *
   * @default 900000
   */
  readonly maxTransactionTimeoutMs?: number;
}

/**
 * A Kafka cluster outside Strimzi. The cluster's owner manages its topics, users and ACLs; synthesis reports which ACLs
 * each job needs.
 */
export class ExternalKafkaCluster extends CdktfClusterBase implements IKafkaCluster {
  public readonly bootstrapBrokers: string;

  /** @internal */
  public readonly _podInternals: ClusterInternals;

  constructor(scope: Construct, id: string, props: ExternalKafkaClusterProps) {
    super(scope, id);
    this.bootstrapBrokers = props?.bootstrapBrokers;
    // No port is opened here, so one that is deferred need not be known.
    brokerPorts(this, this.bootstrapBrokers, 1);
    const { trustedCertificates, maxTransactionTimeoutMs } = props;
    checkInteger(this, 'maxTransactionTimeoutMs', maxTransactionTimeoutMs, 1);
    const any = { brokers: this.bootstrapBrokers };
    this._podInternals = {
      ...baseInternals(pathOf(this), { maxTransactionTimeoutMs }),
      listeners: { scram: any, plain: any, oauth: any, custom: any, mutualTls: any, tls: any, plaintext: any },
      truststore: trustedCertificates && checkSecretKey(this, 'trustedCertificates', trustedCertificates),
    };
  }
}
