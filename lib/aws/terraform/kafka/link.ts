import { Annotations, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { Access } from '../../../core/access-note';
import { AccessRule } from '../../../core/access-rule';
import { refuse } from '../../../core/input';
import { checkSameSignIn, childOf } from '../../../core/tree';
import { IKafkaCluster } from '../../../terraform/kafka';
import { MSK_PORTS, MskMethod } from '../../rules/ports';
import { Firewall } from '../network/firewall';
import { Choice, KafkaAuthentication } from './authentication';
import { Identity, IdentityContext, signIn } from './sign-in';
import { brokersOf, wiringOf } from './wiring';

export type Client = Omit<IdentityContext, 'link'> & { readonly firewall: Firewall };

/** A job's identity on one cluster, and its path there. */
export class KafkaLink extends Construct {
  /** With no authentication given, a job uses SCRAM on a cluster that has it, and else IAM. */
  public static of(client: Client, authentication?: KafkaAuthentication): KafkaLink {
    const { job, cluster } = client;
    const { id, addresses } = wiringOf(job, cluster);
    const choice = authentication ? authentication._choice : ({ method: addresses.scram ? 'scram' : 'iam' } as Choice);
    if (!choice?.method) {
      refuse(job, 'the authentication is not a KafkaAuthentication of this entry point', 'Use one of its factories.');
    }
    const link = childOf(job, id, () => new KafkaLink(client, id, choice));
    checkSameSignIn(job, cluster, link.choice, choice);
    return link;
  }

  public readonly brokers: string;
  public readonly identity: Identity;
  private readonly path: TerraformResource[];

  private constructor(
    client: Client,
    id: string,
    private readonly choice: Choice,
  ) {
    super(client.job, id);
    this.brokers = brokersOf(client.job, client.cluster, choice.method);
    this.identity = signIn({ ...client, link: this }, choice);
    this.path = openPath(client.job, client.cluster, client.firewall, choice.method);
  }

  /** Who the job is, for `secure-kafka explain`. */
  public get note(): Omit<Access, 'topic' | 'rules'> {
    const { principal = 'the one in its secret', properties: signIn, secret } = this.identity;
    return { principal, signIn, secret, ports: [MSK_PORTS[this.choice.method]] };
  }

  /** Grants these rights, and returns all that has to exist before they can be used. */
  public allow(rules: readonly AccessRule[]): TerraformResource[] {
    return [...this.identity.needs, ...this.identity.allow(rules), ...this.path];
  }
}

export function openPath(
  client: Construct,
  cluster: IKafkaCluster,
  firewall: Firewall | undefined,
  method: MskMethod,
): TerraformResource[] {
  const { id, securityGroupId } = wiringOf(client, cluster);
  const port = MSK_PORTS[method];
  if (firewall && securityGroupId) return firewall.allowTo(securityGroupId, id, port);
  const reason = firewall
    ? `${cluster.node.path} was imported with no security group`
    : 'This client names no security group';
  Annotations.of(client).addWarning(`${reason}, so the brokers' owner has to admit it on port ${port}.`);
  return firewall ? [firewall.allowOut(port)] : [];
}
