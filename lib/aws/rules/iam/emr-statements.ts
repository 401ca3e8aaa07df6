import { arnIn, Place, readObject, Statement } from './statements';

export interface EmrResources {
  readonly place: Place;
  readonly subnetId: string;
  readonly keyArn: string;
  readonly logBucketArn?: string;
  readonly certificatesArn?: string;
}

export const EMR_LOG_PREFIX = 'emr/';

export function nodeStatements({ place, keyArn, logBucketArn, certificatesArn }: EmrResources): Statement[] {
  const logs = { actions: ['s3:PutObject'], resources: [`${logBucketArn}/${EMR_LOG_PREFIX}*`] };
  return [
    { actions: ['kms:Decrypt', 'kms:GenerateDataKey'], resources: [keyArn] },
    ...(logBucketArn ? [logs] : []),
    ...(certificatesArn ? readObject(place.region, certificatesArn) : []),
  ];
}

/** What AmazonEMRServicePolicy_v2 leaves out. */
export function serviceStatements({ place, subnetId, keyArn }: EmrResources, nodeRoleArn: string): Statement[] {
  const use = ['Decrypt', 'DescribeKey', 'Encrypt', 'GenerateDataKeyWithoutPlaintext', 'ReEncryptFrom', 'ReEncryptTo'];
  const launch = [
    'CreateFleet',
    'CreateLaunchTemplate',
    'CreateLaunchTemplateVersion',
    'CreateNetworkInterface',
    'RunInstances',
  ];
  return [
    {
      actions: ['iam:PassRole'],
      resources: [nodeRoleArn],
      conditions: { StringLike: { 'iam:PassedToService': 'ec2.amazonaws.com*' } },
    },
    // That policy allows these in subnets with its tag, and the subnet may be another stack's.
    {
      actions: launch.map((action) => `ec2:${action}`),
      resources: [arnIn(place, 'ec2', `subnet/${subnetId}`)],
    },
    { actions: use.map((action) => `kms:${action}`), resources: [keyArn] },
    {
      actions: ['kms:CreateGrant'],
      resources: [keyArn],
      conditions: { Bool: { 'kms:GrantIsForAWSResource': 'true' } },
    },
  ];
}
