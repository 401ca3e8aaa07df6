import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../../../lib/rehearsal/machine/ports';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { Brokers } from '../kafka/brokers';
import { Dns } from '../tools/dns';
import { issue, KeyPair } from '../tools/pki';
import { rangerClasspath } from '../tools/software';
import { Realm } from './realm';

export interface KerberosKafka {
  readonly brokers: Brokers;
  readonly address: string;
  /** Where Ranger Admin is, if Ranger decides. */
  readonly rangerUrl: string;
}

const LOGIN = 'com.sun.security.auth.module.Krb5LoginModule required useKeyTab=true storeKey=true';

/** A broker with GSSAPI over TLS, which denies whatever no ACL or policy allows. It also takes its own delegation tokens. */
export async function startKafka(
  workspace: Workspace,
  dns: Dns,
  realm: Realm,
  host: string,
  ca: KeyPair,
  authorizer: 'acls' | 'ranger',
): Promise<KerberosKafka> {
  const folder = workspace.folder('kerberos-kafka');
  const { key, certificate } = issue(workspace, 'kafka', ca, [host]);
  writeFileSync(join(folder, 'broker.pem'), key + certificate);
  const login = (name: string) =>
    `${LOGIN} keyTab="${realm.add(name, join(folder, `${name.split('/')[0]}.keytab`))}" principal="${name}@${realm.name}";`;

  const [boundPort, rangerPort] = [await freePort(), await freePort()];
  const settings = {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': join(folder, 'broker.pem'),
    // An open connection stays authenticated, and would hide a ticket that has ended.
    'connections.max.reauth.ms': '10000',
    'sasl.enabled.mechanisms': 'GSSAPI,SCRAM-SHA-512',
    'gssapi.sasl.jaas.config': login(`kafka/${host}`),
    'scram-sha-512.sasl.jaas.config': 'org.apache.kafka.common.security.scram.ScramLoginModule required;',
  };
  const brokers = await Brokers.start(workspace, {
    count: 1,
    serverProperties:
      'sasl.kerberos.service.name=kafka\nauto.create.topics.enable=false\ndelegation.token.secret.key=harness',
    listeners: { kerberos: { protocol: 'SASL_SSL', boundPort, settings } },
    ...(authorizer === 'ranger'
      ? { authorizer: 'harness.RangerAuthorizer', classpath: rangerClasspath() }
      : { authorizer: 'org.apache.kafka.metadata.authorizer.StandardAuthorizer' }),
    superUser: 'admin',
    host: { name: host, address: dns.add(host) },
    jvmOptions: [...dns.jvmOptions, `-Djava.security.krb5.conf=${realm.krb5Conf}`, `-Dranger.port=${rangerPort}`],
  });
  return { brokers, address: `${host}:${boundPort}`, rangerUrl: `http://127.0.0.1:${rangerPort}` };
}
