import { Owner } from '../validation/errors';
import { AccessRule, formatRule } from './access-rule';

// What `secure-kafka explain` reads. It is kept beside the synthesised output, and never in what is deployed.
// Its keys are a stored format, since `--against` reads the output of older releases.

export const ACCESS_METADATA_TYPE = 'secure-kafka:access';
export const ACCESS_METADATA_FILE = 'secure-kafka.json';

/** One client's use of one topic. Where a framework has resolved it, any text may have become an expression. */
export interface AccessMetadata {
  readonly client: string;
  /** The id of the source or sink. */
  readonly flow?: string;
  readonly cluster: string;
  readonly topic: string;
  readonly reads: boolean;
  readonly principal?: string;
  readonly signIn: string;
  readonly secret?: string;
  readonly port?: string;
  /** Empty if the cluster asks for none. */
  readonly rules: string[];
}

export interface WithMetadata extends Owner {
  readonly node: Owner['node'] & {
    addMetadata(type: string, data: unknown, options: { stackTrace: boolean }): void;
    readonly metadata: { readonly type: string; readonly data: unknown }[];
  };
}

export interface Access extends Pick<AccessMetadata, 'flow' | 'principal' | 'secret'> {
  readonly topic: { readonly cluster: Owner; readonly topicName: string };
  readonly rules: readonly AccessRule[];
  /** The client's properties, or the name of its method of authentication. */
  readonly authentication: Record<string, string> | string;
  readonly ports?: readonly (number | string)[];
  readonly needsNoGrant?: boolean;
}

/** Who a client is, for `secure-kafka explain`. */
export type ClientDescription = Omit<Access, 'flow' | 'topic' | 'rules'>;

export function addAccessMetadata(
  client: WithMetadata,
  { topic, rules, authentication, ports, needsNoGrant, ...rest }: Access,
): void {
  const metadata: AccessMetadata = {
    ...rest,
    client: client.node.path,
    cluster: topic.cluster.node.path,
    topic: topic.topicName,
    reads: rules[0].operation === 'Read',
    signIn: typeof authentication === 'string' ? authentication : methodIn(authentication),
    port: ports?.join(', '),
    rules: needsNoGrant ? [] : rules.map(formatRule),
  };
  client.node.addMetadata(ACCESS_METADATA_TYPE, metadata, { stackTrace: false });
}

export function accessMetadataOf(constructs: WithMetadata[]): AccessMetadata[] {
  return constructs.flatMap(({ node }) =>
    node.metadata.filter(({ type }) => type === ACCESS_METADATA_TYPE).map(({ data }) => data as AccessMetadata),
  );
}

function methodIn(properties: Record<string, string>): string {
  if (properties['ssl.keystore.type']) return 'mTLS';
  return properties['sasl.mechanism'] ?? (properties['security.protocol'] === 'SSL' ? 'TLS' : 'plaintext');
}
