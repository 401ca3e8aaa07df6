import { replaceText } from '../../cdktf-shared/escaping';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { checkProperties } from '../../core/validation/property-checks';
import { checkOneOf } from '../../core/validation/values';
import { SecretFiles, SECRETS_FOLDER } from '../kafka/secret-files';
import { checkLabels } from '../shared/names';
import { unlessEmpty } from '../shared/object';
import { checkSecretKey } from '../shared/secret-key';
import { addSecretUse } from '../shared/secret-owners';
import { FlinkDeploymentOptions } from './options';
import { checkPodTemplate, merged, PodSecurity, securityContexts } from './pod-template';

/** What a kind of job adds to its pods. */
export interface PodExtras {
  readonly environment: Record<string, string>;
  readonly volumes?: Volume[];
  /** A command that has to succeed before Flink starts, and the variables that it is given. */
  readonly check?: { readonly image: string; readonly command: string[]; readonly variables: string[] };
}

export interface Volume {
  readonly name: string;
  readonly mountPath: string;
  readonly source?: object;
  readonly writable?: boolean;
}

// A namespace with a quota admits no container that has no size.
const CHECK_SIZE = { cpu: '100m', memory: '32Mi' };

/** One template for both kinds of pod: the JobManager has Kafka clients too, and the operator merges lists by position. */
export class PodTemplate {
  public readonly files: SecretFiles;
  private readonly labels: Record<string, string>;

  constructor(
    job: Owner,
    private readonly options: FlinkDeploymentOptions,
    reserved: string[],
  ) {
    const { namespace, environment = {}, secretEnvironment = {}, podLabels = {} } = options;
    checkLabels(job, 'podLabels', podLabels);
    checkOneOf(job, 'podSecurity', options.podSecurity, Object.values(PodSecurity), 'which fields the pods have');
    checkPodTemplate(job, options.podTemplate);
    checkProperties(job, 'environment', environment, {
      allowEmpty: true,
      fix: 'Keep it in a Secret, and name that in secretEnvironment.',
    });
    const names = [...Object.keys(environment), ...Object.keys(secretEnvironment)];
    for (const [index, name] of names.entries()) {
      if (!/^[a-zA-Z_][\w.-]*$/.test(name)) refuse(job, `${shown(name)} is not the name of a variable`, 'Rename it.');
      if (reserved.includes(name)) refuse(job, `the variable ${shown(name)} is set by the library`, 'Leave it out.');
      if (names.indexOf(name) < index)
        refuse(job, `${shown(name)} is in environment and in secretEnvironment`, 'Keep one.');
    }
    for (const [name, secret] of Object.entries(secretEnvironment)) {
      addSecretUse({ ...checkSecretKey(job, shown(name), secret), owner: job, namespace, variable: name });
    }
    this.files = new SecretFiles(job, namespace);
    this.labels = { ...podLabels };
  }

  public addLabels(labels?: Record<string, string>): void {
    Object.assign(this.labels, labels);
  }

  public render(extras: PodExtras): object {
    const { stateStorage: state, environment, secretEnvironment = {} } = this.options;
    const claim = state?.claimName && { persistentVolumeClaim: { claimName: state.claimName } };
    const volumes: Volume[] = [
      { name: 'kafka-secrets', mountPath: SECRETS_FOLDER, source: this.files.volume() },
      ...(claim
        ? [{ name: 'flink-state', mountPath: new URL(state.uri).pathname, source: claim, writable: true }]
        : []),
      ...(extras.volumes ?? []),
    ].filter(({ source }) => source);

    const variables: [string, object][] = [
      ...Object.entries({ ...extras.environment, ...environment }).map(([name, text]): [string, object] => [
        name,
        { value: unexpanded(text) },
      ]),
      ...Object.entries(secretEnvironment).map(([name, { secretName, key }]): [string, object] => [
        name,
        { valueFrom: { secretKeyRef: { name: secretName, key } } },
      ]),
    ];
    const env = sortedEntries(variables).map(([name, value]) => ({ name, ...value }));
    const { check } = extras;
    const security = securityContexts(this.options.podSecurity, !!claim);
    const initContainer = check && {
      name: 'check-secrets',
      image: check.image,
      command: check.command.map(unexpanded),
      env: env.filter(({ name }) => check.variables.includes(name)),
      resources: { requests: CHECK_SIZE, limits: CHECK_SIZE },
      securityContext: security.container,
      terminationMessagePolicy: 'FallbackToLogsOnError',
    };
    const container = {
      name: 'flink-main-container',
      env: unlessEmpty(env),
      securityContext: security.container,
      volumeMounts: unlessEmpty(
        volumes.map(({ name, mountPath, writable }) => ({ name, mountPath, readOnly: !writable })),
      ),
    };
    // The operator does not restart a job for a change to its upgrade mode alone.
    const annotations = this.options.restore?._kind === 'none' ? { 'secure-kafka/restore': 'none' } : undefined;
    const labels = unlessEmpty(this.labels);
    const own = {
      metadata: (labels ?? annotations) && { labels, annotations },
      spec: {
        initContainers: initContainer && [initContainer],
        containers: [container],
        volumes: unlessEmpty(volumes.map(({ name, source }) => ({ name, ...source }))),
        securityContext: security.pod,
      },
    };
    return merged(own, this.options.podTemplate) as object;
  }
}

/** Kubernetes expands `$(NAME)` in a variable's value, and turns `$$` into `$`. */
function unexpanded(text: string): string {
  return replaceText(text, [['$', '$$']], (plain) => plain.replace(/\$(?=[$(]|$)/g, () => '$$'));
}
