import { CfnResource, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { noteAccess } from '../../../core/access-note';
import { refuse } from '../../../core/input';
import { PlainAccess } from '../../../core/plain-access';
import { providerSettings } from '../../rules/config-providers';
import { Firewall } from '../network/firewall';
import { KafkaAuthentication } from './authentication';
import { GrantOptions, IKafkaTopic, KafkaAccess } from './interfaces';
import { KafkaLink } from './link';
import { trustOf } from './truststore';
import { wiringOf } from './wiring';

/** Gives a client other than a job its identity, its rights on a topic and its path there. */
export function grant(
  topic: IKafkaTopic,
  grantee: iam.IGrantable,
  options: GrantOptions,
  plan: (client: Construct) => PlainAccess,
): KafkaAccess {
  const role = grantee?.grantPrincipal as iam.IRole | undefined;
  if (!Construct.isConstruct(grantee) || !role?.roleArn) {
    refuse(topic, 'the grantee has no IAM role', "Pass a role, a Lambda function, or a task definition's taskRole.");
  }
  const scope: Construct = grantee;
  const { claims, truststore } = wiringOf(scope, topic.cluster);
  const access = plan(scope);
  claims.plainAccess(scope, access);

  const client = { scope, role, firewall: firewallOf(options.peer ?? scope, scope) };
  const link = KafkaLink.of(client, topic.cluster, options.authentication ?? KafkaAuthentication.iam());
  const trust = trustOf(client, truststore);
  startAfter(options.peer ?? scope, [topic, ...link.allow(client, access.rules), ...trust.needs]);
  noteAccess(scope, { ...link.note, topic, rules: access.rules });
  const bootstrapBrokers = link.listener.brokers;
  const properties = {
    'bootstrap.servers': bootstrapBrokers,
    ...link.identity.properties,
    ...trust.properties,
    ...(access.groupId === undefined ? {} : { 'group.id': access.groupId }),
  };
  return {
    bootstrapBrokers,
    properties: { ...providerSettings(scope, properties, Stack.of(scope).region), ...properties },
    secret: link.identity.secret,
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
