import { isIP } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { isDeferred, isDeferredList } from '../../core/tokens/deferred';
import { Owner, refuse, shown, warn } from '../../core/validation/errors';
import { checkProperties } from '../../core/validation/property-checks';
import { checkGiven } from '../../core/validation/values';
import { checkObjectName } from '../shared/names';
import { unlessEmpty } from '../shared/object';

/** The options that all kinds of access from outside Kubernetes have in common. */
export interface ExternalAccessOptions {
  /**
   * The listener's port, from 9092 up.
   *
   * @default - 100 above the default port of the listener inside Kubernetes, such as 9195 for SCRAM
   */
  readonly port?: number;

  /**
   * Annotations for each Service, Ingress or Route, such as those that make a load balancer internal.
   *
   * @default - none
   */
  readonly annotations?: Record<string, string>;
}

/** Options of load balancers. */
export interface LoadBalancerOptions extends ExternalAccessOptions {
  /** The CIDR ranges that may connect, such as `10.0.0.0/8`. To allow any address, give `0.0.0.0/0`. */
  readonly sourceRanges: string[];

  /**
   * The class of the load balancers.
   *
   * @default - the Kubernetes cluster's default
   */
  readonly className?: string;
}

/** Options of Ingresses. The Ingress controller has to use TLS passthrough. */
export interface IngressOptions extends ExternalAccessOptions {
  /**
   * The DNS domain that resolves to the Ingress controller. The hosts are `bootstrap.<domain>` and
   * `broker-<id>.<domain>`.
   */
  readonly domain: string;

  /**
   * The class of the Ingresses.
   *
   * @default - the Kubernetes cluster's default
   */
  readonly className?: string;
}

export type ExternalChoice =
  | ({ readonly type: 'loadbalancer' } & LoadBalancerOptions)
  | ({ readonly type: 'ingress' } & IngressOptions)
  | ({ readonly type: 'nodeport' | 'route' } & ExternalAccessOptions);

/** How clients outside Kubernetes reach a listener. */
export class ExternalAccess {
  /** Creates a load balancer for each broker, and one more for bootstrapping. */
  public static loadBalancer(options: LoadBalancerOptions): ExternalAccess {
    return new ExternalAccess({ ...options, type: 'loadbalancer' });
  }

  /**
   * Opens a node port for each broker, on every Kubernetes node. Strimzi's certificates do not include the nodes' IP
   * addresses.
   */
  public static nodePort(options: ExternalAccessOptions = {}): ExternalAccess {
    return new ExternalAccess({ ...options, type: 'nodeport' });
  }

  /** An Ingress for each broker, on port 443. */
  public static ingress(options: IngressOptions): ExternalAccess {
    return new ExternalAccess({ ...options, type: 'ingress' });
  }

  /** On OpenShift, a Route for each broker, on port 443. */
  public static route(options: ExternalAccessOptions = {}): ExternalAccess {
    return new ExternalAccess({ ...options, type: 'route' });
  }

  /** @internal */
  public readonly _choice: ExternalChoice;

  private constructor(choice: ExternalChoice) {
    this._choice = choice;
  }
}

/** The `configuration` of an external listener. */
export function externalConfiguration(owner: Owner, choice: ExternalChoice): object | undefined {
  checkProperties(owner, 'annotations', choice.annotations ?? {}, { allowEmpty: true });
  const annotations = unlessEmpty(choice.annotations);
  const common = annotations && { bootstrap: { annotations } };
  if (choice.type === 'loadbalancer') {
    return { ...common, class: choice.className, loadBalancerSourceRanges: checkRanges(owner, choice.sourceRanges) };
  }
  if (choice.type !== 'ingress') return common;
  const domain = checkGiven(owner, 'domain', choice.domain, "Write it as 'kafka.example.com'.");
  checkObjectName(owner, 'domain', domain, 240, {});
  return {
    ...common,
    class: choice.className,
    bootstrap: { annotations, host: `bootstrap.${domain}` },
    hostTemplate: `broker-{nodeId}.${domain}`,
  };
}

/** The cluster's templates that give each broker's Service, Ingress or Route its annotations. */
export function perBrokerTemplates(owner: Owner, choices: ExternalChoice[]): Record<string, object> {
  const byTemplate = new Map<string, Record<string, string>>();
  for (const { type, annotations = {} } of choices) {
    const template = { ingress: 'perPodIngress', route: 'perPodRoute' }[type as string] ?? 'perPodService';
    if (!isDeepStrictEqual(byTemplate.get(template) ?? annotations, annotations)) {
      const problem = `two external listeners have different annotations, and Strimzi has one ${template} template for both`;
      refuse(owner, problem, 'Give both the same.');
    }
    byTemplate.set(template, annotations);
  }
  const annotated = [...byTemplate].filter(([, annotations]) => unlessEmpty(annotations));
  return Object.fromEntries(annotated.map(([template, annotations]) => [template, { metadata: { annotations } }]));
}

/** For a listener whose clients do not authenticate. */
export function checkAnonymousAccess(owner: Owner, method: string, { type }: ExternalChoice): void {
  if (method === 'plaintext' && (type === 'ingress' || type === 'route')) {
    refuse(
      owner,
      `the plaintext listener has no TLS, by which ${type} access finds a broker`,
      'Use a listener with TLS.',
    );
  }
  const message = `The ${method} listener is open outside Kubernetes, and whoever reaches it can do anything. Use a listener that authenticates.`;
  warn(owner, 'anonymousExternalAccess', message);
}

function checkRanges(owner: Owner, ranges: string[]): string[] {
  if (!Array.isArray(ranges) || ranges.length === 0) {
    refuse(owner, 'sourceRanges is required', "List who may connect, as ['10.0.0.0/8'], or ['0.0.0.0/0'] for anyone.");
  }
  if (isDeferredList(ranges)) return ranges;
  for (const range of ranges.filter((each) => !isDeferred(each))) {
    const [address, bits, ...rest] = String(range).split('/');
    const version = isIP(address);
    if (!version || rest.length > 0 || !/^\d+$/.test(bits) || Number(bits) > (version === 4 ? 32 : 128)) {
      refuse(owner, `${shown(range)} in sourceRanges is not a CIDR range`, "Write it as '10.0.0.0/8'.");
    }
  }
  return ranges;
}
