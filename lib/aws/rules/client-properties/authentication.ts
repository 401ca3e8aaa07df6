import {
  mutualTlsProperties,
  oauthProperties,
  PasswordMechanism,
  passwordProperties,
  saslProperties,
  storeProperties,
} from '../../../core/client-properties/security';
import { KafkaShading } from '../../../core/client-properties/shading';
import { readTruststore, StoreType, storeTypeOfName, TruststoreContent } from '../../../core/readers/truststore-reader';
import { Owner, refuse, shown } from '../../../core/validation/errors';
import { jaasConfig } from '../../../core/writers/jaas-writer';
import { IamOptions } from '../iam/cross-account';
import { PASSWORD } from '../msk/physical-names';
import { objectToken, secretToken } from './config-providers';
import { PasswordSecretOptions } from './password-options';

// Beside Kafka's own properties, each set has the keys from which AWS's sample jobs build theirs.

export interface StoredObject {
  readonly region: string;
  readonly bucket: string;
  readonly key: string;
}

export function secretPasswordProperties(
  owner: Owner,
  mechanism: PasswordMechanism,
  secretName: string,
  { usernameField = PASSWORD.usernameField, passwordField = PASSWORD.passwordField }: PasswordSecretOptions,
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

export const OAUTH_FIELDS = { clientIdField: 'clientId', clientSecretField: 'clientSecret' };

export interface OAuthClient extends Partial<typeof OAUTH_FIELDS> {
  readonly tokenEndpoint: string;
  readonly scope?: string;
}

export function secretOAuthProperties(
  owner: Owner,
  secretName: string,
  client: OAuthClient,
  shading = KafkaShading.NONE,
): Record<string, string> {
  const { clientIdField = OAUTH_FIELDS.clientIdField, clientSecretField = OAUTH_FIELDS.clientSecretField } = client;
  const [clientId, clientSecret] = [clientIdField, clientSecretField].map((it) => secretToken(owner, secretName, it));
  return oauthProperties({ tokenEndpoint: client.tokenEndpoint, scope: client.scope, clientId, clientSecret }, shading);
}

export function keystoreProperties(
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

/** A local truststore, if a client could read it. */
export function readUsableTruststore(owner: Owner, path: string, hasPassword: boolean): TruststoreContent {
  const content = readTruststore(owner, path);
  if (content.needsPassword && !hasPassword) {
    const problem = `truststore ${shown(path)} is encrypted, and without its password Kafka would find no certificate in it`;
    refuse(owner, problem, 'Give the password option, or use JKS or PEM.');
  }
  return content;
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

export const IAM_CLASSES = {
  loginModule: 'software.amazon.msk.auth.iam.IAMLoginModule',
  callbackHandler: 'software.amazon.msk.auth.iam.IAMClientCallbackHandler',
};

/** For a client with aws-msk-iam-auth in its jar. */
export function iamProperties({ assumeRoleArn, externalId }: IamOptions, region: string): Record<string, string> {
  // With no region it calls STS's global endpoint, which no VPC endpoint serves.
  const role = assumeRoleArn && { awsRoleArn: assumeRoleArn, awsRoleExternalId: externalId, awsStsRegion: region };
  return {
    ...saslProperties('AWS_MSK_IAM', jaasConfig(IAM_CLASSES.loginModule, role || {})),
    'sasl.client.callback.handler.class': IAM_CLASSES.callbackHandler,
  };
}

/** For a client that authenticates as the role that it runs as, which needs no region. */
export const OWN_ROLE_PROPERTIES = iamProperties({}, '');
