import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { QUICK_JVM, Workspace } from '../../../lib/rehearsal/machine/workspace';
import { KafkaClient } from './kafka/client';
import { Dns } from './tools/dns';
import { issue } from './tools/pki';
import { newWorkspace } from './tools/runs';
import { run, sparkKafkaJars } from './tools/software';
import { GatewayHost, Outcome } from './yarn/gateway-host';
import { Hadoop, startYarn } from './yarn/hadoop';
import { javaHome } from './yarn/java-home';
import { KerberosKafka, startKafka } from './yarn/kerberos-kafka';
import { Realm } from './yarn/realm';

export const RANGER_PASSWORD = 'a"\\b';
export const TRUSTSTORE_PASSWORD = 'a \\trust"store\'s $password';

const lastApplicationIn = (text: string) => text.match(/application_\d+_\d+/g)!.at(-1)!;

/** A site on loopback: Hadoop and a Kafka under Ranger in one realm, and a Kafka with ACLs in a second that the first does not know. */
export class YarnSite {
  public static async start(): Promise<YarnSite> {
    const workspace = newWorkspace();
    try {
      const dns = new Dns(workspace);
      const realms = [
        await Realm.start(workspace, 'HADOOP.EXAMPLE.COM'),
        await Realm.start(workspace, 'KAFKA.EXAMPLE.COM'),
      ];
      const folder = workspace.folder('streams');
      const ca = issue(workspace, 'ca');
      writeFileSync(join(folder, 'ca.pem'), ca.certificate);
      const store = '-importcert -noprompt -file ca.pem -keystore truststore.jks -storetype JKS -storepass';
      run('keytool', [...store.split(' '), TRUSTSTORE_PASSWORD], folder);
      for (const jar of readdirSync(sparkKafkaJars()).filter((name) => name.endsWith('.jar'))) {
        copyFileSync(join(sparkKafkaJars(), jar), join(folder, jar));
      }

      const jvm = [...QUICK_JVM.filter((it) => !it.startsWith('-Xmx')), ...dns.jvmOptions];
      const env = {
        JAVA_HOME: javaHome(workspace),
        // In place of /etc/krb5.conf.
        JAVA_TOOL_OPTIONS: [...jvm, `-Djava.security.krb5.conf=${realms[0].krb5Conf}`].join(' '),
        KRB5_CONFIG: realms[0].krb5Conf,
        SPARK_LOCAL_IP: '127.0.0.1',
        PYSPARK_PYTHON: execFileSync('python3', ['-c', 'import sys; print(sys.executable)']).toString().trim(),
      };
      const [hadoop, ...kafkas] = await Promise.all([
        startYarn(workspace, realms[0], env),
        startKafka(workspace, dns, realms[0], 'kafka.hadoop.example.com', ca, 'ranger'),
        startKafka(workspace, dns, realms[1], 'broker.kafka.example.com', ca, 'acls'),
      ]);
      return new YarnSite(
        workspace,
        folder,
        realms,
        kafkas,
        hadoop,
        new GatewayHost(workspace, hadoop.confFolder, env),
        env,
      );
    } catch (error) {
      await workspace.close();
      throw error;
    }
  }

  private constructor(
    public readonly workspace: Workspace,
    /** For the files that the gateway has. */
    public readonly folder: string,
    public readonly realms: Realm[],
    public readonly kafkas: KerberosKafka[],
    private readonly hadoop: Hadoop,
    public readonly gateway: GatewayHost,
    private readonly env: Record<string, string>,
  ) {}

  /** The variables of someone who has run kinit in the first or the second realm. A principal with no keytab is made. */
  public as(
    principal: string,
    index = 0,
    keytab = join(this.folder, `${principal}-${index}.keytab`),
  ): Record<string, string> {
    const realm = this.realms[index];
    if (!existsSync(keytab)) realm.add(principal, keytab);
    const env = { KRB5_CONFIG: realm.krb5Conf, KRB5CCNAME: `FILE:${this.workspace.folder('tickets')}/cache` };
    run('kinit', ['-k', '-t', keytab, principal], undefined, env);
    return { ...env, KAFKA_OPTS: `-Djava.security.krb5.conf=${realm.krb5Conf}` };
  }

  /** Of HDFS and YARN. */
  public asSuperuser(): Record<string, string> {
    return this.as('yarn/localhost', 0, this.hadoop.keytab);
  }

  /** Runs a script as the administrator of the first Kafka and its Ranger, or of the second Kafka. */
  public administer(index: number, command: string[], changes: Record<string, string> = {}): Promise<Outcome> {
    const ranger = { RANGER_URL: this.kafkas[0].rangerUrl, RANGER_USER: 'admin', RANGER_PASSWORD };
    return this.gateway.run(command, { ...this.as('admin', index), ...ranger, ...changes });
  }

  /** Kafka's own clients, on a host of the first realm. */
  public client(properties: Record<string, string>): KafkaClient {
    return KafkaClient.start(this.workspace, properties, { env: this.env });
  }

  /** One kind of log, of all containers of the application that a text names last. */
  public logOf(text: string, file: string): string {
    const folder = join(this.hadoop.logFolder, lastApplicationIn(text));
    const files = readdirSync(folder, { recursive: true }) as string[];
    return files
      .filter((name) => name.endsWith(`/${file}`))
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .join('\n');
  }

  /** Kills the application that a text names last. */
  public async kill(text: string): Promise<void> {
    await this.gateway.run(['yarn', 'application', '-kill', lastApplicationIn(text)], this.asSuperuser());
  }

  /** A file that YARN has put into a container. */
  public shipped(name: string): string {
    const files = readdirSync(this.hadoop.dataFolder, { recursive: true }) as string[];
    return readFileSync(
      join(
        this.hadoop.dataFolder,
        files.find((file) => file.endsWith(`_000001/${name}`))!,
      ),
      'utf8',
    );
  }

  public async stop(): Promise<void> {
    await this.hadoop.stop();
    await this.workspace.close();
  }
}
