import { Owner } from '../validation/errors';
import { AccessRule, formatRule, withWildcard } from './access-rule';

// What `secure-kafka explain` and `rehearse` read. It is kept beside the synthesised output, and never in what is deployed.
// Its keys are a stored format, since `--against` reads the output of older releases.

export const ACCESS_METADATA_TYPE = 'secure-kafka:access';
export const ACCESS_METADATA_FILE = 'secure-kafka.json';
export const TOPIC_METADATA_TYPE = 'secure-kafka:topic';
export const ACCEPTED_METADATA_TYPE = 'secure-kafka:accepted';
/** In the metadata of an EMR step's resource, for the snapshot serializer. */
export const BUNDLE_SETTINGS = 'secure-kafka:settings';

/** A warning of `explain --against` that the app accepts. */
export interface AcceptedWarning {
  readonly id: string;
  readonly reason: string;
}

/** One client's use of one topic. Where a framework has resolved it, any text may have become an expression. */
export interface AccessMetadata {
  readonly client: string;
  /** The id of the source or sink. */
  readonly flow?: string;
  readonly cluster: string;
  /** It ends in `*` for a prefix, and is empty for rules that are not about reading or writing a topic. */
  readonly topic: string;
  readonly reads: boolean;
  readonly principal?: string;
  /** Set if only the client's secret has the principal, so that `principal` merely describes it. */
  readonly principalIsInSecret?: boolean;
  readonly signIn: string;
  readonly secret?: string;
  readonly port?: string;
  /** Empty if the cluster asks for none. */
  readonly rules: string[];
  /** One for each rule. The first release wrote none. */
  readonly reasons?: string[];
  /** On AWS, for `secure-kafka rehearse`: the client's own properties, and an MSK cluster's `clusterArn`. */
  readonly connection?: Record<string, string | undefined>;
}

export interface WithMetadata extends Owner {
  readonly node: Owner['node'] & {
    addMetadata(type: string, data: unknown, options: { stackTrace: boolean }): void;
    readonly metadata: { readonly type: string; readonly data: unknown }[];
  };
}

/** Who a client is, for `secure-kafka explain`. */
export interface ClientDescription extends Pick<
  AccessMetadata,
  'principal' | 'principalIsInSecret' | 'secret' | 'connection'
> {
  /** The client's properties, or the name of its method of authentication. */
  readonly authentication: Record<string, string> | string;
  readonly ports?: readonly (number | string)[];
  readonly needsNoGrant?: boolean;
}

export interface DescribedRules extends Pick<AccessMetadata, 'flow'> {
  readonly rules: readonly AccessRule[];
  /** Whether all of them serve the reading or writing that the first allows. */
  readonly isTopicUse?: boolean;
}

export function addAccessMetadata(
  client: WithMetadata,
  cluster: Owner,
  { authentication, ports, needsNoGrant, ...identity }: ClientDescription,
  access: DescribedRules,
): void {
  for (const { topic, rules } of byTopic(access)) {
    const granted = needsNoGrant ? [] : rules;
    const metadata: AccessMetadata = {
      flow: access.flow,
      ...identity,
      client: client.node.path,
      cluster: cluster.node.path,
      topic,
      reads: topic !== '' && rules[0].operation === 'Read',
      signIn: typeof authentication === 'string' ? authentication : methodIn(authentication),
      port: ports?.join(', '),
      rules: granted.map(formatRule),
      reasons: granted.map(({ reason = '' }) => reason),
    };
    client.node.addMetadata(ACCESS_METADATA_TYPE, metadata, { stackTrace: false });
  }
}

export function metadataOf<Data>(constructs: WithMetadata[], wanted: string): Data[] {
  return constructs.flatMap(({ node }) =>
    node.metadata.filter(({ type }) => type === wanted).map(({ data }) => data as Data),
  );
}

export function accessMetadataOf(constructs: WithMetadata[]): AccessMetadata[] {
  return metadataOf(constructs, ACCESS_METADATA_TYPE);
}

function byTopic({ rules, isTopicUse }: DescribedRules): { topic: string; rules: AccessRule[] }[] {
  const moving = isTopicUse ? [rules[0].operation] : ['Read', 'Write'];
  const movesRecords = (rule: AccessRule): boolean => rule.resource === 'Topic' && moving.includes(rule.operation);
  const uses = rules.filter(movesRecords).map((rule) => ({ topic: withWildcard(rule), rules: [rule] }));
  const others = rules.filter((rule) => !movesRecords(rule));
  if (isTopicUse) uses[0].rules.push(...others);
  return isTopicUse || others.length === 0 ? uses : [...uses, { topic: '', rules: others }];
}

function methodIn(properties: Record<string, string>): string {
  if (properties['ssl.keystore.type']) return 'mTLS';
  return properties['sasl.mechanism'] ?? (properties['security.protocol'] === 'SSL' ? 'TLS' : 'plaintext');
}
