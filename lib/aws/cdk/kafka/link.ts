import { Annotations } from 'aws-cdk-lib';
import { Construct, IDependable } from 'constructs';
import { Access } from '../../../core/access-note';
import { AccessRule } from '../../../core/access-rule';
import { refuse } from '../../../core/input';
import { checkSameSignIn, childOf } from '../../../core/tree';
import { Choice, KafkaAuthentication } from './authentication';
import { Client, Identity } from './identity';
import { IKafkaCluster } from './interfaces';
import { signIn } from './sign-in';
import { Listener, listenerOf, wiringOf } from './wiring';

/** A client's identity on one cluster, and its path there. */
export class KafkaLink extends Construct {
  /** With no authentication given, a client uses SCRAM on an MSK cluster that has it, and else IAM. */
  public static of(client: Client, cluster: IKafkaCluster, authentication?: KafkaAuthentication): KafkaLink {
    const { scope } = client;
    const { id, msk, listeners } = wiringOf(scope, cluster);
    const choice = authentication ? authentication._choice : msk && { method: listeners.scram ? 'scram' : 'iam' };
    if (!choice) {
      const problem = `the authentication for ${cluster.node.path} is missing, or is not a KafkaAuthentication`;
      refuse(scope, problem, 'Use one of its factories, such as KafkaAuthentication.existingScram().');
    }

    const link = childOf(scope, id, () => new KafkaLink(client, id, cluster, choice as Choice));
    checkSameSignIn(scope, cluster, link.choice, choice);
    return link;
  }

  public readonly identity: Identity;
  public readonly listener: Listener;

  private constructor(
    client: Client,
    id: string,
    private readonly cluster: IKafkaCluster,
    private readonly choice: Choice,
  ) {
    super(client.scope, id);
    this.listener = listenerOf(client.scope, cluster, choice.method);
    this.identity = signIn({ ...client, cluster, link: this }, choice);
  }

  /** Grants these rights and opens the path, and returns all that has to exist before they can be used. */
  public allow(client: Client, rules: readonly AccessRule[]): IDependable[] {
    return [...this.identity.needs, ...this.identity.allow(rules), ...this.openPath(client)];
  }

  /** Who the client is, for `secure-kafka explain`. */
  public get note(): Omit<Access, 'topic' | 'rules'> {
    const { principal = 'the one in its secret', properties: signIn, secret } = this.identity;
    return { principal, signIn, secret: secret?.secretName, ports: this.listener.ports };
  }

  private openPath({ scope, firewall }: Client): IDependable[] {
    const { id, securityGroup, msk } = wiringOf(scope, this.cluster);
    const { ports } = this.listener;
    if (!firewall) return [];
    if (securityGroup) return ports.flatMap((port) => firewall.allowTo(securityGroup, id, port));
    if (msk) {
      Annotations.of(scope).addWarningV2(
        'secure-kafka:unmanagedNetwork',
        `${this.cluster.node.path} was imported with no security group. Its owner has to admit this client on port ${ports}.`,
      );
    }
    return ports.flatMap((port) => firewall.allowOut(port));
  }
}
