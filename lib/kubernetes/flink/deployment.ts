import { Fn } from 'cdktf';
import { Construct } from 'constructs';
import { replaceText } from '../../cdktf-shared/escaping';
import { IKafkaTopic } from '../../cdktf-shared/kafka-interfaces';
import { KafkaShading } from '../../core/client-properties/shading';
import { FlinkVersion } from '../../core/flink/flink-version';
import { FlowRequest } from '../../core/flows/add-flow';
import { connectorKeys, planSink, planSource } from '../../core/flows/plan';
import { PropertyGroupsBase } from '../../core/flows/property-groups';
import { PropertiesFileOptions, readPropertyFile } from '../../core/readers/properties-reader';
import { isDeferred } from '../../core/tokens/deferred';
import { refuse, shown } from '../../core/validation/errors';
import { checkArguments, checkProperties } from '../../core/validation/property-checks';
import { checkGiven } from '../../core/validation/values';
import { propertiesFile } from '../../core/writers/properties-writer';
import { KubernetesObject, unlessEmpty } from '../shared/object';
import { FlinkDeploymentBase } from './deployment-base';
import { checkId, refuseTakenId } from './ids';
import { FlinkDeploymentOptions, FlinkSinkOptions, FlinkSourceOptions } from './options';

/** Properties of a job that runs a jar. */
export interface FlinkDeploymentProps extends FlinkDeploymentOptions {
  /** The container image that holds Flink and the job. */
  readonly image: string;

  /** The version of Flink in `image`. */
  readonly flinkVersion: FlinkVersion;

  /**
   * The URI of the job's jar, such as `local:///opt/flink/usrlib/totals.jar`. The jar has to include its Kafka
   * connector.
   */
  readonly jarUri: string;

  /**
   * The class with `main()`.
   *
   * @default - the main class in the jar's manifest
   */
  readonly entryClass?: string;

  /**
   * The arguments of `main()`. Passwords are rejected.
   *
   * @default - none
   */
  readonly args?: string[];

  /**
   * How Kafka's classes are shaded (relocated) in the job's jar.
   *
   * @default KafkaShading.NONE
   */
  readonly kafkaShading?: KafkaShading;

  /**
   * The job's own properties, keyed by property group. They are stored in plain text, so passwords are rejected.
   *
   * @default - only the property groups of the sources and sinks
   */
  readonly propertyGroups?: Record<string, Record<string, string>>;
}

const FOLDER = '/mnt/property-groups';

/**
 * A Flink job on Kubernetes that runs a jar. Each source, sink and property group becomes a file `<id>.properties` in
 * the folder `$PROPERTY_GROUPS`.
 */
export class FlinkDeployment extends FlinkDeploymentBase {
  private readonly groups = new PropertyFiles(this);

  constructor(scope: Construct, id: string, props: FlinkDeploymentProps) {
    super(scope, id);
    const jarUri = checkGiven(this, 'jarUri', props?.jarUri, "Write it as 'local:///opt/flink/usrlib/totals.jar'.");
    if (!isDeferred(jarUri) && !/^[a-z][a-z0-9+.-]*:\/\/\S+$/.test(jarUri)) {
      refuse(this, `jarUri ${shown(jarUri)} has no scheme`, "For a file in the image, write 'local:///' and its path.");
    }
    const { namespace, provider, dependsOn = [], kafkaShading: shading = KafkaShading.NONE } = props;
    checkArguments(this, 'args', props.args ?? []);

    const program = { ...props, shading, variables: ['PROPERTY_GROUPS', 'PROPERTY_GROUPS_REVISION'] };
    this._deploy(props, program, () => ({
      // The revision restarts the job when a file changes, and has Terraform write the files first.
      environment: { PROPERTY_GROUPS: FOLDER, PROPERTY_GROUPS_REVISION: Fn.sha256(Fn.jsonencode(groups.manifest)) },
      volumes: [{ name: 'property-groups', mountPath: FOLDER, source: { configMap: { name } } }],
    }));
    const name = `${this.deploymentName}-property-groups`;
    const body = (): object => ({ data: unlessEmpty(this.groups.files) });
    const groups = new KubernetesObject(this, 'PropertyGroups', {
      apiVersion: 'v1',
      kind: 'ConfigMap',
      name,
      namespace,
      provider,
      dependsOn,
      body,
      isPinned: true,
    });

    for (const [groupId, properties] of Object.entries(props.propertyGroups ?? {})) {
      this.addPropertyGroup(groupId, properties);
    }
  }

  /** Lets the job read a topic, and puts all the properties that its consumer needs in the file `<id>.properties`. */
  public addSource(id: string, topic: IKafkaTopic, options: FlinkSourceOptions = {}): void {
    this.addFlow({ id, topic, options, plan: planSource });
  }

  /** Lets the job write to a topic, and puts all the properties that its producer needs in the file `<id>.properties`. */
  public addSink(id: string, topic: IKafkaTopic, options: FlinkSinkOptions = {}): void {
    this.addFlow({ id, topic, options, plan: planSink });
  }

  /**
   * Adds the job's own properties as the file `<id>.properties`. They are stored in plain text, so passwords are
   * rejected.
   */
  public addPropertyGroup(id: string, properties: Record<string, string>): void {
    checkProperties(this, `property group ${shown(id)}`, properties, { allowEmpty: true });
    this.groups.add(id, properties);
  }

  /**
   * Adds the property groups of a `flink-application-properties-dev.json` file, or adds a `.properties` file as one
   * property group.
   */
  public addPropertiesFile(path: string, options: PropertiesFileOptions = {}): void {
    for (const group of readPropertyFile(this, path, options)) this.addPropertyGroup(...group);
  }

  private addFlow<Options extends FlinkSourceOptions | FlinkSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
  ): void {
    const { id, options } = request;
    this.groups.checkFree(id, options.propertyLayout);
    const { flow, properties } = this._addFlow(request);
    this.groups.addFlow(id, { ...properties, ...connectorKeys(flow) }, options.propertyLayout);
  }
}

class PropertyFiles extends PropertyGroupsBase {
  public get files(): Record<string, string> {
    return Object.fromEntries(
      this.sorted().map(([id, group]) => [`${id}.properties`, propertiesFile(group, replaceText)]),
    );
  }

  protected checkId(id: string): void {
    checkId(this.owner, id);
  }

  protected refuseTaken(id: string): never {
    return refuseTakenId(this.owner, id);
  }
}
