import { aclParameterPrefix, secretPrefix } from './names';
import { arnIn, Place, readSecret, Statement } from './statements';

export const HANDLER_RUNTIME = 'nodejs24.x';
export const HANDLER_ENTRY = 'dist/index.handler';

/** Lambda takes these on no narrower resource. */
export const LAMBDA_JOIN_VPC: Statement = {
  actions: [
    'ec2:AssignPrivateIpAddresses',
    'ec2:CreateNetworkInterface',
    'ec2:DeleteNetworkInterface',
    'ec2:DescribeNetworkInterfaces',
    'ec2:DescribeSubnets',
    'ec2:UnassignPrivateIpAddresses',
  ],
  resources: ['*'],
};

export function writeFunctionLogs(logGroupArn: string): Statement {
  return { actions: ['logs:CreateLogStream', 'logs:PutLogEvents'], resources: [logGroupArn] };
}

export function invokeFunction(functionArn: string): Statement {
  return { actions: ['lambda:InvokeFunction'], resources: [functionArn] };
}

/** To tell a rollback from an update. */
export function readStackStatus(stackArn: string): Statement {
  return { actions: ['cloudformation:DescribeStacks'], resources: [stackArn] };
}

/** Topics and ACLs, and no right to records. `topicArnPrefix` is the cluster's ARN with `topic` for `cluster`. */
export function administerKafka(clusterArn: string, topicArnPrefix: string): Statement[] {
  return [
    {
      actions: ['kafka-cluster:AlterCluster', 'kafka-cluster:Connect', 'kafka-cluster:DescribeCluster'],
      resources: [clusterArn],
    },
    {
      actions: [
        'kafka-cluster:AlterTopic',
        'kafka-cluster:AlterTopicDynamicConfiguration',
        'kafka-cluster:CreateTopic',
        'kafka-cluster:DeleteTopic',
        'kafka-cluster:DescribeTopic',
        'kafka-cluster:DescribeTopicDynamicConfiguration',
      ],
      resources: [`${topicArnPrefix}/*`],
    },
  ];
}

/** By prefix, so that a job in another stack needs no change to the cluster's. */
export function manageClusterResources(place: Place, clusterArn: string, clusterName: string): Statement[] {
  return [
    {
      actions: [
        'kafka:BatchAssociateScramSecret',
        'kafka:BatchDisassociateScramSecret',
        'kafka:DescribeClusterV2',
        'kafka:GetBootstrapBrokers',
        'kafka:ListScramSecrets',
      ],
      resources: [clusterArn],
    },
    {
      actions: ['ssm:GetParameter'],
      resources: [arnIn(place, 'ssm', `parameter${aclParameterPrefix(clusterName)}*`)],
    },
    readStackStatus(arnIn(place, 'cloudformation', 'stack/*')),
  ];
}

export function clusterSecretsArn(place: Place, clusterName: string): string {
  return arnIn(place, 'secretsmanager', `secret:${secretPrefix(clusterName)}*`);
}

/** MSK makes a grant on the key in the name of whoever associates the secret. */
export function associateSecrets(region: string, secretArn: string, keyArn: string): Statement[] {
  return [
    ...readSecret(region, secretArn, keyArn),
    { actions: ['kms:CreateGrant', 'kms:DescribeKey', 'kms:RetireGrant'], resources: [keyArn] },
  ];
}
