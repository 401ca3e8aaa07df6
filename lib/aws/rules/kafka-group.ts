import { checkOwnProperties, connectorKeys, Flow } from '../../core/flow';
import { Owner } from '../../core/input';
import { ConfigProviderClasses, providerSettings } from './config-providers';

export interface KafkaGroupParts {
  readonly id: string;
  readonly flow: Flow;
  readonly bootstrapServers: string;
  /** The properties for signing in and for TLS, and the keys that AWS's sample jobs read for the same. */
  readonly security: Record<string, string>;
  readonly region: string;
  readonly providerClasses?: ConfigProviderClasses;
}

/** The property group of a source or sink: all that its Kafka client needs, and what its connector's builder needs. */
export function kafkaGroup(owner: Owner, parts: KafkaGroupParts): Record<string, string> {
  const { flow } = parts;
  const derived = { 'bootstrap.servers': parts.bootstrapServers, ...parts.security };
  checkOwnProperties(owner, parts.id, flow, derived);
  const properties = { ...flow.properties, ...derived, ...connectorKeys(flow) };
  return { ...providerSettings(owner, properties, parts.region, parts.providerClasses), ...properties };
}

/** What AWS's SASL sample job builds its own JAAS line from. */
export function sampleCredentialKeys(
  secret: string,
  usernameField: string,
  passwordField: string,
): Record<string, string> {
  return {
    'credentials.secret': secret,
    'credentials.secret.username.field': usernameField,
    'credentials.secret.password.field': passwordField,
  };
}

/** Where AWS's mTLS sample jobs find their keystore's password. */
export function sampleKeystorePasswordKeys(secret: string, field: string): Record<string, string> {
  return { 'keystore.secret': secret, 'keystore.secret.field': field };
}

/** What AWS's sample jobs build their own `s3import` token from. */
export function sampleStoreKeys(
  kind: 'truststore' | 'keystore',
  { region, bucket, key }: { region: string; bucket: string; key: string },
): Record<string, string> {
  return { 'bucket.region': region, [`${kind}.bucket`]: bucket, [`${kind}.path`]: key };
}
