import { Duration, Fn } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import { Construct } from 'constructs';
import * as statements from '../../rules/handler-statements';
import { MSK_PORTS } from '../../rules/ports';
import { arnIn } from '../../rules/statements';
import { ClientNetwork } from '../network/client-network';
import { HandlerFunction, Provider, ProviderFunction } from '../shared/handler-function';
import { placeOf } from '../shared/identity';

export interface ClusterProviderProps {
  readonly clusterArn: string;
  readonly clusterName: string;
  readonly vpc: ec2.IVpc;
  readonly subnets: ec2.ISubnet[];
  readonly securityGroup: ec2.ISecurityGroup;
  readonly credentialsKey: kms.IKey;
}

/**
 * The two functions that manage a cluster's topics, users and ACLs. The admin, in the VPC, talks to the brokers and
 * nothing else. The other, outside, talks to AWS and calls the admin. So isolated subnets need no route to AWS.
 */
export function createClusterProvider(cluster: Construct, props: ClusterProviderProps): Provider {
  const { clusterArn, clusterName, vpc } = props;
  const place = placeOf(cluster);
  const vpcSubnets = { subnets: props.subnets };

  const securityGroups = [
    new ec2.SecurityGroup(cluster, 'AdminSecurityGroup', { vpc, description: 'Kafka admin', allowAllOutbound: false }),
  ];
  const network = new ClientNetwork(cluster, { vpc, vpcSubnets, securityGroups });
  // It administers over IAM, and tries each new user's sign-in over SCRAM.
  const path = [MSK_PORTS.iam, MSK_PORTS.scram].flatMap((port) =>
    network.allowTo(props.securityGroup, 'brokers', port),
  );

  const topicArnPrefix = arnIn(place, 'kafka', `topic/${clusterName}/${Fn.select(2, Fn.split('/', clusterArn))}`);
  const admin = new HandlerFunction(
    cluster,
    'Admin',
    {
      bundle: 'kafka-admin',
      description: 'Manages the topics and ACLs of an MSK cluster',
      statements: [statements.LAMBDA_JOIN_VPC, ...statements.administerKafka(clusterArn, topicArnPrefix)],
      vpc,
      vpcSubnets,
      securityGroups,
    },
    Duration.minutes(1),
  );

  const secrets = statements.clusterSecretsArn(place, clusterName);
  const provider = new ProviderFunction(cluster, 'Provider', {
    bundle: 'msk-resources',
    description: "Answers CloudFormation for an MSK cluster's topics, users and ACLs",
    environment: { CLUSTER_ARN: clusterArn, ADMIN_FUNCTION: admin.functionArn },
    statements: [
      statements.invokeFunction(admin.functionArn),
      ...statements.manageClusterResources(place, clusterArn, clusterName),
      ...statements.associateSecrets(place.region, secrets, props.credentialsKey.keyArn),
    ],
  });
  provider.needs.push(...path);
  return provider;
}
