import { treeState } from '../synthesis/tree-state';
import { isDeferred } from '../tokens/deferred';
import { Owner, refuse, shown, warn } from './errors';
import { holdsLiteralSecret } from './literal-secrets';
import { mayHoldSecret } from './suspected-secrets';

const MAX_WARNINGS = 20;
const KEEP_IT_OUT =
  "Keep it in a secret. Give the job a config provider's token for it, or the secret's name under a key that ends in '.name'.";

// A file's entry is checked when it is read, and again when it joins its group, so the keys that were warned of are kept.
const keysOf = treeState('secretKeys', () => ({ allowed: new Set<string>(), warned: new Set<string>(), warnings: 0 }));

/** One value to check. */
export interface Checked {
  /** What a user would vouch for. */
  readonly key: string;
  readonly value: string;
  /** Names it in messages, such as `'db.pass' at line 3`. */
  readonly subject: string;
  /** The key that says what the value is, where that is another one. */
  readonly judgedAs?: string;
  /** Where the secret belongs, if there is a better place than the usual one. */
  readonly fix?: string;
  /** Whether a framework's token is known to yield a secret's ARN or name. */
  readonly namesSecret?: (token: string) => boolean;
}

/** Refuses a password or key, and warns of what looks like one. No message shows the value. */
export function checkNotSecret(owner: Owner, checked: Checked): void {
  const { key, value, subject, judgedAs = key, fix = KEEP_IT_OUT, namesSecret } = checked;
  if (isAllowed(owner, key)) return;
  if (holdsLiteralSecret(judgedAs, value)) {
    if (isDeferred(value) && namesSecret?.(value)) return;
    const kind = isDeferred(value) ? 'a token that may become a literal password or key' : 'a literal password or key';
    refuseSecret(owner, subject, kind, `${fix} ${howToAllow(key)}`);
  }
  const keys = keysOf(owner);
  if (keys.warnings > MAX_WARNINGS || keys.warned.has(key) || !mayHoldSecret(judgedAs, value)) return;
  keys.warned.add(key);
  const message =
    keys.warnings++ === MAX_WARNINGS
      ? `More than ${MAX_WARNINGS} keys may hold a secret. Deal with those that are named, to see the rest.`
      : `${subject} may hold a secret, and properties are stored and logged in the clear. ${fix} ${howToAllow(key)}`;
  warn(owner, 'suspectedSecret', message);
}

export function refuseSecret(owner: Owner, subject: string, kind: string, fix = KEEP_IT_OUT): never {
  return refuse(owner, `${subject} holds ${kind}, and properties are stored and logged in the clear`, fix);
}

export function howToAllow(key: string): string {
  // Not shortened as other values are, since only the whole key works.
  const quoted = `'${JSON.stringify(key).slice(1, -1).replaceAll("'", "\\'")}'`;
  return `If the value is fine as it is, call SecretGuard.allowKey(scope, ${quoted}) earlier, on the stack or the app.`;
}

export function allowKey(scope: Owner, key: string): void {
  if (typeof scope?.node?.path !== 'string') {
    throw new Error('SecretGuard.allowKey() takes a construct first. Pass the stack or the app, and then the key.');
  }
  if (typeof key !== 'string') {
    refuse(scope, `SecretGuard.allowKey() takes one key, and was given ${shown(key)}`, 'Call it once for each key.');
  }
  keysOf(scope).allowed.add(key);
}

export function isAllowed(owner: Owner, key: string): boolean {
  return (owner.node.scopes ?? [owner]).some((scope) => keysOf(scope as object).allowed.has(key));
}

/** For a key that is checked again under another name: what was vouched for or warned of stays so. */
export function carryOver(owner: Owner, key: string, renamed: string): void {
  if (isAllowed(owner, key)) allowKey(owner, renamed);
  const { warned } = keysOf(owner);
  if (warned.has(key)) warned.add(renamed);
}
