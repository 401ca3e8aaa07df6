import { Construct } from 'constructs';
import { Delivery } from '../../core/delivery';
import { checkFlinkVersion, FlinkVersion } from '../../core/flink-version';
import { checkOwnProperties, Flow, FlowContext, withProvided } from '../../core/flow';
import { checkLiteralName, refuse, shown, WORD_CHARACTERS } from '../../core/input';
import { KafkaShading } from '../../core/shading';
import { stableName } from '../../core/stable-name';
import { checkIsTopic } from '../../core/tree';
import { IKafkaTopic, resourceOf } from '../../terraform/kafka';
import { noteStackAccess } from '../../terraform/notes';
import { dependOn, pathOf } from '../../terraform/placement';
import { KafkaLink } from '../kafka/link';
import { providerSettings } from '../kafka/secret-files';
import { wiringOf } from '../kafka/wiring';
import { checkNamespace, derivedName, serviceName } from '../shared/names';
import { KubernetesObject } from '../shared/object';
import { FlinkDeploymentOptions, FlinkSinkOptions, FlinkSourceOptions } from './options';
import { PodExtras, PodTemplate } from './pod';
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
  /** The variables that it sets itself. */
  readonly variables: string[];
}

export interface WiredFlow {
  readonly flow: Flow;
  /** All properties of its Kafka client. */
  readonly properties: Record<string, string>;
}

const MAX_NAME_LENGTH = 45;
const ID = { ...WORD_CHARACTERS, maxLength: 128 };

/** What jar and SQL jobs share. */
export abstract class FlinkDeploymentBase extends Construct {
  private readonly ids = new Set<string>();
  private options!: FlinkDeploymentOptions;
  private program!: Program;
  private settings!: Settings;
  private pod!: PodTemplate;
  private name!: string;
  private annotations?: Record<string, string>;

  /** The name of the FlinkDeployment. Its web UI is on port 8081 of the service `<name>-rest`. */
  public get deploymentName(): string {
    return this.name;
  }

  /** The account that the pods run as. */
  public get serviceAccountName(): string {
    return this.options.serviceAccountName ?? this.name;
  }

  /**
   * `extras` is called at synthesis.
   * @internal
   */
  protected _deploy(options: FlinkDeploymentOptions, program: Program, extras: () => PodExtras): void {
    const { namespace, provider, dependsOn = [], running = true } = options;
    checkNamespace(this, namespace);
    checkFlinkVersion(this, program.flinkVersion, '1.15');
    if (typeof program.image !== 'string' || !/^\S+$/.test(program.image)) {
      refuse(this, `image ${shown(program.image)} is not the name of an image`, "Write it as 'example/totals:1.0'.");
    }
    this.options = options;
    this.program = program;
    const chosenName = options.deploymentName ?? derivedName(pathOf(this), MAX_NAME_LENGTH);
    this.name = serviceName(this, 'deploymentName', chosenName, MAX_NAME_LENGTH);
    this.settings = settingsOf(this, this.name, program.flinkVersion, options);
    this.pod = new PodTemplate(this, options, program.variables);
    if (options.serviceAccountName === undefined) this.annotations = { ...options.serviceAccountAnnotations };
    const account = { ...options, serviceAccountAnnotations: this.annotations ?? options.serviceAccountAnnotations };

    const settled: Record<string, string> = running
      ? { 'status.jobStatus.state': '^(RUNNING|FINISHED)$' }
      : { 'status.lifecycleState': '^(SUSPENDED|CREATED)$' };
    new KubernetesObject(this, 'Resource', {
      apiVersion: 'flink.apache.org/v1beta1',
      kind: 'FlinkDeployment',
      name: this.name,
      namespace,
      provider,
      body: () => ({ spec: this.spec(extras()) }),
      wait: { fields: settled },
      dependsOn: [...dependsOn, ...createServiceAccount(this, this.name, account, this.settings.highAvailability)],
      deletionProtection: options.deletionProtection ?? this.settings.upgradeMode !== UpgradeMode.STATELESS,
    });
  }

  /**
   * Takes an id that names one source, sink or group.
   * @internal
   */
  protected _claim(id: string): void {
    checkLiteralName(this, 'id', id, ID);
    if (id.startsWith('.')) refuse(this, `id ${shown(id)} starts with '.'`, 'Rename it.');
    if (this.ids.has(id)) refuse(this, `id ${shown(id)} is in use already`, 'Give each source and sink its own.');
    this.ids.add(id);
  }

  /**
   * Turns a source or sink into a user, its ACLs, a network path and client properties.
   * @internal
   */
  protected _wire<T extends FlinkSourceOptions | FlinkSinkOptions>(
    id: string,
    topic: IKafkaTopic,
    options: T,
    plan: (context: FlowContext, options: T) => Flow,
  ): WiredFlow {
    this._claim(id);
    checkIsTopic(this, topic);
    const { files } = this.pod;
    const { shading, image } = this.program;
    const { namespace, secretsCopied, stateStorage } = this.options;
    const { brokers, claims } = wiringOf(this, topic.cluster);

    const provided = withProvided(this, id, options, (key, what, secret) =>
      files.token(stableName([id, key], 100), what, secret),
    );
    const { checkpointIntervalMs } = this.settings;
    const flow = plan(
      { job: this, jobPath: pathOf(this), id, topic: topic.topicName, brokers, checkpointIntervalMs },
      { ...options, properties: provided },
    );
    if (flow.delivery === Delivery.EXACTLY_ONCE && !stateStorage) {
      const problem = `exactly-once sink ${shown(id)} needs checkpoints that outlive the JobManager`;
      refuse(this, problem, 'Give the job a stateStorage, or use Delivery.AT_LEAST_ONCE.');
    }
    claims.flow(this, flow);

    const { serviceAccountName, annotations } = this;
    const pod = { job: this, namespace, files, shading, secretsCopied, image, serviceAccountName, annotations };
    const link = KafkaLink.of(pod, topic.cluster, options.authentication ?? this.options.authentication);
    checkOwnProperties(this, id, flow, link.properties);
    noteStackAccess(this, { ...link.note, flow: id, topic, rules: flow.rules });
    this.pod.addLabels(link.listener.podLabels);
    dependOn(this.node.defaultChild as KubernetesObject, [resourceOf(topic), ...link.allow(flow.rules)]);

    const properties = { ...flow.properties, ...link.properties };
    return { flow, properties: { ...providerSettings(this, properties, shading), ...properties } };
  }

  private spec(extras: PodExtras): object {
    const { options, program, settings } = this;
    const { flinkConfiguration, jobManager, taskManager, upgradeMode } = settings;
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
        upgradeMode,
        initialSavepointPath: options.initialSavepointPath,
        allowNonRestoredState: options.allowNonRestoredState,
      },
    };
  }
}
