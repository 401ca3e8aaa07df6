import { pathOf } from '../../../cdktf-shared/construct-ids';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { baseInternals } from '../../../core/cluster/cluster-internals';
import { ruleStatements } from '../../rules/iam/kafka-statements';
import * as names from '../../rules/msk/physical-names';
import { MSK_PORTS, MskMethod } from '../../rules/msk/ports';
import { ScramOptions } from '../kafka/authentication';
import { ClientContext, ClusterInternals, ScramUser } from '../kafka/cluster-internals';
import { attachLastingPolicy } from '../shared/iam';
import { managedMskOf, MskDetails, MskInternals } from './cluster-details';
import { allowByAcls } from './invocation';
import { MskUser } from './user';

export interface MskParts extends MskDetails, Pick<ClusterInternals, 'brokers' | 'ready' | 'securityGroupId'> {
  /** For each method of authentication that is on. */
  readonly addresses: Partial<Record<MskMethod, string>>;
}

/** MSK's answers to what jobs ask of a cluster. */
export function mskInternals(cluster: IKafkaCluster, { addresses, ...parts }: MskParts): MskInternals {
  const methods = (Object.keys(addresses) as MskMethod[]).filter((method) => addresses[method] !== undefined);
  return {
    ...parts,
    ...baseInternals(pathOf(cluster), parts.brokers),
    scramUsers: new Set(),
    listeners: Object.fromEntries(
      methods.map((method) => [method, { brokers: addresses[method]!, port: MSK_PORTS[method] }]),
    ),
    listenerFixes: { mutualTls: 'give the cluster its certificateAuthorityArns' },
    defaultMethod: addresses.scram ? 'scram' : 'iam',
    metricsName: parts.identity.name,
    createScramUser,
    allowByIam:
      ({ connection }, role) =>
      (rules) =>
        rules.map((rule) => {
          const label = `${rule.operation}${rule.resource}`;
          return attachLastingPolicy(connection, [label, rule.name], role, ruleStatements(parts.identity, rule));
        }),
    allowByAcls:
      parts.provider &&
      (({ connection }, principal) =>
        (rules) =>
          allowByAcls(connection, cluster, principal, rules)),
  };
}

function createScramUser({ job, connection, cluster }: ClientContext, options: ScramOptions): ScramUser {
  managedMskOf(job, cluster, 'a SCRAM user', 'Use KafkaAuthentication.existingScram()');
  // In the address too, so that the new user is made before the job's update, and the old one removed after.
  const suffix = names.generationSuffix(job, options.generation);
  const username = names.username(job, pathOf(job), options.username) + suffix;
  const user = new MskUser(connection, `User${suffix}`, { cluster, username });
  const { secretName, secretArn, credentialsKeyArn: keyArn } = user;
  return { construct: user, username, secretName, secretArn, keyArn, allow: (rules) => user._allow(rules) };
}
