import { ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import { hasEnded } from '../machine/workspace';

type Properties = Record<string, string>;
type Call = (request: object) => Promise<unknown>;

/** Kafka's own admin client, in a JVM that stays up between calls. */
export class KafkaClient {
  /** `process` runs `harness.Client`. */
  constructor(
    protected readonly process: ChildProcess,
    protected readonly properties: Properties,
    protected readonly call: Call = caller(process),
  ) {}

  public get hasEnded(): boolean {
    return hasEnded(this.process);
  }

  public brokerCount(): Promise<number> {
    return this.ask('brokerCount');
  }

  public async topics(): Promise<string[]> {
    return (await this.ask<string[]>('topics')).sort();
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

  /** Replaces a principal's ACLs with these, each as `READ TOPIC LITERAL orders`. */
  public setAcls(principal: string, acls: string[]): Promise<void> {
    return this.ask('setAcls', { name: principal, values: acls });
  }

  protected ask<Result>(action: string, fields: object = {}): Promise<Result> {
    return this.call({ action, properties: this.properties, ...fields }) as Promise<Result>;
  }
}

function caller(process: ChildProcess): Call {
  const waiting = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
  let calls = 0;
  createInterface(process.stdout!).on('line', (line) => {
    // A JVM can print a line of its own.
    if (!line.startsWith('{') || !line.endsWith('}')) return;
    const reply = JSON.parse(line);
    waiting.get(reply.id)!(reply);
    waiting.delete(reply.id);
  });
  process.once('exit', () => waiting.forEach((answer) => answer({ error: 'The Kafka client has ended.' })));
  return (request) =>
    new Promise((resolve, reject) => {
      if (hasEnded(process)) throw new Error('The Kafka client has ended.');
      const id = calls++;
      waiting.set(id, ({ result, error }) => (error === undefined ? resolve(result) : reject(new Error(error))));
      process.stdin!.write(`${JSON.stringify({ id, ...request })}\n`);
    });
}
