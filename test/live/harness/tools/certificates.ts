import { join } from 'node:path';
import { cached, run } from './software';

export const STORE_PASSWORD = 'changeit';

export interface Certificates {
  /** The CA that stands in for the public one behind MSK's brokers, as PEM and as a JKS truststore. */
  readonly caPem: string;
  readonly truststore: string;
  /** PKCS12, for `localhost`. */
  readonly brokerKeystore: string;
}

export function certificates(): Certificates {
  const key = '-genkeypair -keyalg EC -validity 3650 -startdate -1d -keystore broker.p12';
  const commands = [
    `${key} -alias ca -dname CN=harness-ca -ext bc:c`,
    `${key} -alias broker -dname CN=localhost -ext san=dns:localhost -signer ca`,
    '-exportcert -rfc -keystore broker.p12 -alias ca -file ca.pem',
    '-delete -keystore broker.p12 -alias ca',
    '-importcert -noprompt -keystore truststore.jks -storetype JKS -alias ca -file ca.pem',
  ];
  const folder = cached('certificates', commands.join(), (target) => {
    for (const command of commands) run('keytool', [...command.split(' '), '-storepass', STORE_PASSWORD], target);
  });
  return {
    caPem: join(folder, 'ca.pem'),
    truststore: join(folder, 'truststore.jks'),
    brokerKeystore: join(folder, 'broker.p12'),
  };
}

/** JVM options that make the brokers' CA a default one, as the CA of MSK's brokers is. */
export function trustBrokers(): string[] {
  return [`-Djavax.net.ssl.trustStore=${certificates().truststore}`];
}
