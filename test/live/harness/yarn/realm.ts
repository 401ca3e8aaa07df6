import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../../../lib/rehearsal/machine/ports';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { eventually } from '../tools/wait';

/** Of the jobs' tickets and of HDFS's tokens. Kafka's client takes no new ticket in its first minute. */
export const LIFETIME_SECONDS = 90;

/** A KDC of MIT Kerberos. */
export class Realm {
  public static async start(workspace: Workspace, name: string): Promise<Realm> {
    const realm = new Realm(name, `127.0.0.1:${await freePort()}`, workspace.folder('kdc'));
    const { folder, kdc, env } = realm;
    const own = [
      `database_name = ${folder}/db`,
      `key_stash_file = ${folder}/stash`,
      `kdc_listen = ${kdc}`,
      `kdc_tcp_listen = ${kdc}`,
    ];
    const section = (lines: string[]) => `[realms]\n${name} = {\n${lines.join('\n')}\n}\n`;
    const types = 'supported_enctypes = aes256-cts:normal aes128-cts:normal arcfour-hmac:normal';
    writeFileSync(env.KRB5_KDC_PROFILE, `${section([...own, types])}[logging]\nkdc = STDERR\n`);
    writeFileSync(realm.krb5Conf, `[libdefaults]\ndefault_realm = ${name}\n${section([`kdc = ${kdc}`])}`);
    realm.run('kdb5_util', 'create', '-s', '-P', 'master');
    const keytab = realm.add('probe', join(folder, 'probe.keytab'));
    workspace.start(`kdc-${name}`, 'krb5kdc', ['-n'], { env });
    await eventually(() => realm.run('kinit', '-c', join(folder, 'tickets'), '-k', '-t', keytab, 'probe'));
    return realm;
  }

  /** It knows this realm and no other. */
  public readonly krb5Conf: string;
  /** For `kadmin.local`. */
  public readonly env: Record<string, string>;

  private constructor(
    public readonly name: string,
    public readonly kdc: string,
    private readonly folder: string,
  ) {
    this.krb5Conf = join(folder, 'krb5.conf');
    this.env = {
      PATH: `${process.env.PATH}:/usr/sbin`,
      KRB5_CONFIG: this.krb5Conf,
      KRB5_KDC_PROFILE: join(folder, 'kdc.conf'),
    };
  }

  /** Makes a principal, or gives it a new key, and returns its keytab. */
  public add(principal: string, keytab: string, type = 'aes256-cts'): string {
    this.run('kadmin.local', '-q', `addprinc -randkey ${principal}`);
    this.run('kadmin.local', '-q', `ktadd -k ${keytab} -e ${type}:normal ${principal}`);
    return keytab;
  }

  public shortenTickets(principal: string): void {
    this.run('kadmin.local', '-q', `modprinc -maxlife ${LIFETIME_SECONDS}sec ${principal}`);
  }

  private run(command: string, ...args: string[]): void {
    execFileSync(command, args, { env: this.env, stdio: 'pipe' });
  }
}
