import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct, IDependable } from 'constructs';
import { signInProperties } from '../../../core/client-security';
import { Flow } from '../../../core/flow';
import { KafkaShading } from '../../../core/shading';
import { sampleCredentialKeys } from '../../rules/kafka-group';
import * as names from '../../rules/names';
import { MSK_PORTS } from '../../rules/ports';
import { IMskCluster } from '../msk/interfaces';
import { MskUser } from '../msk/user';
import { wiringOf } from '../msk/wiring';
import { ClientNetwork } from '../network/client-network';
import { pathOf } from '../shared/identity';
import { attachPolicy } from '../shared/policy';
import { FlinkApplicationProps } from './application-props';
import { ProvidedValue } from './provided-value';

export interface KafkaLinkProps extends Pick<FlinkApplicationProps, 'username' | 'credentialsKey' | 'kafkaShading'> {
  readonly cluster: IMskCluster;
  readonly role: iam.IRole;
  readonly network: ClientNetwork;
}

/** A job's identity on one cluster, and its path there. */
export class KafkaLink extends Construct {
  /** The client properties for signing in. */
  public readonly security: Record<string, string>;
  private readonly user: MskUser;
  private readonly needs: IDependable[];

  constructor(job: Construct, id: string, props: KafkaLinkProps) {
    super(job, id);
    const { cluster, credentialsKey } = props;
    const username = names.username(job, pathOf(job), props.username);
    this.user = new MskUser(this, 'User', { cluster, username, credentialsKey });

    const { secret } = this.user;
    const name = ProvidedValue.fromSecret(secret, names.PASSWORD.usernameField)._bind(job);
    const password = ProvidedValue.fromSecret(secret, names.PASSWORD.passwordField)._bind(job);
    const signIn = { method: 'scram', username: name.token, password: password.token } as const;
    this.security = {
      ...signInProperties(signIn, props.kafkaShading ?? KafkaShading.NONE),
      ...sampleCredentialKeys(secret.secretName),
    };

    const [brokers] = cluster.connections.securityGroups;
    this.needs = [
      attachPolicy(this.user, 'ReadPolicy', props.role, password.statements),
      ...props.network.allowTo(brokers, wiringOf(job, cluster).id, MSK_PORTS.scram),
    ];
  }

  /** Grants a source or sink its rights, and returns all that has to exist before it can run. */
  public allow(flow: Flow): IDependable[] {
    return [...this.needs, ...this.user._allow(flow.rules)];
  }
}
