import { Resource, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct } from 'constructs';
import { baseInternals } from '../../../core/cluster/base-internals';
import { BrokerFacts } from '../../../core/cluster/topic';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { knownToDiffer } from '../../../core/tokens/deferred';
import { refuse } from '../../../core/validation/errors';
import { checkMskMechanism } from '../../rules/client-properties/password-options';
import { Allow, ClientContext, PasswordChoice, ScramUser } from '../../rules/clients/front-end';
import { ownerPolicyWarning } from '../../rules/iam/cross-account';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { lockOutProperty } from '../../rules/msk/openness';
import { MskNetwork } from '../../rules/msk/broker-options';
import * as names from '../../rules/msk/physical-names';
import { Addresses, listenerFixes } from '../../rules/msk/ports';
import { ScramOptions } from '../kafka/authentication';
import { Cdk, ClusterInternals } from '../kafka/cdk-internals';
import { allowClient } from '../kafka/client-policies';
import { ProvidedValue } from '../kafka/provided-value';
import { pathOf } from '../shared/construct-ids';
import { warn } from '../shared/warn';
import { Acls, AclsProps } from './acls';
import { managedMskOf, MskDetails, MskInternals } from './cluster-details';
import { IMskCluster } from './interfaces';
import { seenBy } from './other-regions';
import { keepClientRule } from './poller-rules';
import { allowThroughRole } from './role-policies';
import { MskUser } from './user';

export interface MskParts extends MskDetails, Pick<ClusterInternals, 'ready'> {
  readonly brokers: BrokerFacts;
  readonly addresses: Addresses;
  readonly securityGroups: ec2.ISecurityGroup[];
}

/** MSK's answers to what clients ask of a cluster. */
export function mskInternals(
  cluster: IMskCluster,
  { addresses: { network, listeners }, securityGroups, brokers, ready, ...msk }: MskParts,
): MskInternals {
  const { identity, provider } = msk;
  const whyUnmanagedNetwork = whyUnmanaged(cluster, identity, network, securityGroups[0]);
  return {
    ...baseInternals(pathOf(cluster), brokers),
    msk,
    network,
    scramUsers: new Set(),
    listeners,
    listenerFixes: listenerFixes(msk.kind, 'certificateAuthorities'),
    defaultMethod: listeners.scram ? 'scram' : 'iam',
    securityGroup: whyUnmanagedNetwork ? undefined : securityGroups[0],
    whyUnmanagedNetwork,
    ready,
    isInVpc: network !== MskNetwork.PUBLIC,
    // The metrics of a cluster in another account are in that account's CloudWatch.
    metricsName: network === MskNetwork.VPC || !isForeign(cluster, identity) ? identity.name : undefined,
    hasSecretsEndpoint: msk.hasSecretsEndpoint,
    managed: provider && { identity, functionArn: provider.functionArn },
    seenBy: provider && ((client) => seenBy(client, cluster, identity)),
    // A client in another network or account reads a copy of MSK's secret, and the copy needs no customer key.
    checkExistingSecret: (client, choice) =>
      checkExistingSecret(client, choice, network === MskNetwork.VPC && !isForeign(client, identity)),
    createScramUser: (context, options) => createScramUser(cluster, context, options),
    keepIngress: provider && ((rule) => keepClientRule(securityGroups[0], rule, { identity, provider })),
    allowByIam: (context) => allowByIam(identity, context),
    allowByAcls:
      provider && ((context, principal, isShared) => allowByAcls({ ...msk, provider }, context, principal, isShared)),
  };
}

function isForeign(scope: Construct, { place }: ClusterIdentity): boolean {
  return knownToDiffer(place.account, Stack.of(scope).account);
}

function whyUnmanaged(
  cluster: Construct,
  identity: ClusterIdentity,
  network: MskNetwork,
  group?: ec2.ISecurityGroup,
): string | undefined {
  if (network === MskNetwork.PUBLIC) return 'is reached over the internet';
  if (!group) return 'was imported with no security group';
  const isOwners = network === MskNetwork.VPC && isForeign(cluster, identity) && !Resource.isOwnedResource(group);
  return isOwners
    ? `is in account ${identity.place.account}, whose security group cannot be changed from here`
    : undefined;
}

function checkExistingSecret(
  client: Construct,
  { secret, ...options }: PasswordChoice<Cdk['secret']>,
  isMsksOwn: boolean,
): void {
  checkMskMechanism(client, options);
  if (isMsksOwn && !secret.encryptionKey) {
    const problem = `secret ${secret.node.path} names no key, but MSK's secrets have a customer key that the client must use`;
    refuse(
      client,
      problem,
      Resource.isOwnedResource(secret)
        ? 'Give it an encryptionKey.'
        : 'Import it with Secret.fromSecretAttributes(), and give its encryptionKey.',
    );
  }
}

function createScramUser(
  cluster: IMskCluster,
  { scope, connection, role }: ClientContext<Cdk>,
  options: ScramOptions,
): ScramUser<Cdk> {
  managedMskOf(scope, cluster, 'a SCRAM user', 'Use KafkaAuthentication.existingScram()');
  // The generation is in the id too, so that CloudFormation creates the new user before it updates the client, and
  // deletes the old user afterwards.
  const suffix = names.generationSuffix(scope, options.generation);
  const username = names.username(scope, pathOf(scope), options.username) + suffix;
  const { credentialsKey, quotas } = options;
  const user = new MskUser(connection, `User${suffix}`, { cluster, username, credentialsKey, quotas });
  const { statements } = ProvidedValue.fromSecret(user.secret, names.PASSWORD.passwordField)._bind(scope);
  const needs = [allowClient(user, 'ReadPolicy', role, statements)];
  return { principal: user.username, secret: user.secret, needs, allow: (rules) => user._allow(rules) };
}

function allowByIam(identity: ClusterIdentity, context: ClientContext<Cdk>): Allow<Cdk> {
  const { scope, cluster } = context;
  const allow = allowThroughRole(identity, context);
  return (rules) => {
    if (isForeign(scope, identity))
      warn(scope, 'clusterPolicy', ownerPolicyWarning(cluster, identity.place.account, rules));
    return allow(rules);
  };
}

function allowByAcls(
  msk: MskDetails & AclsProps['cluster'],
  { connection, cluster }: ClientContext<Cdk>,
  principal: string,
  isShared?: boolean,
): Allow<Cdk> {
  const stack = Stack.of(connection);
  const own = /^[\w.-]+$/.test(principal) ? principal : stableName([principal], 64);
  // Another principal is another resource, so that the old one's ACLs stay until the update has succeeded.
  const [scope, id, name] = isShared
    ? [
        stack,
        stableName(['SecureKafkaAcls', principal, ...pathOf(cluster)], 64),
        stableName([own, ...pathOf(stack)], 100),
      ]
    : [connection, `Acls-${stableName([principal], 40)}`, own];
  const props = { cluster: msk, principal: `User:${principal}`, name, lockOut: lockOutProperty(cluster, msk) };
  const acls = childOf(scope, id, () => new Acls(scope, id, props));
  return (rules) => (acls.add(rules), [acls.granted]);
}
