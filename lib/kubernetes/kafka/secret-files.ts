import { DIRECTORY_PROVIDER, providerAliases } from '../../core/client-properties/config-providers';
import { KafkaShading } from '../../core/client-properties/shading';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { providerToken } from '../../core/tokens/provider-token';
import { Owner, refuse } from '../../core/validation/errors';
import { checkSecretKey, SecretKey } from '../shared/secret-key';
import { addSecretUse } from '../shared/secret-owners';

export const SECRETS_FOLDER = '/mnt/kafka-secrets';
const ALIAS = 'dir';

/** The entries of Secrets that a pod sees, as the files of one folder. Each is named for its use, never by a token. */
export class SecretFiles {
  private readonly files = new Map<string, SecretKey>();

  constructor(
    private readonly owner: Owner,
    private readonly namespace: string,
  ) {}

  /** Mounts an entry, and returns its path. `what` is the option that named it, and `credentialOf` its user. */
  public path(file: string, what: string, secret: SecretKey, credentialOf?: string): string {
    this.files.set(file, checkSecretKey(this.owner, what, secret));
    addSecretUse({ ...secret, owner: this.owner, namespace: this.namespace, credentialOf });
    return `${SECRETS_FOLDER}/${file}`;
  }

  /** Mounts an entry, and returns what Kafka's client replaces with its content. */
  public token(file: string, what: string, secret: SecretKey, credentialOf?: string): string {
    this.path(file, what, secret, credentialOf);
    return providerToken(ALIAS, SECRETS_FOLDER, file);
  }

  /** The source of the folder's volume, unless it is empty. */
  public volume(): object | undefined {
    const sources = sortedEntries(this.files).map(([path, { secretName, key }]) => ({
      secret: { name: secretName, items: [{ key, path }] },
    }));
    return sources.length > 0 ? { projected: { sources } } : undefined;
  }
}

/** The `config.providers` settings that the tokens in these properties need. */
export function providerSettings(
  owner: Owner,
  properties: Record<string, string>,
  shading: KafkaShading,
): Record<string, string> {
  const aliases = providerAliases(owner, properties, ALIAS);
  if (aliases.length === 0) return {};
  const ours = {
    [`config.providers.${ALIAS}.class`]: shading.className(DIRECTORY_PROVIDER),
    [`config.providers.${ALIAS}.param.allowed.paths`]: SECRETS_FOLDER,
  };
  // A client fails if an allowed path does not exist, and the folder does only once something is mounted.
  const isMounted = Object.values(properties).some((value) => value.includes(`{${ALIAS}:${SECRETS_FOLDER}:`));
  if (aliases.includes(ALIAS) && !isMounted && !properties[`config.providers.${ALIAS}.class`]) {
    refuse(owner, `a token reads a folder other than ${SECRETS_FOLDER}, which no pod has`, 'Use providedProperties.');
  }
  return { 'config.providers': aliases.join(','), ...(isMounted ? ours : {}) };
}
