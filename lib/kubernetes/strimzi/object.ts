import { ObjectProps } from '../shared/object';
import { Verdict } from '../shared/verdict';
import { StrimziDetails } from './cluster-details';

export const API_VERSION = 'kafka.strimzi.io/v1';

// A topic or user that is paused or unmanaged is neither ready nor failed.
const IS_NOT_READY = 'contains(["Ready=False", "NotReady=True"], "${c.type}=${c.status}")';
// Strimzi keeps brokers that still hold replicas, says so in a mere warning, and reports the cluster as ready.
const IS_REVERTED = 'try(c.reason, "") == "ScaleDownPreventionCheck"';
const failures = (status: string): string => `[for c in ${status}.conditions : c if ${IS_NOT_READY} || ${IS_REVERTED}]`;

/** Strimzi's operators answer each change, so the time runs out only if none is watching. */
export function strimziVerdict(minutes: number): Verdict {
  return {
    observesGeneration: true,
    hasFailed: (status) => `length(${failures(status)}) > 0`,
    reason: (status) => `coalesce(${failures(status)}[0].message, ${failures(status)}[0].reason)`,
    advice: 'Correct the cause, and apply again.',
    createMinutes: minutes,
    updateMinutes: minutes,
  };
}

export const MEMBER_VERDICT = strimziVerdict(5);

/** The props of an object that belongs to a cluster. */
export function memberOf({
  name,
  namespace,
  provider,
}: Pick<StrimziDetails, 'name' | 'namespace' | 'provider'>): Omit<ObjectProps, 'kind' | 'name'> {
  return { apiVersion: API_VERSION, namespace, provider, labels: { 'strimzi.io/cluster': name } };
}
