import { Construct } from 'constructs';
import { pathOf } from '../../../cdktf-shared/construct-ids';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { baseInternals } from '../../../core/cluster/base-internals';
import { isDeferred } from '../../../core/tokens/deferred';
import { brokerPorts } from '../../../core/validation/addresses';
import { refuse } from '../../../core/validation/errors';
import { checkInteger } from '../../../core/validation/values';
import { checkId } from '../network/vpc';
import { KafkaClusterBase } from './cluster-base';
import { ClusterInternals } from './terraform-internals';
import { Truststore } from './truststore';

/** Properties of a cluster outside MSK. */
export interface ExternalKafkaClusterProps {
  /** The bootstrap brokers of a TLS listener, as `host:port,host:port`. Each port in the list is opened for clients. */
  readonly bootstrapBrokers: string;

  /**
   * The brokers' port. Set it when `bootstrapBrokers` is a token that only Terraform can resolve.
   *
   * @default - read from `bootstrapBrokers`
   */
  readonly port?: number;

  /**
   * The id of the brokers' security group, which gets an ingress rule for each client.
   *
   * @default - clients may connect to the brokers' port at any address
   */
  readonly securityGroupId?: string;

  /**
   * The certificates that clients use to verify the brokers.
   *
   * @default - the job's truststore if it has one, otherwise the JVM's default truststore
   */
  readonly truststore?: Truststore;

  /**
   * The brokers' `transaction.max.timeout.ms`, in milliseconds.
   *
   * @default 900000
   */
  readonly maxTransactionTimeoutMs?: number;
}

/**
 * A Kafka cluster outside MSK. The cluster's owner manages its topics, users and ACLs; synthesis reports which ACLs
 * each client needs.
 */
export class ExternalKafkaCluster extends KafkaClusterBase implements IKafkaCluster {
  public readonly bootstrapBrokers: string;

  /** @internal */
  public readonly _awsInternals: ClusterInternals;

  constructor(scope: Construct, id: string, props: ExternalKafkaClusterProps) {
    super(scope, id);
    const [port, ...otherPorts] = brokerPorts(this, props?.bootstrapBrokers, props?.port);
    const { bootstrapBrokers: brokers, securityGroupId, truststore, maxTransactionTimeoutMs } = props;
    if (props.port !== undefined && isDeferred(props.port)) {
      refuse(this, "port is known only at deployment, but is part of its rules' addresses", 'Give a plain number.');
    }
    if (securityGroupId !== undefined) checkId(this, 'sg', securityGroupId);
    checkInteger(this, 'maxTransactionTimeoutMs', maxTransactionTimeoutMs, 1);
    const listener = { brokers, port, otherPorts };
    this.bootstrapBrokers = brokers;
    this._awsInternals = {
      ...baseInternals(pathOf(this), { maxTransactionTimeoutMs }),
      isImported: true,
      listeners: { scram: listener, plain: listener, oauth: listener, mutualTls: listener },
      securityGroupId,
      isInVpc: !!securityGroupId,
      truststore,
    };
  }
}
