import { isIP } from 'node:net';
import { isDeferred } from '../../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../../core/validation/errors';
import { checkKnownLength } from '../../../core/validation/known-values';
import { ImportedBrokers, MskBrokerOptions, MskNetwork } from './broker-options';
import { Addresses, MskMethod } from './ports';

/** The ways to a cluster from outside its VPC. MSK takes them only in an update, so they follow its creation. */
export interface Connectivity {
  /** The methods for which multi-VPC connectivity is on. */
  readonly multiVpc: MskMethod[];
  /** Public access is on if there are any. */
  readonly publicCidrs: string[];
}

export const CONNECTION_AUTHENTICATION = { scram: 'SASL_SCRAM', iam: 'SASL_IAM', mutualTls: 'TLS' };

/** Undefined if the user has said nothing of it, so that whatever they set by other means stays. */
export function connectivityOf(
  cluster: Owner,
  props: MskBrokerOptions,
  methods: MskMethod[],
): Connectivity | undefined {
  const { multiVpcConnectivity, publicAccessCidrs } = props;
  if (!multiVpcConnectivity && !publicAccessCidrs) return undefined;
  if (multiVpcConnectivity && typeof multiVpcConnectivity !== 'object') {
    refuse(cluster, `multiVpcConnectivity is ${shown(multiVpcConnectivity)}`, 'Name its methods, as in { iam: true }.');
  }
  const multiVpc = Object.entries({ ...multiVpcConnectivity }).flatMap(([method, isOn]) => (isOn ? [method] : []));
  for (const method of multiVpc.filter((each) => !methods.includes(each as MskMethod))) {
    const problem = `multiVpcConnectivity names ${method}, and the cluster has only ${methods.join(' and ')}`;
    refuse(cluster, problem, 'Turn that method on, or leave it out.');
  }
  if (multiVpc.length > 0 && props.brokerSize?.instanceType === 'kafka.t3.small') {
    refuse(cluster, 'kafka.t3.small brokers have no multi-VPC connectivity', 'Use BrokerSize.M7G_LARGE or larger.');
  }
  const publicCidrs = [...new Set(publicAccessCidrs ?? [])];
  checkKnownLength(cluster, 'publicAccessCidrs', publicCidrs, 'how many ingress rules there are');
  for (const cidr of publicCidrs.filter((each) => !isIpv4Block(each))) {
    refuse(cluster, `${shown(cidr)} in publicAccessCidrs is not an IPv4 block`, "Write it as '203.0.113.0/24'.");
  }
  const isScraped = props.prometheusJmxExporter || props.prometheusNodeExporter;
  const isKraftOrExpress =
    /kraft$/.test(props.kafkaVersion.version) || /^express/.test(props.brokerSize?.instanceType ?? '');
  if (publicCidrs.length > 0 && isScraped && isKraftOrExpress) {
    const problem = "with KRaft or Express brokers, MSK does not allow both public access and Prometheus's exporters";
    refuse(cluster, problem, 'Leave one of them out.');
  }

  const isOpen = props.brokerSettings?.['allow.everyone.if.no.acl.found'] === 'true';
  const usesAcls = [...multiVpc, ...(publicCidrs.length > 0 ? methods : [])].some((method) => method !== 'iam');
  if (isOpen && usesAcls) {
    const problem = "'allow.everyone.if.no.acl.found' is true, and MSK then opens SCRAM and mTLS to no other network";
    refuse(cluster, problem, 'Leave that setting out.');
  }
  return { multiVpc: methods.filter((method) => multiVpc.includes(method)), publicCidrs };
}

function isIpv4Block(cidr: string): boolean {
  const [, address, length] = /^(.+)\/(\d\d?)$/.exec(cidr) ?? [];
  return typeof cidr === 'string' && (isDeferred(cidr) || (isIP(address ?? '') === 4 && Number(length) <= 32));
}

/** The properties of each step that waits for it. They are a stored format. */
export function connectivityProperties(
  { multiVpc, publicCidrs }: Connectivity,
  isLast: boolean,
): Record<string, unknown> {
  return { MultiVpc: multiVpc, PublicAccess: String(publicCidrs.length > 0), IsLast: String(isLast) };
}

interface OpenedCluster {
  readonly arn: string;
  readonly methods: MskMethod[];
  readonly connectivity?: Connectivity;
  /** Reads a result of the last step. */
  attribute(name: string): string;
}

/** A cluster's addresses outside its own VPC. */
export class OutsideBrokers {
  constructor(
    private readonly owner: Owner,
    private readonly cluster: OpenedCluster,
  ) {}

  public on(network: MskNetwork): ImportedBrokers {
    const { arn, methods, connectivity: { multiVpc = [], publicCidrs = [] } = {}, attribute } = this.cluster;
    const isPublic = network === MskNetwork.PUBLIC;
    const open = isPublic ? methods.filter(() => publicCidrs.length > 0) : multiVpc;
    if (open.length === 0) {
      const fix = `Set ${isPublic ? 'publicAccessCidrs' : 'multiVpcConnectivity'}.`;
      refuse(this.owner, `it has no brokers on the network ${shown(network)}`, fix);
    }
    const brokers = (method: MskMethod): string | undefined =>
      open.includes(method) ? attribute(`${network}-${method}`) : undefined;
    return {
      clusterArn: arn,
      network,
      bootstrapBrokersScram: brokers('scram'),
      bootstrapBrokersIam: brokers('iam'),
      bootstrapBrokersTls: brokers('mutualTls'),
    };
  }
}

/** Refuses the attributes of an import that serve only inside the brokers' own VPC. */
export function checkOutsideImport(cluster: Owner, { network }: Addresses, given: Record<string, unknown>): void {
  for (const [attribute] of Object.entries(given).filter(([, value]) => value !== undefined)) {
    const problem = `${attribute} is given, and has no use for brokers on the network ${shown(network)}`;
    refuse(cluster, problem, "Leave it out. Topics, users and ACLs are managed from the brokers' own VPC.");
  }
}
