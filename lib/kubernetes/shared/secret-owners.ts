import { IConstruct } from 'constructs';
import { during } from '../../cdktf-shared/phases';
import { warn } from '../../cdktf-shared/warn';
import { entryOf, treeState } from '../../core/synthesis/tree-state';
import { knownToDiffer } from '../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { SecretKey } from './secret-key';

/** A Secret that Strimzi's user operator overwrites, and deletes with its user. */
export interface OwnedSecret {
  readonly user: IConstruct;
  readonly username: string;
  readonly namespace: string;
  readonly secretName: string;
  /** The entries that the operator writes, and that others may therefore read. */
  readonly keys: readonly string[];
}

/** A Secret that something else counts on. With no key, it counts on the whole. */
interface SecretUse extends Partial<SecretKey> {
  readonly owner: Owner;
  readonly namespace: string;
  /** Set if the entry is the credential of this name. It is empty for one that has no user's name. */
  readonly credentialOf?: string;
  /** Set if the entry is a variable of a pod. */
  readonly variable?: string;
}

const secretsIn = treeState('kubernetesSecrets', () => new Map<string, { owned: OwnedSecret[]; uses: SecretUse[] }>());

export function addOwnedSecret(owned: OwnedSecret): void {
  const known = secretNamed(owned.user, owned.secretName);
  known.owned.push(owned);
  known.uses.forEach((use) => checkUse(owned, use));
  during('check', owned.user, () => checkDeclared(owned));
}

export function addSecretUse(use: SecretUse & { secretName: string }): void {
  const known = secretNamed(use.owner, use.secretName);
  known.uses.push(use);
  known.owned.forEach((owned) => checkUse(owned, use));
}

function secretNamed({ node }: Owner, secretName: string): { owned: OwnedSecret[]; uses: SecretUse[] } {
  return entryOf(secretsIn(node.scopes?.[0] ?? node), secretName, () => ({ owned: [], uses: [] }));
}

function checkUse(owned: OwnedSecret, { owner, namespace, key, credentialOf, variable }: SecretUse): void {
  // Stacks for several Kubernetes clusters may use the same names, so only one stack's own can be sure to clash.
  const isElsewhere = knownToDiffer(namespace, owned.namespace) || owner.node.scopes?.[1] !== owned.user.node.scopes[1];
  if (isElsewhere) return;
  // Strimzi takes over a password that it finds there, so another's password would become this user's, and go with it.
  const isAnothers = key === 'password' && (credentialOf ?? owned.username) !== owned.username;
  if (key !== undefined && owned.keys.includes(key) && !isAnothers) {
    const message = `The variable ${shown(variable)} gets the Kafka password of the user ${shown(owned.username)}, whose Secret ${shown(owned.secretName)} Strimzi owns. If you have a Secret of your own by that name, Strimzi takes it over and deletes it with the user: rename one of the two.`;
    return void (key === 'password' && variable !== undefined && warn(owner, 'userSecret', message));
  }
  const problem = `Strimzi overwrites or deletes the Secret ${shown(owned.secretName)} for the user ${shown(owned.username)}, and ${owner.node.path} needs ${key === undefined ? 'it' : `its entry ${shown(key)}`}`;
  refuse(owned.user, problem, 'Give the user or the Secret another name.');
}

interface Declared {
  readonly name?: string;
  readonly namespace?: string;
}

interface MaybeSecret extends IConstruct {
  readonly terraformResourceType?: string;
  readonly metadataInput?: Declared;
  readonly manifestInput?: { kind?: string; metadata?: Declared };
}

/** Compares the Secret with those that the user's own stack declares. */
function checkDeclared(owned: OwnedSecret): void {
  const [app, stack = app] = owned.user.node.scopes;
  for (const { owner, name, namespace = 'default' } of stack.node.findAll().flatMap(asSecret)) {
    if (name === owned.secretName) checkUse(owned, { owner, namespace });
  }
}

function asSecret(owner: MaybeSecret): (Declared & { owner: Owner })[] {
  // A data source of a Secret may well read the operator's.
  if (!('moveFromId' in owner)) return [];
  if (/^kubernetes_secret(_v1)?$/.test(owner.terraformResourceType ?? '')) return [{ ...owner.metadataInput, owner }];
  return owner.manifestInput?.kind === 'Secret' ? [{ ...owner.manifestInput.metadata, owner }] : [];
}
