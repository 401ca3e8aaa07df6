import { RemovalPolicy, Resource, SizeRoundingBehavior } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { Claims } from '../../../core/claims';
import { checkGiven, checkLiteralName, refuse, shown } from '../../../core/input';
import { KAFKA_NAME } from '../../../core/kafka-names';
import { propertiesFile } from '../../../core/properties-file';
import { stableName } from '../../../core/stable-name';
import { checkSecurityGroupCount } from '../../rules/application-settings';
import { brokerSettings } from '../../rules/broker-settings';
import {
  checkBrokerCount,
  checkClusterShape,
  checkZones,
  CLUSTER_DEFAULTS,
  MAX_ZONES,
} from '../../rules/cluster-shape';
import * as names from '../../rules/names';
import { MSK_PORTS } from '../../rules/ports';
import { ServiceEndpoint } from '../network/service-endpoint';
import { VpcEndpoints } from '../network/vpc-endpoints';
import { providedResource } from '../shared/handler-function';
import { pathOf } from '../shared/identity';
import { checkKey, createKey } from '../shared/keys';
import { checkRemoval, DEFAULT_REMOVAL } from '../shared/removal';
import { MskClusterProps } from './cluster-props';
import { createClusterProvider } from './cluster-provider';
import { IMskCluster, MskTopicOptions, MskUserOptions } from './interfaces';
import { MskTopic } from './topic';
import { MskUser } from './user';
import { ClusterWiring } from './wiring';

/** A provisioned MSK cluster for SCRAM clients over TLS, which denies whatever no ACL allows. */
export class MskCluster extends Resource implements IMskCluster {
  public readonly clusterArn: string;
  public readonly clusterName: string;
  public readonly bootstrapBrokers: string;
  public readonly connections: ec2.Connections;

  /** The key that encrypts the brokers' storage. */
  public readonly encryptionKey: kms.IKey;

  /** The key that encrypts users' secrets, unless a user has its own. */
  public readonly credentialsKey: kms.IKey;

  /** Where the brokers log. */
  public readonly logGroup: logs.ILogGroup;

  /** @internal */
  public readonly _wiring: ClusterWiring;

  /** What a retained cluster still needs. */
  private readonly companions: Pick<Resource, 'applyRemovalPolicy'>[] = [];

  constructor(scope: Construct, id: string, props: MskClusterProps) {
    super(scope, id);
    const vpc = checkGiven(this, 'vpc', props?.vpc, 'Pass the VPC of the brokers.');
    const shape = {
      kafkaVersion: props.kafkaVersion,
      brokerSize: props.brokerSize ?? CLUSTER_DEFAULTS.brokerSize,
      volumeGiB: props.volumeSize?.toGibibytes({ rounding: SizeRoundingBehavior.NONE }) ?? CLUSTER_DEFAULTS.volumeGiB,
    };
    checkClusterShape(this, shape);
    const { subnets, zones, brokerCount } = this.placeBrokers(props);
    const { settings, facts } = brokerSettings(this, { zones, brokerCount }, props.brokerSettings);

    this.clusterName = names.clusterName(this, pathOf(this), props.clusterName);
    this.encryptionKey = this.key('encryptionKey', 'EncryptionKey', props, 'Encrypts the storage of an MSK cluster');
    this.credentialsKey = this.key('credentialsKey', 'CredentialsKey', props, 'Encrypts the secrets of MSK users');
    this.logGroup =
      props.logGroup ?? this.own(new logs.LogGroup(this, 'Logs', { retention: logs.RetentionDays.THREE_MONTHS }));
    const securityGroups = props.securityGroups ?? [
      this.own(new ec2.SecurityGroup(this, 'SecurityGroup', { vpc, description: 'MSK brokers' })),
    ];
    checkSecurityGroupCount(this, securityGroups.length);
    this.connections = new ec2.Connections({ securityGroups, defaultPort: ec2.Port.tcp(MSK_PORTS.scram) });

    // With no list of versions, since a change to that list would replace the configuration at each upgrade.
    const configuration = this.own(
      new msk.CfnConfiguration(this, 'Configuration', {
        name: this.clusterName,
        serverProperties: propertiesFile(settings),
      }),
    );
    this.clusterArn = new msk.CfnCluster(this, 'Resource', {
      clusterName: this.clusterName,
      kafkaVersion: shape.kafkaVersion.version,
      numberOfBrokerNodes: brokerCount,
      brokerNodeGroupInfo: {
        instanceType: shape.brokerSize.instanceType,
        clientSubnets: subnets.map((subnet) => subnet.subnetId),
        securityGroups: securityGroups.map((group) => group.securityGroupId),
        storageInfo: { ebsStorageInfo: { volumeSize: shape.volumeGiB } },
      },
      // IAM is for the admin function: it ignores ACLs, so it can write the first one on a cluster that denies all.
      clientAuthentication: {
        sasl: { scram: { enabled: true }, iam: { enabled: true } },
        unauthenticated: { enabled: false },
      },
      encryptionInfo: {
        encryptionAtRest: { dataVolumeKmsKeyId: this.encryptionKey.keyArn },
        encryptionInTransit: { clientBroker: 'TLS', inCluster: true },
      },
      configurationInfo: { arn: configuration.attrArn, revision: configuration.attrLatestRevisionRevision },
      loggingInfo: { brokerLogs: { cloudWatchLogs: { enabled: true, logGroup: this.logGroup.logGroupName } } },
    }).attrArn;
    this.applyRemovalPolicy(props.removalPolicy ?? DEFAULT_REMOVAL);

    const { clusterArn, clusterName, credentialsKey } = this;
    const [securityGroup] = securityGroups;
    const provider = createClusterProvider(this, {
      clusterArn,
      clusterName,
      vpc,
      subnets,
      securityGroup,
      credentialsKey,
    });
    this.bootstrapBrokers = providedResource(this, 'Brokers', provider, 'Custom::MskBootstrapBrokers', {
      ClusterArn: clusterArn,
      Methods: ['Scram'],
      BrokerCount: brokerCount,
    }).getAttString('Scram');

    VpcEndpoints.declare(this, vpc, {
      ...props.vpcEndpoints,
      secretsManager: props.vpcEndpoints?.secretsManager ?? ServiceEndpoint.CREATE,
    });
    const wiringId = stableName(pathOf(this), 40);
    this._wiring = {
      id: wiringId,
      brokers: facts,
      claims: new Claims(),
      provider,
      credentialsKey,
      scramUsers: new Set(),
    };
  }

  public addTopic(topicName: string, options: MskTopicOptions = {}): MskTopic {
    return new MskTopic(this, this.childId('Topic', topicName), { ...options, cluster: this, topicName });
  }

  public addUser(username: string, options: MskUserOptions = {}): MskUser {
    return new MskUser(this, this.childId('User', username), { ...options, cluster: this, username });
  }

  /** Sets what becomes of the cluster when it leaves the stack, and of what was made for it. */
  public override applyRemovalPolicy(policy: RemovalPolicy): void {
    checkRemoval(this, policy);
    super.applyRemovalPolicy(policy);
    for (const companion of this.companions) companion.applyRemovalPolicy(policy);
  }

  private childId(kind: 'Topic' | 'User', name: string): string {
    checkLiteralName(this, `${kind.toLowerCase()} name`, name, KAFKA_NAME);
    const id = `${kind}-${name}`;
    if (this.node.tryFindChild(id)) {
      refuse(this, `${kind.toLowerCase()} ${shown(name)} is already declared`, 'Share what the first call returned.');
    }
    return id;
  }

  private placeBrokers(props: MskClusterProps): { subnets: ec2.ISubnet[]; zones: number; brokerCount: number } {
    const selected = props.vpc.selectSubnets(props.vpcSubnets ?? { onePerAz: true });
    const subnets = props.vpcSubnets ? selected.subnets : selected.subnets.slice(0, MAX_ZONES);
    // Until a VPC has been looked up, its subnets are stand-ins that say nothing.
    if (selected.isPendingLookup) return { subnets, zones: 1, brokerCount: props.brokerCount ?? MAX_ZONES };

    checkZones(this, subnets.map(zoneOf));
    const brokerCount = props.brokerCount ?? subnets.length;
    checkBrokerCount(this, brokerCount, subnets.length);
    return { subnets, zones: subnets.length, brokerCount };
  }

  private key(prop: 'encryptionKey' | 'credentialsKey', id: string, props: MskClusterProps, use: string): kms.IKey {
    const key = props[prop];
    if (key) checkKey(this, prop, key);
    return key ?? this.own(createKey(this, id, use));
  }

  private own<T extends Pick<Resource, 'applyRemovalPolicy'>>(companion: T): T {
    this.companions.push(companion);
    return companion;
  }
}

function zoneOf(subnet: ec2.ISubnet): string {
  try {
    return subnet.availabilityZone;
  } catch {
    // Imported by its id alone: take it to be in a zone of its own.
    return subnet.subnetId;
  }
}
