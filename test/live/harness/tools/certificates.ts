import { join } from 'node:path';
import { cached, run } from './software';

export const STORE_PASSWORD = 'changeit';

export interface Certificates {
  /** The CA that stands in for the public one behind MSK's brokers, as PEM and as a JKS truststore. */
  readonly caPem: string;
  readonly truststore: string;
  /** PKCS12, for `localhost`. */
  readonly brokerKeystore: string;
  /** A private CA as a JKS truststore, and a PKCS12 keystore that it issued to `CN=totals,O=Example`. */
  readonly privateCa: string;
  readonly clientKeystore: string;
}

export function certificates(): Certificates {
  const commands = [
    ...issue('broker', 'CN=localhost -ext san=dns:localhost'),
    ...issue('client', 'CN=totals,O=Example'),
  ];
  const folder = cached('certificates', commands.join(), (target) => {
    for (const command of commands) run('keytool', [...command.split(' '), '-storepass', STORE_PASSWORD], target);
  });
  return {
    caPem: join(folder, 'broker-ca.pem'),
    truststore: join(folder, 'broker-ca.jks'),
    brokerKeystore: join(folder, 'broker.p12'),
    privateCa: join(folder, 'client-ca.jks'),
    clientKeystore: join(folder, 'client.p12'),
  };
}

/** keytool's commands for a new CA, and a keystore that it issues. */
function issue(name: string, subject: string): string[] {
  const key = `-genkeypair -keyalg EC -validity 3650 -startdate -1d -keystore ${name}.p12`;
  return [
    `${key} -alias ca -dname CN=${name}-ca -ext bc:c`,
    `${key} -alias ${name} -signer ca -dname ${subject}`,
    `-exportcert -rfc -keystore ${name}.p12 -alias ca -file ${name}-ca.pem`,
    `-delete -keystore ${name}.p12 -alias ca`,
    `-importcert -noprompt -keystore ${name}-ca.jks -storetype JKS -alias ca -file ${name}-ca.pem`,
  ];
}

/** JVM options that make the brokers' CA a default one, as the CA of MSK's brokers is. */
export function trustBrokers(): string[] {
  return [`-Djavax.net.ssl.trustStore=${certificates().truststore}`];
}
