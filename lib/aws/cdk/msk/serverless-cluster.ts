import { Annotations } from 'aws-cdk-lib';
import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { checkServerlessVpcCount } from '../../rules/msk/cluster-shape';
import * as names from '../../rules/msk/physical-names';
import { GROUP_DESCRIPTIONS } from '../../rules/resources/common-settings';
import { pathOf } from '../shared/construct-ids';
import { during } from '../shared/phases';
import { injected } from '../shared/property-injection';
import { identityOf } from './cluster-base';
import { MskClusterOptions, MskVpcOptions } from './cluster-options';
import { OwnedMskCluster } from './owned-cluster';

/** Properties of a Serverless cluster. */
export interface MskServerlessClusterProps extends MskClusterOptions {
  /**
   * Up to four additional VPCs. The library adds no security group rules in these VPCs, so give each one a security
   * group that allows its clients.
   *
   * @default - none
   */
  readonly additionalVpcs?: MskVpcOptions[];
}

/** An MSK Serverless cluster. Its clients authenticate with IAM. Any change, even to a tag, replaces the cluster. */
export class MskServerlessCluster extends OwnedMskCluster {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.MskServerlessCluster';

  constructor(scope: Construct, id: string, props: MskServerlessClusterProps) {
    super(scope, id);
    props = injected(MskServerlessCluster, scope, id, props);
    const networks = [props, ...(props?.additionalVpcs ?? [])].map((options, index) =>
      this._place(options, 'serverless', `SecurityGroup${index || ''}`, GROUP_DESCRIPTIONS.brokers),
    );
    checkServerlessVpcCount(this, networks.length);

    const clusterName = names.clusterName(this, pathOf(this), props.clusterName);
    const resource = new msk.CfnServerlessCluster(this, 'Resource', {
      clusterName,
      clientAuthentication: { sasl: { iam: { enabled: true } } },
      vpcConfigs: networks.map(({ subnets, securityGroups }) => ({
        subnetIds: subnets.map((subnet) => subnet.subnetId),
        securityGroups: securityGroups.map((group) => group.securityGroupId),
      })),
    });
    during('check', this, () => this.warnOfTags(resource));

    const identity = identityOf(this, resource.attrArn, clusterName);
    this._manage(props, { identity, kind: 'serverless', brokers: {}, methods: ['iam'], networks, foundations: [] });
  }

  private warnOfTags(resource: msk.CfnServerlessCluster): void {
    if (resource.tags.hasTags()) {
      Annotations.of(this).addWarningV2(
        'secure-kafka:serverlessTags',
        "The cluster has tags, and any change to them replaces it. Put 'AWS::MSK::ServerlessCluster' in the excludeResourceTypes of tags that may change.",
      );
    }
  }
}
