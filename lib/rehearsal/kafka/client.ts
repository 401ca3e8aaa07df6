import { deepStrictEqual } from 'node:assert';
import { ChildProcess } from 'node:child_process';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { trustBrokers } from '../machine/certificates';
import { eventually } from '../machine/wait';
import { kill, Workspace } from '../machine/workspace';
import { kafka } from './software';

type Properties = Record<string, string>;
type Call = (request: object) => Promise<unknown>;

/** What a broker's authorizer answered, in the words of Kafka's enums. */
export interface Decision {
  readonly operation: string;
  readonly resource: string;
  readonly name: string;
  readonly allowed: boolean;
  readonly byProducer: boolean;
}

export interface TopicSummary {
  readonly count: number;
  readonly first: (string | null)[];
}

export interface ClientOptions {
  readonly env?: Record<string, string>;
  /** A jar with the config providers that the properties name. */
  readonly jar?: string;
}

/** Kafka's own Java clients, in a JVM that stays up between calls. */
export class KafkaClient {
  private constructor(
    private readonly process: ChildProcess,
    private readonly call: Call,
    private readonly properties: Properties,
  ) {}

  public static start(workspace: Workspace, properties: Properties, { env, jar }: ClientOptions = {}): KafkaClient {
    const classpath = [kafka().classpath, ...(jar ? [jar] : [])].join(delimiter);
    const options = [...trustBrokers(), '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn', '-cp', classpath];
    const process = workspace.java('client', ['-Dfile.encoding=UTF-8', ...options, 'harness.Client'], {
      env,
      talk: 'lines',
      archiveOf: kafka().classpath,
    });
    return KafkaClient.in(process, properties);
  }

  /** For a JVM that runs `harness.Client`. */
  public static in(process: ChildProcess, properties: Properties): KafkaClient {
    return new KafkaClient(process, caller(process), properties);
  }

  /** The same client with some properties changed. */
  public with(changes: Properties): KafkaClient {
    return new KafkaClient(this.process, this.call, { ...this.properties, ...changes });
  }

  /** Each value is its own key, unless the records are to have none. */
  public write(topic: string, values: string[], keyless = false): Promise<number> {
    return this.ask('write', { name: topic, values, keyless });
  }

  public summary(topic: string): Promise<TopicSummary> {
    return this.ask('summary', { name: topic });
  }

  /** For a client in the broker's own JVM. */
  public decisions(): Promise<Decision[]> {
    return this.ask('decisions');
  }

  /** All that a topic holds now, sorted. */
  public async read(topic: string): Promise<string[]> {
    return (await this.ask<string[]>('read', { name: topic })).sort();
  }

  /** What follows the offsets of the client's group, sorted. It commits them. */
  public async resume(topic: string): Promise<string[]> {
    return (await this.with({ 'auto.offset.reset': 'earliest' }).ask<string[]>('resume', { name: topic })).sort();
  }

  /** Of the topic's first partition. */
  public firstOffset(topic: string): Promise<number> {
    return this.ask('firstOffset', { name: topic });
  }

  /** By group. */
  public lags(): Promise<Record<string, number>> {
    return this.ask('lags');
  }

  /** Those of the first broker. */
  public logFolders(): Promise<string[]> {
    return this.ask('logFolders');
  }

  public brokerSetting(name: string): Promise<string> {
    return this.ask('brokerSetting', { name });
  }

  public brokerCount(): Promise<number> {
    return this.ask('brokerCount');
  }

  public async topics(): Promise<string[]> {
    return (await this.ask<string[]>('topics')).sort();
  }

  public topic(name: string): Promise<{ partitions: number; replicationFactor: number; config: Properties }> {
    return this.ask('topic', { name });
  }

  /** Each as `User:name ALLOW READ TOPIC LITERAL orders`, sorted. */
  public acls(): Promise<string[]> {
    return this.ask('acls');
  }

  /** Without a password, removes the SCRAM user. */
  public setUser(name: string, password?: string, mechanism = 'SCRAM-SHA-512'): Promise<void> {
    return this.ask('setUser', { name, password, mechanism });
  }

  /** Adopts a topic that exists. */
  public createTopic(
    name: string,
    shape: { partitions?: number; replicas?: number; config?: Properties } = {},
  ): Promise<void> {
    return this.ask('createTopic', { name, ...shape });
  }

  /** Gives a topic exactly these settings. */
  public alterTopic(
    name: string,
    { partitions, config = {} }: { partitions?: number; config?: Properties },
  ): Promise<void> {
    return this.ask('alterTopic', { name, partitions, config });
  }

  /** By Kafka's names, such as `producer_byte_rate`. It resolves to all that the user has. */
  public setQuotas(name: string, config: Properties): Promise<Record<string, number>> {
    return this.ask('setQuotas', { name, config });
  }

  public deleteTopic(name: string): Promise<void> {
    return this.ask('deleteTopic', { name });
  }

  /** Replaces a principal's ACLs with these, each as `READ TOPIC LITERAL orders`. */
  public setAcls(principal: string, acls: string[]): Promise<void> {
    return this.ask('setAcls', { name: principal, values: acls });
  }

  /** Those of one principal, in the form that `setAcls` takes. */
  public async aclsOf(principal: string): Promise<string[]> {
    const start = `${principal} ALLOW `;
    return (await this.acls()).filter((acl) => acl.startsWith(start)).map((acl) => acl.slice(start.length));
  }

  /** Runs something while a principal lacks one of its ACLs, on a cluster of one broker. */
  public async without<T>(principal: string, acl: string, action: () => Promise<T>): Promise<T> {
    const all = await this.aclsOf(principal);
    if (!all.includes(acl)) throw new Error(`${principal} has no ACL ${acl}.`);
    const set = async (acls: string[]): Promise<void> => {
      await this.setAcls(principal, acls);
      // The controller has answered, and the broker hears of it a moment later.
      await eventually(async () => deepStrictEqual(await this.aclsOf(principal), acls));
    };
    await set(all.filter((each) => each !== acl));
    return action().finally(() => set(all));
  }

  public stop(): Promise<void> {
    return kill(this.process);
  }

  private ask<Result>(action: string, fields: object = {}): Promise<Result> {
    return this.call({ action, properties: this.properties, ...fields }) as Promise<Result>;
  }
}

function caller(process: ChildProcess): Call {
  const waiting = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
  createInterface(process.stdout!).on('line', (line) => {
    // A JVM can print a line of its own.
    if (!line.startsWith('{')) return;
    const reply = JSON.parse(line);
    waiting.get(reply.id)!(reply);
  });
  process.once('exit', () => waiting.forEach((answer) => answer({ error: 'The Kafka client has ended.' })));
  return (request) =>
    new Promise((resolve, reject) => {
      if (process.exitCode !== null || process.signalCode !== null) throw new Error('The Kafka client has ended.');
      const id = waiting.size;
      waiting.set(id, ({ result, error }) => (error === undefined ? resolve(result) : reject(new Error(error))));
      process.stdin!.write(`${JSON.stringify({ id, ...request })}\n`);
    });
}
