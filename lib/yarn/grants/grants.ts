import { AccessRule, formatRule } from '../../core/access/access-rule';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { checkText, Files } from '../bundle/folder';
import { KerberosIdentity, usernameOf } from '../kerberos/identity';
import { Authorizer, KafkaAuthorizer } from './authorizer';
import { aclScript, sentryScript } from './commands';
import { kafkaGrant, rangerFiles, RangerGrant } from './ranger';

/** What grants need to know of a cluster. */
export interface AuthorizedCluster extends Owner {
  readonly id: string;
  readonly bootstrapBrokers: string;
  readonly authorizer?: KafkaAuthorizer;
}

export function authorizerOf(cluster: AuthorizedCluster): Authorizer {
  const { authorizer } = cluster;
  if (authorizer === undefined) return { kind: 'acls' };
  return (
    authorizer._choice ??
    refuse(cluster, `authorizer ${shown(authorizer)} is not known`, 'Use KafkaAuthorizer.acls() or its like.')
  );
}

/** All that a job has to be allowed, in the form that each of its clusters takes. */
export class Grants {
  private readonly rules = new Map<AuthorizedCluster, Map<string, AccessRule>>();
  private readonly ranger: RangerGrant[] = [];

  constructor(
    private readonly job: Owner,
    private readonly jobName: string,
    private readonly identity: KerberosIdentity,
  ) {}

  public allow(cluster: AuthorizedCluster, rules: readonly AccessRule[]): void {
    if (this.identity.principal.includes('/_HOST@')) {
      const problem = `it would sign in to Kafka as ${shown(this.identity.principal)}, which all jobs of a host share`;
      refuse(this.job, problem, 'Give it a kafkaIdentity of its own.');
    }
    const authorizer = authorizerOf(cluster);
    const known = this.rules.get(cluster) ?? new Map<string, AccessRule>();
    this.rules.set(cluster, known);
    for (const rule of rules) {
      if (authorizer.kind === 'sentry' && rule.pattern === 'Prefixed') {
        refuse(
          this.job,
          `it needs ${shown(formatRule(rule))}, and Sentry cannot grant a prefix`,
          'Use Delivery.AT_LEAST_ONCE.',
        );
      }
      known.set(formatRule(rule), rule);
      if (authorizer.kind === 'ranger')
        this.allowInRanger([kafkaGrant(authorizer.service, usernameOf(this.identity), rule)]);
    }
  }

  public allowInRanger(grants: RangerGrant[]): void {
    for (const { service } of grants) checkText(this.job, "Ranger's service", service, /^[\w -]+$/, 'cm_kafka');
    this.ranger.push(...grants);
  }

  public get files(): Files {
    const files = rangerFiles(this.ranger);
    const username = usernameOf(this.identity);
    for (const [cluster, known] of this.rules) {
      const rules = sortedEntries(known).map(([, rule]) => rule);
      const { kind } = authorizerOf(cluster);
      const suffix =
        [...this.rules.keys()].filter((each) => authorizerOf(each).kind === kind).length > 1 ? `-${cluster.id}` : '';
      if (kind === 'acls')
        files[`grants/kafka-acls${suffix}.sh`] = aclScript(cluster.bootstrapBrokers, username, rules);
      if (kind === 'sentry') {
        const role = this.jobName.toLowerCase().replace(/\W/g, '_');
        files[`grants/sentry${suffix}.sh`] = sentryScript(role, this.identity.group ?? username, rules);
      }
    }
    return files;
  }
}
