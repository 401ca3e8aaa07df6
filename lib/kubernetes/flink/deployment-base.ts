import { Construct } from 'constructs';
import { pathOf } from '../../cdktf-shared/construct-ids';
import { dependOn } from '../../cdktf-shared/depends-on';
import { IKafkaCluster, IKafkaTopic } from '../../cdktf-shared/kafka-interfaces';
import { movedFrom } from '../../cdktf-shared/moves';
import { during } from '../../cdktf-shared/phases';
import { guardResource } from '../../cdktf-shared/protection';
import { AccessRule } from '../../core/access/access-rule';
import { KafkaPermissions } from '../../core/access/permissions';
import { WaitingGrants } from '../../core/access/waiting-grants';
import { KafkaShading } from '../../core/client-properties/shading';
import { checkFlinkVersion, FlinkVersion } from '../../core/flink/flink-version';
import { ConnectedFlow, FlowRequest } from '../../core/flows/add-flow';
import { refuse, shown } from '../../core/validation/errors';
import { checkNamespace, derivedName, serviceName } from '../shared/names';
import { claimName, KubernetesObject } from '../shared/object';
import { ReconciledObject } from '../shared/reconciled-object';
import { Verdict } from '../shared/verdict';
import { Admission, KafkaFlows } from './flows';
import { FlinkDeploymentOptions, FlinkSinkOptions, FlinkSourceOptions } from './options';
import { PodExtras, PodTemplate } from './pod';
import { RestoreFields, restoreFields } from './restore';
import { createServiceAccount } from './service-account';
import { Settings, settingsOf } from './settings';
import { UpgradeMode } from './state';

/** What a job runs. */
export interface Program {
  readonly image: string;
  readonly flinkVersion: FlinkVersion;
  readonly shading: KafkaShading;
  readonly jarUri: string;
  readonly entryClass?: string;
  readonly args?: string[];
  /** Set if it chooses its own interval. With 0, it takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
  /** The variables that it sets itself. */
  readonly variables: string[];
  /** The variables of `secretEnvironment` whose Secrets it reads from the API server. Called at synthesis. */
  secretsRead?(): string[];
}

const MAX_NAME_LENGTH = 45;

/** What jar and SQL jobs share. */
export abstract class FlinkDeploymentBase extends Construct {
  private options!: FlinkDeploymentOptions;
  private program!: Program;
  private settings!: Settings;
  private restore!: RestoreFields;
  private pod!: PodTemplate;
  private name!: string;
  private flows!: KafkaFlows;
  private readonly waiting = new WaitingGrants<IKafkaCluster>();

  /** The name of the FlinkDeployment. Its web UI is on port 8081 of the service `<name>-rest`. */
  public get deploymentName(): string {
    return this.name;
  }

  /** The name of the service account that the job's pods run as. */
  public get serviceAccountName(): string {
    return this.options.serviceAccountName ?? this.name;
  }

  /** Gives the job additional Kafka permissions on a cluster, for the principal that the job authenticates as there. */
  public allow(cluster: IKafkaCluster, ...permissions: KafkaPermissions[]): void {
    for (const each of permissions) {
      const { rules, grant } = this.flows.plan(cluster, each);
      this.waiting.add({ client: this, cluster, rules, give: () => this.admit(grant()) });
    }
  }

  /** @internal */
  protected get _rules(): readonly AccessRule[] {
    return this.flows.rules;
  }

  /**
   * `extras` is called at synthesis.
   * @internal
   */
  protected _deploy(options: FlinkDeploymentOptions, program: Program, extras: () => PodExtras): void {
    const { namespace, provider, dependsOn = [], running = true, secretsCopied } = options;
    checkNamespace(this, namespace);
    checkFlinkVersion(this, program.flinkVersion, '1.15');
    if (typeof program.image !== 'string' || !/^\S+$/.test(program.image)) {
      refuse(this, `image ${shown(program.image)} is not the name of an image`, "Write it as 'example/totals:1.0'.");
    }
    this.options = options;
    this.program = program;
    const chosenName = options.deploymentName ?? derivedName(pathOf(this), MAX_NAME_LENGTH);
    this.name = serviceName(this, 'deploymentName', chosenName, MAX_NAME_LENGTH);
    claimName(this, { kind: 'FlinkDeployment', name: this.name, namespace, provider });
    this.settings = settingsOf(this, this.name, program.flinkVersion, options);
    this.restore = restoreFields(this, options, this.settings.upgradeMode);
    this.pod = new PodTemplate(this, options, program.variables);
    const annotations = options.serviceAccountName === undefined ? { ...options.serviceAccountAnnotations } : undefined;
    const { serviceAccountName, pod } = this;
    const { shading, image } = program;
    const { quotas, deferAclRevocation: defersRevocation = false } = options;
    const hasState = this.restore.upgradeMode !== UpgradeMode.STATELESS;
    const restarts = hasState ? { path: this.node.path, defersRevocation, object: () => object } : undefined;
    const client = { job: this, namespace, files: pod.files, shading, secretsCopied, image, quotas, restarts };
    this.flows = new KafkaFlows(
      { ...client, serviceAccountName, annotations },
      options,
      (program.checkpointIntervalMs ?? this.settings.checkpointIntervalMs) || undefined,
    );
    during('connect', this, () => this.waiting.releaseAll());
    const account = { ...options, serviceAccountAnnotations: annotations ?? options.serviceAccountAnnotations };

    const permissions = {
      highAvailability: this.settings.highAvailability,
      secretNames: () => (program.secretsRead?.() ?? []).map((name) => options.secretEnvironment![name].secretName),
    };

    const deployment = {
      apiVersion: 'flink.apache.org/v1beta1',
      kind: 'FlinkDeployment',
      name: this.name,
      namespace,
      provider,
      body: () => ({ spec: this.spec(extras()) }),
      dependsOn: [...dependsOn, ...createServiceAccount(this, this.name, account, permissions)],
    };
    const object = new ReconciledObject(this, 'Resource', deployment, flinkVerdict(running, options.timeoutMinutes));
    // With no prevent_destroy of its own, which would keep a job that never started from being corrected.
    guardResource(object, 'job', {
      held: options.deletionProtection ?? this.settings.upgradeMode !== UpgradeMode.STATELESS,
      identity: `${namespace}/${this.name}`,
      after: () => object.checkAddress,
    });
    during('complete', this, () => void (movedFrom(object) && this.flows.warnOfNamesByPath()));
  }

  /**
   * Returns all properties of the source's or sink's Kafka client.
   * @internal
   */
  protected _addFlow<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): ConnectedFlow {
    const added = this.flows.add(request);
    this.admit(added);
    this.waiting.release(request.topic.cluster);
    return added;
  }

  private admit({ podLabels, needs }: Admission): void {
    this.pod.addLabels(podLabels);
    dependOn(this.node.defaultChild as KubernetesObject, needs);
  }

  private spec(extras: PodExtras): object {
    const { options, program, settings } = this;
    const { flinkConfiguration, jobManager, taskManager } = settings;
    return {
      image: program.image,
      flinkVersion: `v${program.flinkVersion.version.replace('.', '_')}`,
      serviceAccount: this.serviceAccountName,
      restartNonce: options.restartNonce,
      flinkConfiguration,
      jobManager,
      taskManager,
      podTemplate: this.pod.render(extras),
      // With its defaults written out: the webhook of some operators adds them, which Terraform takes for an error.
      job: {
        jarURI: program.jarUri,
        entryClass: program.entryClass,
        args: program.args ?? [],
        parallelism: options.parallelism ?? 1,
        state: options.running === false ? 'suspended' : 'running',
        ...this.restore,
        allowNonRestoredState: options.allowNonRestoredState,
      },
    };
  }
}

const SETTLED = ['STABLE', 'FAILED', 'ROLLED_BACK'];

/** The Flink operator gives no verdict on a job whose pods never start, so that one waits until the time is up. */
function flinkVerdict(running: boolean, timeoutMinutes?: number): Verdict {
  const fields: Record<string, string> = running
    ? // A job that the operator refuses to deploy has no state at all.
      { 'status.lifecycleState': `^(${SETTLED.join('|')})$`, 'status.jobStatus.state': '^(RUNNING|FINISHED|FAILED|)$' }
    : { 'status.lifecycleState': '^(SUSPENDED|CREATED)$' };
  return {
    fields,
    // The operator ignores a job that has never been asked to run.
    observesGeneration: running,
    isSettled: (status) => `contains(${JSON.stringify(SETTLED)}, ${status}.lifecycleState)`,
    hasFailed: (status) =>
      `!contains(${running ? '["STABLE"]' : '["SUSPENDED", "CREATED"]'}, coalesce(${status}.lifecycleState, "NEW"))`,
    reason: (status) => `"it is \${${status}.lifecycleState}. \${substr(coalesce(${status}.error, " "), 0, 2000)}"`,
    advice:
      'Correct the cause, and apply again. If the job cannot restore its state, undo the change, or set restore, or set allowNonRestoredState and raise restartNonce.',
    hidesMetadata: true,
    createMinutes: timeoutMinutes ?? 10,
    updateMinutes: timeoutMinutes ?? 30,
  };
}
