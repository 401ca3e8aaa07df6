import { ChildProcess } from 'node:child_process';
import { Brokers as RehearsalBrokers, BrokersOptions } from '../../../../lib/rehearsal/kafka/brokers';
import { kafka } from '../../../../lib/rehearsal/kafka/software';
import { kill, Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { testClientClasspath } from '../tools/software';
import { KafkaClient } from './client';

interface Options extends BrokersOptions {
  /** For brokers other than the rehearsal's own. */
  readonly classpath?: string;
  /** For one broker that is never restarted: `admin` then runs in its JVM. */
  readonly hostsAdmin?: boolean;
}

/** The rehearsal's brokers, which tests can also stop and restart. */
export class Brokers extends RehearsalBrokers {
  public static async start(workspace: Workspace, options: Options): Promise<Brokers> {
    const ports = await Brokers.choosePorts(options);
    const brokers = new Brokers(workspace, options, ports);
    brokers.own = options;
    if (!options.hostsAdmin) brokers.admin = KafkaClient.start(workspace, brokers.adminProperties);
    await Promise.all(ports.map((_, index) => brokers.startBroker(index)));
    return brokers;
  }

  declare public admin: KafkaClient;
  private own!: Options;
  private readonly processes: ChildProcess[] = [];

  public async startBroker(index: number): Promise<void> {
    const { hostsAdmin, classpath = kafka().classpath } = this.own;
    const process = hostsAdmin
      ? this.launch(index, [testClientClasspath(), 'harness.TestClient'], { talk: 'lines', archiveOf: classpath })
      : this.launch(index, [classpath, 'harness.Broker'], { archiveOf: classpath });
    if (hostsAdmin) this.admin = new KafkaClient(process, this.adminProperties);
    this.processes[index] = process;
    await this.joined(index, process, this.admin.with({ 'bootstrap.servers': this.addresses('internal')[index] }));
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
}
