import { Construct } from 'constructs';
import { PodRole } from '../../cdktf-shared/cdktf-internals';
import { Need } from '../../cdktf-shared/depends-on';
import { IKafkaCluster } from '../../cdktf-shared/kafka-interfaces';
import { warn } from '../../cdktf-shared/warn';
import { ClientDescription } from '../../core/access/access-metadata';
import { AccessRule, formatRule } from '../../core/access/access-rule';
import { refuseUnmanaged } from '../../core/cluster/capabilities';
import { childOf } from '../../core/naming/child-constructs';
import { refuse, shown } from '../../core/validation/errors';
import { checkSameAuthentication } from '../../core/validation/references';
import { isStockRunner } from '../shared/runner-image';
import { Choice, IamOptions, KafkaAuthentication } from './authentication';
import { Pod } from './client';
import { describeClient } from './client-description';
import { identityFor, trust } from './identity';
import { choiceOf, internalsOf, Listener, listenerOf, ManagedUser } from './kubernetes-internals';

/** A job's identity on one cluster, and its network path there. */
export class KafkaConnection extends Construct {
  public static of(pod: Pod, cluster: IKafkaCluster, authentication?: KafkaAuthentication): KafkaConnection {
    const { job } = pod;
    const choice = choiceOf(job, cluster, authentication);
    const connection = childOf(
      job,
      internalsOf(job, cluster).id,
      (id) => new KafkaConnection(pod, id, cluster, choice, authentication),
    );
    checkSameAuthentication(job, cluster, connection.choice, choice);
    return connection;
  }

  /** The one that the job has on the cluster, if it has. */
  public static find({ job }: Pod, cluster: IKafkaCluster): KafkaConnection | undefined {
    return job.node.tryFindChild(internalsOf(job, cluster).id) as KafkaConnection | undefined;
  }

  public readonly listener: Listener;
  /** For reaching the brokers and authenticating. */
  public readonly properties: Record<string, string>;
  public readonly description: ClientDescription;
  private readonly user?: ManagedUser;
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
    const { createUser, checkPod, aclsEnabled, truststore } = internalsOf(job, cluster);
    this.listener = listenerOf(job, cluster, choice);
    if (!createUser && (choice.kind === 'scram' || choice.kind === 'mutualTls')) {
      const fix = 'Use KafkaAuthentication.existingScram(), certificate() or keystore().';
      refuseUnmanaged(job, cluster, 'a user', fix, 'Strimzi');
    }
    this.user = createUser?.({ ...pod, connection: this, choice, authentication });
    if (pod.quotas && !this.user) {
      warn(
        job,
        'unmanagedQuotas',
        `The quotas do not apply on ${cluster.node.path}, where the library manages no user.`,
      );
    }

    this.description = describeClient(choice, this.listener, aclsEnabled, this.user);
    const context = { ...pod, prefix: id.toLowerCase(), user: this.user };
    const certificates = choice.kind === 'plaintext' ? undefined : truststore;
    this.properties = {
      'bootstrap.servers': this.listener.brokers,
      ...(choice.kind === 'iam' ? this.assumeRole(choice) : identityFor(context, choice)),
      ...(certificates && trust(context, certificates)),
    };
    checkPod?.(
      pod,
      [certificates?.secretName, this.user?.secretName].flatMap((name) => name ?? []),
    );
  }

  /** Whether its user's name is derived from the job's path. */
  public get hasUserByPath(): boolean {
    const { kind, username } = this.choice as { kind: string; username?: string };
    return !!this.user && (kind === 'scram' || kind === 'mutualTls') && username === undefined;
  }

  /** Grants these rules, and returns what has to exist before they can be used. */
  public allow(rules: readonly AccessRule[]): Need[] {
    const { job } = this.pod;
    const { ready, aclsEnabled } = internalsOf(job, this.cluster);
    if (this.role) return [ready, ...this.role.allow(rules)];
    const isAnonymous = this.choice.kind === 'tls' || this.choice.kind === 'plaintext';
    if (!this.user && !isAnonymous && aclsEnabled !== false) {
      const needed = rules.map((rule) => shown(formatRule(rule))).join(', ');
      warn(
        job,
        'unmanagedAcls',
        `The library does not manage this user on ${this.cluster.node.path}. Its owner has to allow ${needed}.`,
      );
    }
    return [ready, this.user?.allow(rules)];
  }

  private assumeRole(options: IamOptions): Record<string, string> {
    const { job, image, annotations } = this.pod;
    if ((options.oidcProviderArn === undefined) === (options.roleName === undefined)) {
      refuse(job, 'IAM authentication takes either an oidcProviderArn or a roleName', 'Give one.');
    }
    if (options.oidcProviderArn !== undefined && !annotations) {
      refuse(
        job,
        'a new role cannot be put on a service account that exists',
        'Give the roleName that it has, in place of oidcProviderArn.',
      );
    }
    if (isStockRunner(image)) {
      const fix = "Build an image with it, relocated as Flink's SQL connector relocates Kafka, and use SqlRunner.of().";
      refuse(job, `image ${shown(image)} has no aws-msk-iam-auth`, fix);
    }
    this.role = internalsOf(job, this.cluster).assumeRole!(this, { ...this.pod, ...options });
    Object.assign(annotations ?? {}, this.role.annotations);
    return this.role.properties;
  }
}
