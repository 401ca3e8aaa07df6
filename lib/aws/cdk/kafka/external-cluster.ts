import { Duration } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { KafkaPermissions } from '../../../core/access/permissions';
import { selectList, selectPrefix } from '../../../core/access/topic-selection';
import { baseInternals } from '../../../core/cluster/base-internals';
import { brokerPorts } from '../../../core/validation/addresses';
import { pathOf } from '../shared/construct-ids';
import { injected } from '../shared/property-injection';
import { ClusterInternals } from './cdk-internals';
import { grant } from './grant';
import { GrantOptions, IKafkaCluster, IKafkaTopic, KafkaAccess } from './interfaces';
import { importTopic, selectedTopics } from './topic-base';
import { Truststore } from './truststore';

/** Properties of a cluster outside MSK. */
export interface ExternalKafkaClusterProps {
  /** The bootstrap brokers of a TLS listener, as `host:port,host:port`. Each port in the list is opened for clients. */
  readonly bootstrapBrokers: string;

  /**
   * The brokers' port. Set it when `bootstrapBrokers` is known only at deployment.
   *
   * @default - read from `bootstrapBrokers`
   */
  readonly port?: number;

  /**
   * The brokers' security group, which gets an ingress rule for each client.
   *
   * @default - clients may connect to the brokers' port at any address
   */
  readonly securityGroup?: ec2.ISecurityGroup;

  /**
   * The certificates that clients use to verify the brokers.
   *
   * @default - the job's truststore if it has one, otherwise the JVM's default truststore
   */
  readonly truststore?: Truststore;

  /**
   * The brokers' `transaction.max.timeout.ms`.
   *
   * @default Duration.minutes(15)
   */
  readonly maxTransactionTimeout?: Duration;
}

/**
 * A Kafka cluster outside MSK. The cluster's owner manages its topics, users and ACLs; synthesis reports which ACLs
 * each client needs.
 */
export class ExternalKafkaCluster extends Construct implements IKafkaCluster {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.ExternalKafkaCluster';

  public readonly bootstrapBrokers: string;

  /** @internal */
  public readonly _internals: ClusterInternals;

  constructor(scope: Construct, id: string, props: ExternalKafkaClusterProps) {
    super(scope, id);
    props = injected(ExternalKafkaCluster, scope, id, props);
    this.bootstrapBrokers = props?.bootstrapBrokers;
    const [port, ...otherPorts] = brokerPorts(this, this.bootstrapBrokers, props?.port);
    const listener = { brokers: this.bootstrapBrokers, port, otherPorts };
    this._internals = {
      ...baseInternals(pathOf(this), { maxTransactionTimeoutMs: props.maxTransactionTimeout?.toMilliseconds() }),
      listeners: { scram: listener, plain: listener, oauth: listener, mutualTls: listener },
      securityGroup: props.securityGroup,
      isInVpc: !!props.securityGroup,
      truststore: props.truststore,
    };
  }

  public importTopic(topicName: string): IKafkaTopic {
    return importTopic(this, topicName);
  }

  public topicsWithPrefix(prefix: string): IKafkaTopic {
    return selectedTopics(this, selectPrefix(this, prefix));
  }

  public topicList(topics: IKafkaTopic[]): IKafkaTopic {
    return selectedTopics(this, selectList(this, topics));
  }

  public grant(grantee: iam.IGrantable, permissions: KafkaPermissions, options: GrantOptions = {}): KafkaAccess {
    return grant(this, grantee, permissions, options);
  }
}
