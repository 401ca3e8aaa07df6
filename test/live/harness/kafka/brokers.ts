import { ChildProcess } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { certificates, STORE_PASSWORD } from '../tools/certificates';
import { kafkaClasspath } from '../tools/software';
import { eventually } from '../tools/wait';
import { freePort, kill, Workspace } from '../tools/workspace';
import { KafkaClient } from './client';

export interface Listener {
  readonly protocol: 'PLAINTEXT' | 'SSL' | 'SASL_SSL';
  /** @default - a free one */
  readonly boundPort?: number;
  /** Without their `listener.name.<name>.` prefix. */
  readonly settings?: Record<string, string>;
}

export interface BrokersOptions {
  readonly count: number;
  /** The text of the settings under test. */
  readonly serverProperties: string;
  /** By lower-case name. */
  readonly listeners: Record<string, Listener>;
  readonly authorizer?: string;
  readonly superUser?: string;
  /** Where the listeners under test are, if not on localhost. */
  readonly host?: { readonly name: string; readonly address: string };
  readonly classpath?: string;
  readonly jvmOptions?: string[];
}

const LOCALHOST = { name: 'localhost', address: '127.0.0.1' };
const CLUSTER_ID = 'aGFybmVzcy1jbHVzdGVyMQ';

/** Apache Kafka brokers in KRaft mode on loopback. The first is also the controller. */
export class Brokers {
  public static async start(workspace: Workspace, options: BrokersOptions): Promise<Brokers> {
    // The two listeners of our own are open to all, as the super user: for the brokers, and for the tests' checks.
    const names = ['internal', 'controller', ...Object.keys(options.listeners)];
    const ports: Record<string, number>[] = [];
    for (let index = 0; index < options.count; index++) {
      ports.push({});
      for (const name of names) ports[index][name] = options.listeners[name]?.boundPort ?? (await freePort());
    }
    const brokers = new Brokers(workspace, options, ports);
    await Promise.all(ports.map((_, index) => brokers.startBroker(index)));
    return brokers;
  }

  /** A super user that reads only what is committed. */
  public readonly admin: KafkaClient;
  private readonly folder: string;
  private readonly processes: ChildProcess[] = [];

  private constructor(
    private readonly workspace: Workspace,
    private readonly options: BrokersOptions,
    private readonly ports: Record<string, number>[],
  ) {
    this.folder = workspace.folder('kafka');
    this.admin = KafkaClient.start(workspace, {
      'bootstrap.servers': this.addresses('internal').join(),
      'isolation.level': 'read_committed',
    });
  }

  public addresses(listener: string): string[] {
    return this.ports.map((ports) => `localhost:${ports[listener]}`);
  }

  public async startBroker(index: number): Promise<void> {
    const file = join(this.folder, `${index}.properties`);
    const lines = Object.entries(this.settings(index)).map(([key, value]) => `${key}=${value}`);
    writeFileSync(file, [...this.smallMachine(), this.options.serverProperties, ...lines].join('\n'));
    const jvm = [...(this.options.jvmOptions ?? []), '-cp', this.options.classpath ?? kafkaClasspath()];
    const process = this.workspace.java(`broker-${index}`, [...jvm, 'harness.Broker', file, CLUSTER_ID]);
    this.processes[index] = process;

    const probe = this.admin.with({ 'bootstrap.servers': this.addresses('internal')[index] });
    const died = new Promise((_, reject) =>
      process.once('exit', () => reject(new Error(`Broker ${index} ended. See ${this.workspace.root}.`))),
    );
    const joined = eventually(async () => {
      if ((await probe.brokerCount()) < this.options.count) throw new Error('A broker has not joined.');
    });
    await Promise.race([joined, died]);
  }

  public killBroker(index: number): Promise<void> {
    return kill(this.processes[index]);
  }

  public async stop(): Promise<void> {
    await Promise.all(this.processes.map(kill));
  }

  /** Ends the super user's client too. */
  public async close(): Promise<void> {
    await Promise.all([this.stop(), this.admin.stop()]);
  }

  // Before the settings under test, so that those win.
  private smallMachine(): string[] {
    return [
      'offsets.topic.replication.factor=1',
      'transaction.state.log.replication.factor=1',
      'transaction.state.log.min.isr=1',
      'offsets.topic.num.partitions=2',
      'transaction.state.log.num.partitions=2',
      'group.initial.rebalance.delay.ms=0',
      'log.cleaner.dedupe.buffer.size=4194304',
    ];
  }

  private settings(index: number): Record<string, string | number> {
    const open: Listener = { protocol: 'PLAINTEXT' };
    const listeners = Object.entries({ internal: open, controller: open, ...this.options.listeners });
    const bound = listeners.map(([name]) => name).filter((name) => index === 0 || name !== 'controller');
    const { host, authorizer, superUser } = this.options;
    const urls = (part: 'address' | 'name'): string =>
      bound
        .map(
          (name) =>
            `${name}://${((this.options.listeners[name] && host) || LOCALHOST)[part]}:${this.ports[index][name]}`,
        )
        .join();
    return {
      'node.id': index + 1,
      'process.roles': index === 0 ? 'broker,controller' : 'broker',
      'controller.quorum.voters': `1@localhost:${this.ports[0].controller}`,
      'controller.listener.names': 'CONTROLLER',
      'inter.broker.listener.name': 'INTERNAL',
      listeners: urls('address'),
      'advertised.listeners': urls('name'),
      'listener.security.protocol.map': listeners.map(([name, { protocol }]) => `${name}:${protocol}`).join(),
      'log.dirs': join(this.folder, `data-${index}`),
      ...(authorizer && { 'authorizer.class.name': authorizer }),
      'super.users': `User:ANONYMOUS${superUser ? `;User:${superUser}` : ''}`,
      ...(!host && {
        'ssl.keystore.type': 'PKCS12',
        'ssl.keystore.location': certificates().brokerKeystore,
        'ssl.keystore.password': STORE_PASSWORD,
      }),
      ...Object.fromEntries(
        listeners.flatMap(([name, { settings = {} }]) =>
          Object.entries(settings).map(([key, value]) => [`listener.name.${name}.${key}`, value]),
        ),
      ),
    };
  }
}
