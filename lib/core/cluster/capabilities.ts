import { AccessRule, formatRule } from '../access/access-rule';
import { Owner, refuse, shown } from '../validation/errors';

// The refusals for a client that asks a cluster for what it does not have.

/** `what` is a topic or a user. */
export function refuseUnmanaged(
  client: Owner,
  cluster: Owner,
  what: string,
  fix: string,
  manager = 'the library',
): never {
  return refuse(client, `${what} cannot be created on ${cluster.node.path}, which ${manager} does not manage`, fix);
}

/** `backEnd` is what decides on the cluster, such as IAM or Ranger. */
export function refuseRule(client: Owner, rule: AccessRule, backEnd: string, fix: string): never {
  return refuse(client, `it needs ${shown(formatRule(rule))}, which ${backEnd} cannot grant`, fix);
}

interface Listeners<Method extends string, Listener> {
  readonly listeners: Partial<Record<Method, Listener>>;
  readonly listenerFixes?: Partial<Record<Method, string>>;
}

export function findListener<Method extends string, Listener>(
  client: Owner,
  cluster: Owner,
  { listeners, listenerFixes }: Listeners<Method, Listener>,
  method: Method,
): Listener {
  const turnOn = listenerFixes?.[method] ? `, or ${listenerFixes[method]}` : '';
  const fix = `Use ${Object.keys(listeners).join(' or ')}${turnOn}.`;
  return listeners[method] ?? refuse(client, `${cluster.node.path} takes no ${method} authentication`, fix);
}
