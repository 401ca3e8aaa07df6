import { isDeferred } from '../tokens/deferred';
import { Owner, refuse, shown } from './errors';
import { holdsLiteralSecret } from './literal-secrets';

/** Checks a map of settings from a user. Values may be secrets, so no error shows one. */
export function checkProperties(
  owner: Owner,
  what: string,
  properties: Record<string, string>,
  { allowEmpty = false } = {},
): void {
  if (typeof properties !== 'object' || properties === null || Array.isArray(properties)) {
    refuse(owner, `${what} must be a map from keys to text`, "Write it as { key: 'value' }.");
  }
  for (const [key, value] of Object.entries(properties)) {
    const subject = `${shown(key)} in ${what}`;
    if (key === '' || isDeferred(key)) refuse(owner, `the key ${subject} must be plain text`, 'Give it a name.');
    if (typeof value === 'object' && value !== null) refuseSecret(owner, subject, 'an object, such as a SecretValue');
    if (typeof value !== 'string') refuse(owner, `${subject} is not text`, 'Put the value in quotes.');
    if (value === '' && !allowEmpty) refuse(owner, `${subject} is empty, which is not allowed`, 'Leave the key out.');
    if (holdsLiteralSecret(key, value)) refuseSecret(owner, subject, 'a literal password or key');
  }
}

export function refuseSecret(owner: Owner, subject: string, kind: string): never {
  return refuse(
    owner,
    `${subject} holds ${kind}, and properties are stored and logged in the clear`,
    "Keep it in a secret, and give the job the secret's name or a config provider's token for it.",
  );
}

/** Refuses a user's property that the library sets itself. `derived` maps each such key to the way to change it. */
export function checkNotDerived(
  owner: Owner,
  what: string,
  properties: Record<string, string>,
  derived: Record<string, string>,
): void {
  for (const key of Object.keys(properties).filter((name) => Object.hasOwn(derived, name))) {
    refuse(owner, `${shown(key)} in ${what} is derived, and has to agree with the grants`, derived[key]);
  }
}

/** Checks the arguments of a job's `main()`, which every list of processes shows. */
export function checkArguments(owner: Owner, what: string, args: readonly string[]): void {
  if (!Array.isArray(args)) refuse(owner, `${what} must be a list`, "Write it as ['--name', 'value'].");
  for (const [index, arg] of args.entries()) {
    const subject = `entry ${index + 1} of ${what}`;
    if (typeof arg !== 'string' || arg.includes('\0')) refuse(owner, `${subject} is not text`, 'Put it in quotes.');
    const flag = /^-+([^=]+)$/.exec(args[index - 1] ?? '')?.[1] ?? '';
    if (holdsLiteralSecret(arg.startsWith('--') ? '' : flag, arg))
      refuseSecret(owner, subject, 'a literal password or key');
  }
}

/** Entries for `checkNotDerived`. */
export function fixFor(keys: string[], fix: string): string[][] {
  return keys.map((key) => [key, fix]);
}
