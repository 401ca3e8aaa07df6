import { ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';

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

/** Kafka's own Java clients, in a JVM that stays up between calls. */
export class KafkaClient {
  /** `process` runs `harness.Client`. */
  constructor(
    protected readonly process: ChildProcess,
    protected readonly properties: Properties,
    protected readonly call: Call = caller(process),
  ) {}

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
