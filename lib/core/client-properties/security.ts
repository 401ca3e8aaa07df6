import { jaasConfig } from '../writers/jaas-writer';
import { KafkaShading } from './shading';

// Each secret below is whatever the runtime puts in its place, usually a config provider's token.

const SECURITY = 'org.apache.kafka.common.security';

export const OAUTH_LOGIN_MODULE = `${SECURITY}.oauthbearer.OAuthBearerLoginModule`;

export type PasswordMechanism = 'SCRAM-SHA-512' | 'SCRAM-SHA-256' | 'PLAIN';

export interface ClientCredentials {
  readonly tokenEndpoint: string;
  readonly clientId: string;
  readonly clientSecret: string;
  readonly scope?: string;
}

export interface KeyStoreFile {
  readonly type: string;
  readonly location: string;
  readonly password?: string;
}

export function saslProperties(mechanism: string, jaas: string): Record<string, string> {
  return { 'security.protocol': 'SASL_SSL', 'sasl.mechanism': mechanism, 'sasl.jaas.config': jaas };
}

export function passwordProperties(
  mechanism: PasswordMechanism,
  { username, password }: { username: string; password: string },
  shading: KafkaShading,
): Record<string, string> {
  const loginModule = mechanism === 'PLAIN' ? 'plain.PlainLoginModule' : 'scram.ScramLoginModule';
  return saslProperties(mechanism, jaasConfig(shading.className(`${SECURITY}.${loginModule}`), { username, password }));
}

/** OAuth's client-credentials grant, through the handler in Kafka's own client. */
export function oauthProperties(credentials: ClientCredentials, shading: KafkaShading): Record<string, string> {
  const { tokenEndpoint, clientId, clientSecret, scope } = credentials;
  const jaas = jaasConfig(shading.className(OAUTH_LOGIN_MODULE), { clientId, clientSecret, scope });
  return {
    ...saslProperties('OAUTHBEARER', jaas),
    'sasl.login.callback.handler.class': shading.className(`${SECURITY}.oauthbearer.OAuthBearerLoginCallbackHandler`),
    'sasl.oauthbearer.token.endpoint.url': tokenEndpoint,
  };
}

/** One password opens the store and its key. A PEM file has none of its own, and Kafka refuses one. */
export function mutualTlsProperties({ password, ...file }: Required<KeyStoreFile>): Record<string, string> {
  return {
    'security.protocol': 'SSL',
    ...storeProperties('keystore', file.type === 'PEM' ? file : { ...file, password }),
    'ssl.key.password': password,
  };
}

export function storeProperties(kind: 'truststore' | 'keystore', store: KeyStoreFile): Record<string, string> {
  return {
    [`ssl.${kind}.type`]: store.type,
    [`ssl.${kind}.location`]: store.location,
    ...(store.password === undefined ? {} : { [`ssl.${kind}.password`]: store.password }),
  };
}
