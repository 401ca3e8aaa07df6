import { isDeferred } from '../../../core/tokens/deferred';
import { brokerPorts } from '../../../core/validation/addresses';
import { Owner, refuse, shown } from '../../../core/validation/errors';
import { checkOneOf } from '../../../core/validation/values';
import { ImportedBrokers, MskNetwork } from './broker-options';
import { ClusterKind } from './cluster-shape';

/** One port, or a range such as `14001-14100`. */
export type Port = number | `${number}-${number}`;

/** The port of MSK's listener for each method of authentication. */
export const MSK_PORTS = { scram: 9096, iam: 9098, mutualTls: 9094 };
export const PUBLIC_PORTS = { scram: 9196, iam: 9198, mutualTls: 9194 };
const IPV6_PORTS = { scram: 20096, iam: 20098, mutualTls: 20094 };
/** Each broker has a port of its own, whatever the method. */
const MULTI_VPC_PORTS: Port = '14001-14100';

export type MskMethod = keyof typeof MSK_PORTS;
export type ByMethod<T> = Partial<Record<MskMethod, T>>;

/** How the brokers are reached, for each method of authentication that is on. */
export interface Addresses {
  readonly network: MskNetwork;
  readonly listeners: ByMethod<{ readonly brokers: string; readonly port: Port }>;
}

export const HTTPS_PORT = 443;

/** How a cluster gets a method that it lacks. An imported one has no `kind`. */
export function listenerFixes(kind: ClusterKind | undefined, authoritiesProp: string): ByMethod<string> {
  if (kind === 'serverless') return {};
  if (kind) return { mutualTls: `give the cluster its ${authoritiesProp}` };
  return {
    iam: 'import the cluster with its bootstrapBrokersIam',
    mutualTls: 'import the cluster with its bootstrapBrokersTls',
  };
}

/** For a topic or a user on an imported cluster that the library does not manage. */
export function unmanagedFix(instead: string, network: MskNetwork): string {
  return network === MskNetwork.VPC
    ? `${instead}, or import the cluster with its vpc.`
    : `${instead}. Topics, users and ACLs are managed from the brokers' own VPC.`;
}

export function tcp(port: Port): { ipProtocol: string; fromPort: number; toPort: number } {
  const [fromPort, toPort = fromPort] = typeof port === 'number' ? [port] : port.split('-').map(Number);
  return { ipProtocol: 'tcp', fromPort, toPort };
}

export function isIpv6(port: Port): boolean {
  return Object.values<Port>(IPV6_PORTS).includes(port);
}

/** The admin function works over IAM, and tries each new user's credentials over SCRAM. */
export function adminPorts(hasScram: boolean): number[] {
  return hasScram ? [MSK_PORTS.iam, MSK_PORTS.scram] : [MSK_PORTS.iam];
}

/** IAM is always on: it ignores ACLs, so the admin function can write the first one on a cluster that denies all. */
export function enabledMethods(
  owner: Owner,
  scram: boolean,
  mutualTls: boolean,
  credentialsKey?: unknown,
): MskMethod[] {
  if (!scram && credentialsKey) {
    refuse(owner, 'credentialsKey is given, but scramEnabled is false', 'Leave one of them out.');
  }
  const isOn = { scram, iam: true, mutualTls };
  return (Object.keys(isOn) as MskMethod[]).filter((method) => isOn[method]);
}

export function inOwnVpc(brokers: ByMethod<string>): Addresses {
  const listeners = given(brokers).map(([method, each]) => [method, { brokers: each, port: MSK_PORTS[method] }]);
  return { network: MskNetwork.VPC, listeners: Object.fromEntries(listeners) };
}

/** Checks the brokers of an imported cluster. */
export function importedAddresses(owner: Owner, imported: ImportedBrokers): Addresses {
  const { bootstrapBrokersScram: scram, bootstrapBrokersIam: iam, bootstrapBrokersTls: mutualTls } = imported;
  const lists = given({ scram, iam, mutualTls });
  if (lists.length === 0) {
    refuse(owner, 'no brokers are given', 'Give bootstrapBrokersScram, bootstrapBrokersIam or bootstrapBrokersTls.');
  }
  checkOneOf(owner, 'network', imported.network, Object.values(MskNetwork), 'which ports are opened');
  const known = lists.flatMap(([method, brokers]) =>
    brokerPorts(owner, brokers, NOT_KNOWN)
      .filter((port) => port !== NOT_KNOWN || !isDeferred(brokers))
      .map((port) => ({ method, port, network: networkOf(owner, method, port) })),
  );
  const network = imported.network ?? known[0]?.network ?? MskNetwork.VPC;
  for (const other of known.filter((each) => each.network !== network)) {
    const problem = `the brokers for ${other.method} have port ${other.port}, which is not of the network ${shown(network)}`;
    refuse(owner, problem, 'Import the cluster once for each way of reaching it.');
  }
  const portOf = (method: MskMethod): Port =>
    network === MskNetwork.MULTI_VPC
      ? MULTI_VPC_PORTS
      : (known.find((each) => each.method === method)?.port ??
        (network === MskNetwork.PUBLIC ? PUBLIC_PORTS : MSK_PORTS)[method]);
  return {
    network,
    listeners: Object.fromEntries(lists.map(([method, brokers]) => [method, { brokers, port: portOf(method) }])),
  };
}

const NOT_KNOWN = 1;

function given(brokers: ByMethod<string>): [MskMethod, string][] {
  const methods = Object.keys(MSK_PORTS) as MskMethod[];
  return methods.flatMap((method) => (brokers[method] === undefined ? [] : [[method, brokers[method]]]));
}

function networkOf(owner: Owner, method: MskMethod, port: number): MskNetwork {
  const { fromPort, toPort } = tcp(MULTI_VPC_PORTS);
  if (port === MSK_PORTS[method] || port === IPV6_PORTS[method]) return MskNetwork.VPC;
  if (port === PUBLIC_PORTS[method]) return MskNetwork.PUBLIC;
  if (port >= fromPort && port <= toPort) return MskNetwork.MULTI_VPC;
  const problem = `the brokers for ${method} have port ${port}, and MSK serves it inside a VPC on ${MSK_PORTS[method]}, in public on ${PUBLIC_PORTS[method]}, and to other VPCs from ${fromPort}`;
  return refuse(owner, problem, 'Check that they are not those of another method.');
}
