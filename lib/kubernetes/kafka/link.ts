import { Annotations, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { Access } from '../../core/access-note';
import { AccessRule, formatRule } from '../../core/access-rule';
import { knownToDiffer, refuse, shown } from '../../core/input';
import { KafkaShading } from '../../core/shading';
import { checkSameSignIn, childOf } from '../../core/tree';
import { IKafkaCluster, PodRole } from '../../terraform/kafka';
import { defaultUsername, hasUser, StrimziUser } from '../strimzi/user';
import { Choice, IamOptions, KafkaAuthentication } from './authentication';
import { noteOf } from './note';
import { SecretFiles } from './secret-files';
import { signIn, trust } from './sign-in';
import { choiceOf, Listener, listenerOf, strimziOf, wiringOf } from './wiring';

/** A job, as its clusters see it. */
export interface Pod {
  readonly job: Construct;
  readonly namespace: string;
  readonly files: SecretFiles;
  readonly shading: KafkaShading;
  readonly secretsCopied?: boolean;
  readonly image: string;
  readonly serviceAccountName: string;
  /** Those of its service account, which can be added to. Absent if the account is the user's. */
  readonly annotations?: Record<string, string>;
}

/** A job's identity on one cluster, and its path there. */
export class KafkaLink extends Construct {
  public static of(pod: Pod, cluster: IKafkaCluster, authentication?: KafkaAuthentication): KafkaLink {
    const { job } = pod;
    const choice = choiceOf(job, cluster, authentication);
    const link = childOf(
      job,
      wiringOf(job, cluster).id,
      (id) => new KafkaLink(pod, id, cluster, choice, authentication),
    );
    checkSameSignIn(job, cluster, link.choice, choice);
    return link;
  }

  public readonly listener: Listener;
  /** For reaching the brokers and signing in. */
  public readonly properties: Record<string, string>;
  public readonly note: Omit<Access, 'topic' | 'rules'>;
  private readonly user?: StrimziUser;
  private role?: PodRole;

  private constructor(
    private readonly pod: Pod,
    id: string,
    private readonly cluster: IKafkaCluster,
    private readonly choice: Choice,
    authentication?: KafkaAuthentication,
  ) {
    super(pod.job, id);
    const { job } = pod;
    const { strimzi, truststore } = wiringOf(job, cluster);
    this.listener = listenerOf(job, cluster, choice);
    if (choice.kind === 'scram' || choice.kind === 'mutualTls') {
      strimziOf(job, cluster, 'a user', 'Use KafkaAuthentication.existingScram(), certificate() or keystore().');
    }
    if (strimzi && choice.kind === 'existingScram' && choice.sha256) {
      refuse(job, 'sha256 is true, and Strimzi has only SCRAM-SHA-512', 'Leave it out.');
    }
    if (strimzi && hasUser(choice)) {
      const username = defaultUsername(job, strimzi, choice);
      this.user = new StrimziUser(this, 'User', { cluster, authentication, username });
    }

    this.note = noteOf(choice, this.listener, strimzi, this.user);
    const context = { ...pod, prefix: id.toLowerCase(), user: this.user };
    const certificates = choice.kind === 'plaintext' ? undefined : truststore;
    this.properties = {
      'bootstrap.servers': this.listener.brokers,
      ...(choice.kind === 'iam' ? this.assumeRole(choice) : signIn(context, choice)),
      ...(certificates && trust(context, certificates)),
    };
    this.checkNamespace([certificates?.secretName, this.user?.secretName].flatMap((name) => name ?? []));
  }

  /** Grants these rights, and returns what has to exist before they can be used. */
  public allow(rules: readonly AccessRule[]): (TerraformResource | undefined)[] {
    const { job } = this.pod;
    const { ready, strimzi } = wiringOf(job, this.cluster);
    if (this.role) return [ready, ...this.role.allow(rules)];
    const isAnonymous = this.choice.kind === 'tls' || this.choice.kind === 'plaintext';
    if (!this.user && !isAnonymous && strimzi?.aclsEnabled !== false) {
      const needed = rules.map((rule) => shown(formatRule(rule))).join(', ');
      Annotations.of(job).addWarning(
        `The library does not manage this user on ${this.cluster.node.path}. Its owner has to allow ${needed}.`,
      );
    }
    return [ready, this.user?._allow(rules)];
  }

  private assumeRole(options: IamOptions): Record<string, string> {
    const { job, image, annotations } = this.pod;
    if ((options.oidcProviderArn === undefined) === (options.roleName === undefined)) {
      refuse(job, 'IAM sign-in takes either an oidcProviderArn or a roleName', 'Give one.');
    }
    if (options.oidcProviderArn !== undefined && !annotations) {
      refuse(job, 'a new role cannot be put on a service account that exists', 'Give the roleName that it has.');
    }
    if (image.startsWith('quay.io/streamshub/flink-sql-runner:')) {
      const fix = "Build an image with it, relocated as Flink's SQL connector relocates Kafka, and use SqlRunner.of().";
      refuse(job, `image ${shown(image)} has no aws-msk-iam-auth`, fix);
    }
    this.role = wiringOf(job, this.cluster).signInAsRole!(this, { ...this.pod, ...options });
    Object.assign(annotations ?? {}, this.role.annotations);
    return this.role.properties;
  }

  private checkNamespace(secrets: string[]): void {
    const { job, namespace, secretsCopied } = this.pod;
    const { strimzi } = wiringOf(job, this.cluster);
    if (!strimzi || !knownToDiffer(namespace, strimzi.namespace)) return;
    const [here, there] = [shown(namespace), shown(strimzi.namespace)];
    if (secrets.length > 0 && !secretsCopied) {
      const problem = `it runs in namespace ${here}, and cannot mount the Secrets ${secrets.map(shown).join(' and ')}, which Strimzi makes in ${there}`;
      const fix = `Run it in ${there}. Or have them copied under the same names, as Reflector or External Secrets can, and set secretsCopied.`;
      refuse(job, problem, fix);
    }
    if (strimzi.clientNamespaces?.every((admitted) => knownToDiffer(admitted, namespace))) {
      const problem = `it runs in namespace ${here}, from which ${this.cluster.node.path} admits no one`;
      refuse(job, problem, `Add ${here} to the cluster's clientNamespaces.`);
    }
  }
}
