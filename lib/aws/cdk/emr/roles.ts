import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { EmrResources, nodeStatements, serviceStatements } from '../../rules/iam/emr-statements';
import { acknowledge } from '../shared/cdk-nag';
import { documentOf } from '../shared/policy';

export interface EmrRoles {
  readonly nodes: iam.Role;
  readonly profile: iam.InstanceProfile;
  readonly service: iam.Role;
}

// Inline, so that the permissions stay with a role that is retained.
export function createRoles(cluster: Construct, resources: EmrResources): EmrRoles {
  const nodes = new iam.Role(cluster, 'NodeRole', {
    assumedBy: new iam.ServicePrincipal('ec2.amazonaws.com'),
    inlinePolicies: { Node: documentOf(nodeStatements(resources)) },
  });
  const service = new iam.Role(cluster, 'ServiceRole', {
    assumedBy: new iam.ServicePrincipal('elasticmapreduce.amazonaws.com'),
    managedPolicies: [iam.ManagedPolicy.fromAwsManagedPolicyName('service-role/AmazonEMRServicePolicy_v2')],
    inlinePolicies: { Service: documentOf(serviceStatements(resources, nodes.roleArn)) },
  });
  acknowledge(
    nodes,
    'IAM5',
    "The nodes write any number of logs, and a record for each job, under those files' prefixes.",
  );
  acknowledge(service, 'IAM4', 'AWS keeps this policy in step with EMR, and it acts only on tagged resources.');
  return { nodes, service, profile: new iam.InstanceProfile(cluster, 'InstanceProfile', { role: nodes }) };
}
