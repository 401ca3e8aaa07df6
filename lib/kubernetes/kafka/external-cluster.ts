import { Construct } from 'constructs';
import { brokerPorts } from '../../core/addresses';
import { Claims } from '../../core/claims';
import { checkInteger } from '../../core/input';
import { stableName } from '../../core/stable-name';
import { IKafkaCluster, IKafkaTopic, importTopic } from '../../terraform/kafka';
import { pathOf } from '../../terraform/placement';
import { checkSecretKey, SecretKey } from '../shared/secret-key';
import { PodWiring } from './wiring';

/** Properties of a cluster outside Strimzi. */
export interface ExternalKafkaClusterProps {
  /** The brokers, as `host:port,host:port`. */
  readonly bootstrapBrokers: string;

  /**
   * The certificates by which jobs trust the brokers: PEM, or JKS if its key ends in `.jks`.
   *
   * @default - the JVM's own
   */
  readonly trustedCertificates?: SecretKey;

  /**
   * The brokers' `transaction.max.timeout.ms`.
   *
   * @default 900000
   */
  readonly maxTransactionTimeoutMs?: number;
}

/** Kafka outside Strimzi. Its owner manages its topics, users and ACLs; synthesis says which ACLs each job needs. */
export class ExternalKafkaCluster extends Construct implements IKafkaCluster {
  public readonly bootstrapBrokers: string;

  /** @internal */
  public readonly _podWiring: PodWiring;

  constructor(scope: Construct, id: string, props: ExternalKafkaClusterProps) {
    super(scope, id);
    this.bootstrapBrokers = props?.bootstrapBrokers;
    // No port is opened here, so one that is deferred need not be known.
    brokerPorts(this, this.bootstrapBrokers, 1);
    const { trustedCertificates, maxTransactionTimeoutMs } = props;
    checkInteger(this, 'maxTransactionTimeoutMs', maxTransactionTimeoutMs, 1);
    const any = { brokers: this.bootstrapBrokers };
    this._podWiring = {
      id: stableName(pathOf(this), 40),
      claims: new Claims(),
      brokers: { maxTransactionTimeoutMs },
      listeners: { scram: any, plain: any, oauth: any, custom: any, mutualTls: any, tls: any, plaintext: any },
      truststore: trustedCertificates && checkSecretKey(this, 'trustedCertificates', trustedCertificates),
    };
  }

  public importTopic(topicName: string): IKafkaTopic {
    return importTopic(this, topicName);
  }
}
