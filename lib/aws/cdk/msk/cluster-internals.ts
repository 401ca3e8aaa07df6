import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct } from 'constructs';
import { baseInternals } from '../../../core/cluster/cluster-internals';
import { BrokerFacts } from '../../../core/cluster/topic';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { refuse } from '../../../core/validation/errors';
import { ClusterIdentity, ruleStatements } from '../../rules/iam/kafka-statements';
import * as names from '../../rules/msk/physical-names';
import { MSK_PORTS, MskMethod } from '../../rules/msk/ports';
import { PasswordChoice, ScramOptions } from '../kafka/authentication';
import { Allow, ClientContext, ScramUser } from '../kafka/cluster-internals';
import { pathOf } from '../shared/construct-ids';
import { checkSameEnvironment } from '../shared/keys';
import { attachLastingPolicy } from '../shared/policy';
import { Acls, AclsProps } from './acls';
import { managedMskOf, MskDetails, MskInternals } from './cluster-details';
import { IMskCluster } from './interfaces';
import { MskUser } from './user';

export interface MskParts extends MskDetails {
  readonly brokers: BrokerFacts;
  /** For each method of authentication that is on. */
  readonly addresses: Partial<Record<MskMethod, string>>;
  readonly securityGroups: ec2.ISecurityGroup[];
}

/** MSK's answers to what clients ask of a cluster. */
export function mskInternals(
  cluster: IMskCluster,
  { addresses, securityGroups, brokers, ...msk }: MskParts,
): MskInternals {
  const { identity, provider } = msk;
  const methods = (Object.keys(MSK_PORTS) as MskMethod[]).filter((method) => addresses[method] !== undefined);
  return {
    ...baseInternals(pathOf(cluster), brokers),
    msk,
    scramUsers: new Set(),
    listeners: Object.fromEntries(
      methods.map((method) => [method, { brokers: addresses[method]!, ports: [MSK_PORTS[method]] }]),
    ),
    listenerFixes: { mutualTls: 'give the cluster its certificateAuthorities' },
    defaultMethod: methods.includes('scram') ? 'scram' : 'iam',
    securityGroup: securityGroups[0],
    isInVpc: true,
    metricsName: identity.name,
    hasSecretsEndpoint: msk.hasSecretsEndpoint,
    checkClient: provider && ((client) => checkSameEnvironment(client, `cluster ${cluster.node.path}`, identity.place)),
    checkExistingSecret,
    createScramUser: (context, options) => createScramUser(cluster, context, options),
    allowByIam: (context) => allowByIam(identity, context),
    allowByAcls: provider && ((context, principal) => allowByAcls({ identity, provider }, context, principal)),
  };
}

function checkExistingSecret(client: Construct, { secret, sha256 }: PasswordChoice): void {
  if (sha256) refuse(client, 'sha256 is true, and MSK has only SCRAM-SHA-512', 'Leave it out.');
  if (!secret.encryptionKey) {
    const problem = `secret ${secret.node.path} names no key, but MSK's secrets have a customer key that the client must use`;
    refuse(client, problem, 'Import it with Secret.fromSecretAttributes(), and give its encryptionKey.');
  }
}

function createScramUser(cluster: IMskCluster, { scope, connection }: ClientContext, options: ScramOptions): ScramUser {
  managedMskOf(scope, cluster, 'a SCRAM user', 'Use KafkaAuthentication.existingScram()');
  // In the id too: CloudFormation then creates the new user before the client's update, and deletes the old one after.
  const suffix = names.generationSuffix(scope, options.generation);
  const username = names.username(scope, pathOf(scope), options.username) + suffix;
  const user = new MskUser(connection, `User${suffix}`, { cluster, username, credentialsKey: options.credentialsKey });
  return { construct: user, username, secret: user.secret, allow: (rules) => user._allow(rules) };
}

function allowByIam(identity: ClusterIdentity, { connection, role }: ClientContext): Allow {
  return (rules) =>
    rules.map((rule) => {
      const label = `${rule.operation}${rule.resource}`;
      return attachLastingPolicy(connection, [label, rule.name], role, ruleStatements(identity, rule));
    });
}

function allowByAcls(cluster: AclsProps['cluster'], { connection }: ClientContext, principal: string): Allow {
  const name = /^[\w.-]+$/.test(principal) ? principal : stableName([principal], 64);
  const props = { cluster, principal: `User:${principal}`, name };
  // Another principal is another resource, so that the old one's ACLs stay until the update has succeeded.
  const acls = childOf(connection, `Acls-${stableName([principal], 40)}`, (id) => new Acls(connection, id, props));
  return (rules) => (acls.add(rules), [acls.granted]);
}
