import { Owner, refuse, shown } from '../../core/validation/errors';
import { checkProperties } from '../../core/validation/property-checks';

/** The security settings of a job's pods. */
export enum PodSecurity {
  /** Meets Kubernetes' Pod Security Standard `restricted`. The pods run as user 9999, as in Flink's own images. */
  RESTRICTED = 'restricted',
  /** The same, but with no fixed user or group, since OpenShift assigns those from the namespace's range. */
  OPENSHIFT = 'openshift',
}

type Fields = Record<string, unknown>;

// The user in Flink's own image and in the SQL runner's.
const FLINK_ID = 9999;

export function securityContexts(
  security: PodSecurity | undefined,
  hasClaim: boolean,
): { pod?: Fields; container?: Fields } {
  const fsGroup = hasClaim && security !== PodSecurity.OPENSHIFT ? { fsGroup: FLINK_ID } : undefined;
  if (!security) return { pod: fsGroup };
  // The images name their user, and the kubelet can tell only of a number that it is not root.
  const user = security === PodSecurity.RESTRICTED && { runAsUser: FLINK_ID, runAsGroup: FLINK_ID };
  return {
    pod: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' }, ...user, ...fsGroup },
    container: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
  };
}

export function checkPodTemplate(job: Owner, template: Fields = {}): void {
  const stray = Object.keys(template).find((key) => !['apiVersion', 'kind', 'metadata', 'spec'].includes(key));
  if (stray !== undefined) {
    refuse(
      job,
      `podTemplate has the field ${shown(stray)}, and a pod has only 'metadata' and 'spec'`,
      "Put it in 'spec'.",
    );
  }
  const { containers = [], initContainers = [] } = (template.spec ?? {}) as Record<string, Fields[]>;
  for (const container of [containers, initContainers].flat()) {
    if (typeof container?.name !== 'string')
      refuse(job, 'a container in podTemplate has no name', "Flink's own is named 'flink-main-container'.");
    const plain = [container.env ?? []].flat().filter((it) => (it as Fields).value !== undefined) as Record<
      string,
      string
    >[];
    checkProperties(job, 'podTemplate', Object.fromEntries(plain.map(({ name, value }) => [name, value])), {
      allowEmpty: true,
      fix: 'Keep it in a Secret, and name that in secretEnvironment.',
    });
  }
}

/** Lays `added` over `base`. Items of a list that have one name are merged, others are appended, and null removes a field. */
export function merged(base: unknown, added: unknown): unknown {
  if (added === undefined || added === null) return added === null ? undefined : base;
  if (Array.isArray(base) && Array.isArray(added)) {
    const isSame = (one: Fields, other: Fields): boolean =>
      one === other || (one.name !== undefined && one.name === other.name && one.mountPath === other.mountPath);
    const changed = base.map((item) =>
      merged(
        item,
        added.find((other) => isSame(item, other)),
      ),
    );
    return [...changed, ...added.filter((other) => !base.some((item) => isSame(item, other)))];
  }
  if (!isMap(added)) return added;
  const old = isMap(base) ? base : {};
  const entries = Object.keys({ ...old, ...added }).map((key) => [key, merged(old[key], added[key])]);
  const kept = entries.filter(([, value]) => value !== undefined);
  // The provider stumbles over an empty map that a removal has left.
  return kept.length === 0 && entries.length > 0 ? undefined : Object.fromEntries(kept);
}

function isMap(value: unknown): value is Fields {
  return value?.constructor?.name === 'Object';
}
