import { AccessRule, formatRule } from './access-rule';
import { Owner } from './input';

// What `secure-kafka explain` reads. It is kept beside the synthesised output, and never in what is deployed.

export const NOTE_TYPE = 'secure-kafka:access';
export const NOTES_FILE = 'secure-kafka.json';

/** One client's use of one topic. Where a framework has resolved it, any text may have become an expression. */
export interface AccessNote {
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

interface Noted extends Owner {
  readonly node: Owner['node'] & {
    addMetadata(type: string, data: unknown, options: { stackTrace: boolean }): void;
    readonly metadata: { readonly type: string; readonly data: unknown }[];
  };
}

export interface Access extends Pick<AccessNote, 'flow' | 'principal' | 'secret'> {
  readonly topic: { readonly cluster: Owner; readonly topicName: string };
  readonly rules: readonly AccessRule[];
  /** The client's properties, or the name of its way to sign in. */
  readonly signIn: Record<string, string> | string;
  readonly ports?: readonly (number | string)[];
  readonly needsNoGrant?: boolean;
}

export function noteAccess(client: Noted, { topic, rules, signIn, ports, needsNoGrant, ...rest }: Access): void {
  const note: AccessNote = {
    ...rest,
    client: client.node.path,
    cluster: topic.cluster.node.path,
    topic: topic.topicName,
    reads: rules[0].operation === 'Read',
    signIn: typeof signIn === 'string' ? signIn : methodIn(signIn),
    port: ports?.join(', '),
    rules: needsNoGrant ? [] : rules.map(formatRule),
  };
  client.node.addMetadata(NOTE_TYPE, note, { stackTrace: false });
}

export function notesOf(constructs: Noted[]): AccessNote[] {
  return constructs.flatMap(({ node }) =>
    node.metadata.filter(({ type }) => type === NOTE_TYPE).map(({ data }) => data as AccessNote),
  );
}

function methodIn(properties: Record<string, string>): string {
  if (properties['ssl.keystore.type']) return 'mTLS';
  return properties['sasl.mechanism'] ?? (properties['security.protocol'] === 'SSL' ? 'TLS' : 'plaintext');
}
