import {
  mutualTlsProperties,
  PasswordMechanism,
  passwordProperties,
  storeProperties,
} from '../../core/client-security';
import { Owner, refuse } from '../../core/input';
import { StoreType, storeTypeOfName } from '../../core/key-store-file';
import { KafkaShading } from '../../core/shading';
import { objectToken, secretToken } from './config-providers';
import { PASSWORD } from './names';

// Beside Kafka's own properties, each set has the keys from which AWS's sample jobs build theirs.

export interface StoredObject {
  readonly region: string;
  readonly bucket: string;
  readonly key: string;
}

export interface PasswordFields {
  readonly usernameField?: string;
  readonly passwordField?: string;
}

export function passwordSignIn(
  owner: Owner,
  mechanism: PasswordMechanism,
  secretName: string,
  { usernameField = PASSWORD.usernameField, passwordField = PASSWORD.passwordField }: PasswordFields,
  shading = KafkaShading.NONE,
): Record<string, string> {
  const [username, password] = [usernameField, passwordField].map((field) => secretToken(owner, secretName, field));
  return {
    ...passwordProperties(mechanism, { username, password }, shading),
    'credentials.secret': secretName,
    'credentials.secret.username.field': usernameField,
    'credentials.secret.password.field': passwordField,
  };
}

export function certificateSignIn(
  owner: Owner,
  keystore: StoredObject,
  secretName: string,
  passwordField = PASSWORD.passwordField,
): Record<string, string> {
  const [location, password] = [tokenFor(owner, keystore), secretToken(owner, secretName, passwordField)];
  return {
    ...mutualTlsProperties({ type: storeTypeOfName(keystore.key, 'PKCS12'), location, password }),
    ...sampleStoreKeys('keystore', keystore),
    'keystore.secret': secretName,
    'keystore.secret.field': passwordField,
  };
}

/** `password` is a provider's token. */
export function trustProperties(
  owner: Owner,
  store: StoredObject,
  type: StoreType,
  password?: string,
): Record<string, string> {
  if (type === 'PEM' && password) {
    refuse(owner, 'the truststore is PEM, for which Kafka refuses a password', 'Leave the password out.');
  }
  return {
    ...storeProperties('truststore', { type, location: tokenFor(owner, store), password }),
    ...sampleStoreKeys('truststore', store),
  };
}

function tokenFor(owner: Owner, { region, bucket, key }: StoredObject): string {
  return objectToken(owner, region, bucket, key);
}

function sampleStoreKeys(kind: string, { region, bucket, key }: StoredObject): Record<string, string> {
  return { 'bucket.region': region, [`${kind}.bucket`]: bucket, [`${kind}.path`]: key };
}
