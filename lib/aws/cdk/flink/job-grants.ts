import { Lazy } from 'aws-cdk-lib';
import { WaitingGrants } from '../../../core/access/waiting-grants';
import { refuse } from '../../../core/validation/errors';
import { OWN_ROLE_PROPERTIES } from '../../rules/client-properties/authentication';
import { grantedProperties, KafkaConnection, truststoreOf } from '../../rules/clients/connection';
import { Job } from '../../rules/clients/flows';
import { Choice } from '../../rules/clients/front-end';
import { CDK } from '../kafka/cdk-front-end';
import { Cdk, internalsOf, listenerOf } from '../kafka/cdk-internals';
import { accessThrough, give, Grant } from '../kafka/grant';
import { IKafkaCluster, KafkaAccess } from '../kafka/interfaces';
import { during } from '../shared/phases';

/**
 * Grants to a job use the identity that its sources, sinks and `allow()` give it on the cluster, whichever call came
 * first. With none of those it is IAM, as for any grantee. Reading the result of a grant decides nothing, since Python
 * and Java read it at once.
 */
export class JobGrants {
  private readonly waiting = new WaitingGrants<IKafkaCluster>();
  /** The clusters on which the job has a source, a sink or a permission of its own. */
  private readonly used = new Set<IKafkaCluster>();

  constructor(
    private readonly job: Job<Cdk>,
    private readonly permissions: WaitingGrants<IKafkaCluster>,
  ) {
    during('connect', job.scope, () => {
      permissions.releaseAll();
      this.waiting.releaseAll();
    });
  }

  /** Called after each source, sink and `allow()`. */
  public onUse(cluster: IKafkaCluster): void {
    this.used.add(cluster);
    if (this.waiting.waitsFor(cluster)) this.release(cluster);
  }

  public add({ client: { cluster }, access, options }: Grant): KafkaAccess {
    // Only a job that uses the cluster itself has the rule to the brokers inside its own security group.
    const grant = (): Grant => {
      const firewall = this.used.has(cluster) ? this.job.firewall : undefined;
      return { client: { ...this.job, cluster, firewall }, access, options };
    };
    if (options.authentication) return give(grant());
    if (this.used.has(cluster)) this.release(cluster);
    const { scope, props } = this.job;
    const own = props.authentication?._choice ?? { method: internalsOf(scope, cluster).defaultMethod };
    if (this.used.has(cluster) || isOwnRole(own)) return give(grant());

    const early = earlyAccess(grant());
    this.waiting.add({
      client: scope,
      cluster,
      rules: access.rules,
      give: () => this.job.groups.amend(early.properties, give(grant()).properties),
    });
    const current = (): KafkaAccess => {
      const connection = KafkaConnection.find(CDK, grant().client);
      return connection ? accessThrough(connection, grant()) : early;
    };
    return {
      get bootstrapBrokers() {
        return current().bootstrapBrokers;
      },
      get properties() {
        return current().properties;
      },
      get secret() {
        return current().secret;
      },
    };
  }

  private release(cluster: IKafkaCluster): void {
    this.permissions.release(cluster);
    this.waiting.release(cluster);
  }
}

function isOwnRole(choice: Partial<Choice<unknown>>): boolean {
  return choice.method === 'iam' && !('assumeRoleArn' in choice);
}

/**
 * The result of a grant while the job has no identity yet. A map has to have its keys now, so the properties are those
 * for IAM. If the job turns out to authenticate in another way, its own property groups are amended, and any other use
 * of these properties fails the synthesis.
 */
function earlyAccess({ client, access }: Grant): KafkaAccess {
  const { scope, cluster } = client;
  const choice = (): Choice<unknown> => KafkaConnection.find(CDK, client)?.choice ?? { method: 'iam' };
  const brokers = (): string => listenerOf(scope, cluster, choice().method).brokers;
  const brokersIfIam = (): string => {
    if (isOwnRole(choice())) return brokers();
    const problem = `the properties of its grant on ${cluster.node.path} were read before a source or sink chose how it authenticates there, and are used outside its property groups`;
    return refuse(scope, problem, 'Give the grant its authentication, or make it after the first source or sink.');
  };
  const connection = {
    'bootstrap.servers': Lazy.uncachedString({ produce: brokersIfIam }),
    ...OWN_ROLE_PROPERTIES,
    ...truststoreOf(CDK, client)?.properties,
  };
  return {
    bootstrapBrokers: Lazy.uncachedString({ produce: brokers }),
    properties: grantedProperties(CDK, client, access, connection),
  };
}
