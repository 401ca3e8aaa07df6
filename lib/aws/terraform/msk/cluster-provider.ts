import { LambdaFunction } from '@cdktf/provider-aws/lib/lambda-function';
import { Construct } from 'constructs';
import * as rules from '../../rules/handler-statements';
import { ClusterIdentity } from '../../rules/kafka-statements';
import { adminPorts } from '../../rules/ports';
import { GROUP_DESCRIPTIONS } from '../../rules/resources';
import { readSecret } from '../../rules/statements';
import { createGroup, Firewall } from '../network/firewall';
import { VpcIds } from '../network/vpc';
import { createHandler } from '../shared/handler-function';

export interface ClusterProviderProps {
  readonly identity: ClusterIdentity;
  readonly vpc: VpcIds;
  readonly securityGroupId: string;
  readonly hasAcls: boolean;
  /** Absent if SCRAM is off. */
  readonly credentialsKeyArn?: string;
}

/** The admin, in the VPC, talks to the brokers alone. The other, which Terraform calls, talks to AWS and to the admin. */
export function createClusterProvider(cluster: Construct, props: ClusterProviderProps): LambdaFunction {
  const { identity, vpc, credentialsKeyArn } = props;
  const firewall = Firewall.own(
    cluster,
    createGroup(cluster, 'AdminSecurityGroup', vpc.vpcId, GROUP_DESCRIPTIONS.admin),
  );
  const admin = createHandler(cluster, 'Admin', {
    bundle: 'kafka-admin',
    handler: rules.HANDLER_ENTRY,
    description: rules.ADMIN_DESCRIPTION,
    timeout: rules.HANDLER_SECONDS.admin,
    vpcConfig: { subnetIds: vpc.subnetIds, securityGroupIds: [firewall.groupId] },
    statements: [rules.LAMBDA_JOIN_VPC, ...rules.administerKafka(identity, props.hasAcls)],
    after: adminPorts(!!credentialsKeyArn).flatMap((port) => firewall.allowTo(props.securityGroupId, 'brokers', port)),
  });
  return createHandler(cluster, 'Provider', {
    bundle: 'msk-resources',
    handler: rules.TERRAFORM_ENTRY,
    description: "Answers Terraform for an MSK cluster's topics, users and ACLs",
    timeout: rules.HANDLER_SECONDS.provider,
    environment: { variables: { CLUSTER_ARN: identity.arn, ADMIN_FUNCTION: admin.arn } },
    statements: [
      rules.invokeFunction(admin.arn),
      rules.readCluster(identity),
      ...(credentialsKeyArn
        ? readSecret(identity.place.region, rules.userSecretsArn(identity), credentialsKeyArn)
        : []),
    ],
  });
}
