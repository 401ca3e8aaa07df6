import { jaasConfig } from './jaas';
import { KafkaShading } from './shading';

// Each secret below is whatever the runtime puts in its place, usually a config provider's token.

export type SignIn = { readonly method: 'scram'; readonly username: string; readonly password: string };

export interface KeyStoreFile {
  readonly type: string;
  readonly location: string;
  readonly password?: string;
}

export function signInProperties(signIn: SignIn, shading: KafkaShading): Record<string, string> {
  const { username, password } = signIn;
  const loginModule = shading.className('org.apache.kafka.common.security.scram.ScramLoginModule');
  return {
    'security.protocol': 'SASL_SSL',
    'sasl.mechanism': 'SCRAM-SHA-512',
    'sasl.jaas.config': jaasConfig(loginModule, { username, password }),
  };
}

export function storeProperties(kind: 'truststore' | 'keystore', store: KeyStoreFile): Record<string, string> {
  return {
    [`ssl.${kind}.type`]: store.type,
    [`ssl.${kind}.location`]: store.location,
    ...(store.password === undefined ? {} : { [`ssl.${kind}.password`]: store.password }),
  };
}
