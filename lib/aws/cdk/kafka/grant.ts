import { CfnResource, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { addAccessMetadata } from '../../../core/access/access-metadata';
import { ClientAccess } from '../../../core/access/client-access';
import { refuse } from '../../../core/validation/errors';
import { providerSettings } from '../../rules/client-properties/config-providers';
import { Firewall } from '../network/firewall';
import { KafkaAuthentication } from './authentication';
import { internalsOf } from './cluster-internals';
import { KafkaConnection } from './connection';
import { GrantOptions, IKafkaTopic, KafkaAccess } from './interfaces';
import { trustOf } from './truststore';

/** Gives a client other than a job its identity, its rights on a topic and its path there. */
export function grant(
  topic: IKafkaTopic,
  grantee: iam.IGrantable,
  options: GrantOptions,
  plan: (client: Construct) => ClientAccess,
): KafkaAccess {
  const role = grantee?.grantPrincipal as iam.IRole | undefined;
  if (!Construct.isConstruct(grantee) || !role?.roleArn) {
    refuse(topic, 'the grantee has no IAM role', "Pass a role, a Lambda function, or a task definition's taskRole.");
  }
  const scope: Construct = grantee;
  const { usedNames, truststore } = internalsOf(scope, topic.cluster);
  const access = plan(scope);
  usedNames.addClientAccess(scope, access);

  const client = { scope, role, firewall: firewallOf(options.peer ?? scope, scope) };
  const connection = KafkaConnection.of(client, topic.cluster, options.authentication ?? KafkaAuthentication.iam());
  const trust = trustOf(client, truststore);
  startAfter(options.peer ?? scope, [topic, ...connection.allow(client, access.rules), ...trust.needs]);
  addAccessMetadata(scope, { ...connection.description, topic, rules: access.rules });
  const properties = {
    ...connection.properties,
    ...trust.properties,
    ...(access.groupId === undefined ? {} : { 'group.id': access.groupId }),
  };
  return {
    bootstrapBrokers: connection.listener.brokers,
    properties: { ...providerSettings(scope, properties, Stack.of(scope).region), ...properties },
    secret: connection.identity.secret,
  };
}

// Only what runs the client waits. Its role and its security group come first, since the grants refer to them.
function startAfter(peer: object, needs: IDependable[]): void {
  const resource = Construct.isConstruct(peer) ? peer.node.defaultChild : undefined;
  if (CfnResource.isCfnResource(resource) && !/::(Role|SecurityGroup)$/.test(resource.cfnResourceType)) {
    resource.node.addDependency(...needs);
  }
}

function firewallOf(peer: Partial<ec2.IConnectable> | Construct, grantee: Construct): Firewall | undefined {
  if (!('connections' in peer)) return undefined;
  let groups: ec2.ISecurityGroup[] = [];
  try {
    groups = peer.connections!.securityGroups;
  } catch {
    // A Lambda function outside a VPC throws.
  }
  if (groups.length === 0) {
    const problem = 'it has no security group from which to reach the brokers';
    refuse(grantee, problem, "Put it in the brokers' VPC. To open no path, grant to its role instead.");
  }
  // The rules go with the peer, which may be in a later stack than its role.
  return new Firewall(Construct.isConstruct(peer) ? peer : grantee, groups);
}
