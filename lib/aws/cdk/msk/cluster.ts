import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { BrokerFacts } from '../../../core/cluster/topic';
import { refuse } from '../../../core/validation/errors';
import { checkGiven, checkOneOf } from '../../../core/validation/values';
import { propertiesFile } from '../../../core/writers/properties-writer';
import { ImportedBrokers, MskConfigurationRevision, MskNetwork } from '../../rules/msk/broker-options';
import { brokerSettings, Layout, MskMetricsLevel } from '../../rules/msk/broker-settings';
import { mayAllowEveryone, warnOfMskDefaults } from '../../rules/msk/openness';
import {
  checkBrokerCount,
  checkClusterShape,
  CLUSTER_DEFAULTS,
  kindOf,
  MAX_ZONES,
} from '../../rules/msk/cluster-shape';
import { connectivityOf, OutsideBrokers } from '../../rules/msk/connectivity';
import * as names from '../../rules/msk/physical-names';
import { enabledMethods, MskMethod } from '../../rules/msk/ports';
import { PublishedClusterOptions } from '../../rules/msk/published';
import { ReplicaCount } from '../../rules/msk/replica-count';
import { GROUP_DESCRIPTIONS, LOG_RETENTION_DAYS } from '../../rules/resources/common-settings';
import { pathOf } from '../shared/construct-ids';
import { checkKey, createKey } from '../shared/keys';
import { during } from '../shared/phases';
import { injected } from '../shared/property-injection';
import { ALPHA_GROUP_DESCRIPTION, withAlphaDefaults } from './alpha-defaults';
import { admitLogs, loggingInfo } from './broker-logs';
import { identityOf } from './cluster-base';
import { BrokerLogs, MskClusterProps } from './cluster-props';
import { checkPublicSubnets } from './connectivity';
import { ImportedMskCluster, MskClusterAttributes } from './imported-cluster';
import { IMskCluster, IPublishedMskCluster } from './interfaces';
import { LookedUpMskCluster, MskClusterLookupOptions } from './looked-up-cluster';
import { OwnedMskCluster } from './owned-cluster';
import { PublishedMskCluster } from './published-cluster';
import { scaleStorage, storageInfo, storageOf } from './storage';

/** A provisioned MSK cluster. Clients authenticate over TLS, and any access that no ACL or IAM policy allows is denied. */
export class MskCluster extends OwnedMskCluster {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.MskCluster';

  /** Imports a cluster that another app has published with `publish()`. The SSM parameter is read at each deployment. */
  public static fromParameter(
    scope: Construct,
    id: string,
    parameterName: string,
    options: PublishedClusterOptions = {},
  ): IPublishedMskCluster {
    return new PublishedMskCluster(scope, id, parameterName, options);
  }

  /**
   * Imports a provisioned or Serverless cluster in this account and region by its ARN. The deployment looks up the
   * bootstrap brokers.
   */
  public static fromClusterArn(
    scope: Construct,
    id: string,
    clusterArn: string,
    options: MskClusterLookupOptions = {},
  ): IMskCluster {
    return new LookedUpMskCluster(scope, id, clusterArn, options);
  }

  /** Imports a provisioned or Serverless cluster that this library did not create. */
  public static fromClusterAttributes(scope: Construct, id: string, attributes: MskClusterAttributes): IMskCluster {
    return new ImportedMskCluster(scope, id, attributes);
  }

  /** The KMS key that encrypts the brokers' storage. Undefined if the cluster uses AWS's own key. */
  public readonly encryptionKey?: kms.IKey;

  /** The KMS key that encrypts SCRAM users' secrets, if SCRAM is enabled. */
  public readonly credentialsKey?: kms.IKey;

  /** The log group of the brokers, if they have one. */
  public readonly logGroup?: logs.ILogGroup;

  private readonly outside: OutsideBrokers;

  constructor(scope: Construct, id: string, props: MskClusterProps) {
    super(scope, id);
    props = injected(MskCluster, scope, id, props);
    checkGiven(this, 'vpc', props?.vpc, 'Pass the VPC of the brokers.');
    const { movedFromAlpha, keepMskDefaults } = props;
    if (movedFromAlpha) props = withAlphaDefaults(this, props);
    const { kafkaVersion, brokerSize = CLUSTER_DEFAULTS.brokerSize } = props;
    const storage = storageOf(props);
    const certificateAuthorityArns = props.certificateAuthorities?.map((each) => each.certificateAuthorityArn);
    checkClusterShape(this, { ...props, kafkaVersion, brokerSize, storage, certificateAuthorityArns });
    checkOneOf(this, 'metricsLevel', props.metricsLevel, Object.values(MskMetricsLevel));
    const kind = kindOf(brokerSize);
    const clusterName = names.clusterName(this, pathOf(this), props.clusterName);

    const network = this._place(
      props,
      kind,
      'SecurityGroup',
      movedFromAlpha ? ALPHA_GROUP_DESCRIPTION : GROUP_DESCRIPTIONS.brokers,
    );
    const zones = network.isPendingLookup ? 1 : network.subnets.length;
    const brokerCount = props.brokerCount ?? (network.isPendingLookup ? MAX_ZONES : zones);
    checkBrokerCount(this, brokerCount, zones);
    const { configuration, facts } = this.configure(props, clusterName, { zones, brokerCount, kind });
    const replicas = new ReplicaCount(brokerSize, facts);
    during('check', this, () => replicas.check(this));

    const methods = methodsOf(this, props);
    const connectivity = connectivityOf(this, props, methods);
    if (connectivity?.publicCidrs.length && !network.isPendingLookup)
      checkPublicSubnets(this, network.vpc, network.subnets);
    if (props.encryptionKey || !(movedFromAlpha || keepMskDefaults))
      this.encryptionKey = this.key('encryptionKey', props);
    if (methods.includes('scram')) this.credentialsKey = this.key('credentialsKey', props);
    const brokerLogs = props.brokerLogs ?? (kind === 'express' || keepMskDefaults ? {} : this.defaultLogs());
    this.logGroup = brokerLogs.logGroup;

    // Where the alpha module spells a property in another way, so does a cluster that came from it.
    const keyId = movedFromAlpha ? this.encryptionKey?.keyId : this.encryptionKey?.keyArn;
    // CloudFormation replaces a cluster whose template begins to name this, even with the value that it has.
    const inCluster = props.inClusterEncryption ?? (keepMskDefaults ? undefined : true);
    const resource = new msk.CfnCluster(this, 'Resource', {
      clusterName,
      kafkaVersion: kafkaVersion.version,
      numberOfBrokerNodes: brokerCount,
      brokerNodeGroupInfo: {
        instanceType: brokerSize.instanceType,
        clientSubnets: network.subnets.map((subnet) => subnet.subnetId),
        securityGroups: network.securityGroups.map((group) => group.securityGroupId),
        storageInfo: kind === 'express' ? undefined : storageInfo(storage),
      },
      storageMode: props.tieredStorage ? 'TIERED' : undefined,
      clientAuthentication: clientAuthentication(props, methods),
      encryptionInfo: {
        encryptionAtRest: keyId === undefined ? undefined : { dataVolumeKmsKeyId: keyId },
        encryptionInTransit: { clientBroker: props.unauthenticatedAccess ?? 'TLS', inCluster },
      },
      configurationInfo: configuration,
      loggingInfo:
        (kind === 'express' || keepMskDefaults) && Object.keys(brokerLogs).length === 0
          ? undefined
          : loggingInfo(this, brokerLogs),
      enhancedMonitoring: props.metricsLevel,
      openMonitoring: openMonitoring(props),
    });
    // The oldest supported aws-cdk-lib does not know this property.
    if (props.zookeeperAccess !== undefined)
      resource.addPropertyOverride('ZookeeperAccess.Enabled', props.zookeeperAccess);
    resource.node.addDependency(...admitLogs(this, brokerLogs));
    scaleStorage(this, resource.attrArn, storage);

    const opened = this._manage(props, {
      identity: identityOf(this, resource.attrArn, clusterName),
      kind,
      tieredStorage: props.tieredStorage ?? false,
      brokers: facts,
      replicas,
      mayAllowEveryone: mayAllowEveryone(props),
      mayLockOutClients: props.mayLockOutClients,
      credentialsKey: this.credentialsKey,
      methods,
      certificateAuthorityArns,
      connectivity,
      networks: [network],
      foundations: [this.encryptionKey, this.credentialsKey, this.logGroup].flatMap((each) => each ?? []),
    });
    const attribute = (name: string): string => opened!.getAttString(name);
    this.outside = new OutsideBrokers(this, { arn: resource.attrArn, methods, connectivity, attribute });
  }

  /**
   * The attributes that clients in another VPC pass to `fromClusterAttributes()`. Throws unless `multiVpcConnectivity`
   * is set.
   */
  public get multiVpcBrokers(): ImportedBrokers {
    return this.outside.on(MskNetwork.MULTI_VPC);
  }

  /**
   * The attributes that clients on the internet pass to `fromClusterAttributes()`. Throws unless `publicAccessCidrs` is
   * set.
   */
  public get publicBrokers(): ImportedBrokers {
    return this.outside.on(MskNetwork.PUBLIC);
  }

  private configure(
    props: MskClusterProps,
    name: string,
    layout: Layout,
  ): { configuration?: MskConfigurationRevision; facts: BrokerFacts } {
    const { configuration, brokerSettings: chosen } = props;
    if (configuration && chosen) refuse(this, 'both configuration and brokerSettings are given', 'Keep one.');
    const hasMskDefaults = (props.movedFromAlpha || props.keepMskDefaults) && !configuration && !chosen;
    if (hasMskDefaults) warnOfMskDefaults(this);
    if (configuration || hasMskDefaults) {
      return { configuration, facts: { brokerCount: layout.brokerCount } };
    }

    const { settings, facts } = brokerSettings(this, layout, chosen);
    // With no list of versions, since a change to that list would replace the configuration at each upgrade.
    const serverProperties = propertiesFile(settings);
    const created = this._own(new msk.CfnConfiguration(this, 'Configuration', { name, serverProperties }));
    return { configuration: { arn: created.attrArn, revision: created.attrLatestRevisionRevision }, facts };
  }

  private defaultLogs(): BrokerLogs {
    return { logGroup: this._own(new logs.LogGroup(this, 'Logs', { retention: LOG_RETENTION_DAYS })) };
  }

  private key(prop: 'encryptionKey' | 'credentialsKey', props: MskClusterProps): kms.IKey {
    const key = props[prop];
    if (key) checkKey(this, prop, key);
    return key ?? this._own(createKey(this, prop));
  }
}

function methodsOf(cluster: Construct, props: MskClusterProps): MskMethod[] {
  const { scramEnabled = true, certificateAuthorities = [] } = props;
  return enabledMethods(cluster, scramEnabled, certificateAuthorities.length > 0, props.credentialsKey);
}

function clientAuthentication(
  { certificateAuthorities = [], movedFromAlpha, explicitAuthentication, unauthenticatedAccess }: MskClusterProps,
  methods: MskMethod[],
): msk.CfnCluster.ClientAuthenticationProperty {
  const enabled = movedFromAlpha && !explicitAuthentication ? undefined : true;
  const off = explicitAuthentication ? { enabled: false } : undefined;
  const certificateAuthorityArnList = certificateAuthorities.map((authority) => authority.certificateAuthorityArn);
  return {
    sasl: { iam: { enabled: true }, scram: methods.includes('scram') ? { enabled: true } : off },
    tls: methods.includes('mutualTls')
      ? { enabled, certificateAuthorityArnList }
      : off && { ...off, certificateAuthorityArnList },
    unauthenticated: unauthenticatedAccess ? { enabled: true } : enabled && { enabled: false },
  };
}

function openMonitoring(props: MskClusterProps): msk.CfnCluster.OpenMonitoringProperty | undefined {
  const [jmxExporter, nodeExporter] = [props.prometheusJmxExporter, props.prometheusNodeExporter].map(
    (enabledInBroker) => (enabledInBroker === undefined ? undefined : { enabledInBroker }),
  );
  return (jmxExporter ?? nodeExporter) && { prometheus: { jmxExporter, nodeExporter } };
}
