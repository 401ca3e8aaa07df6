import { isDeferred, isDeferredList } from '../tokens/deferred';
import { Owner, refuse } from './errors';

const PLAIN = 'Give a plain value. To vary it, read it from the context or the environment when the app runs.';

/** For a token where synthesis needs the value. `decides` says what depends on it, such as "the sink's ACLs". */
export function refuseToken(owner: Owner, what: string, decides: string, fix = PLAIN): never {
  return refuse(owner, `${what} is known only at deployment, but decides ${decides} at synthesis`, fix);
}

export function checkKnown(owner: Owner, what: string, value: string | number | undefined, decides: string): void {
  if (value !== undefined && isDeferred(value)) refuseToken(owner, what, decides);
}

/** For a list whose entries may be tokens, as long as it is not one itself. */
export function checkKnownLength(owner: Owner, what: string, list: readonly unknown[], decides: string): void {
  if (isDeferredList(list)) refuseToken(owner, `the length of ${what}`, decides, 'Write the list out, entry by entry.');
}
