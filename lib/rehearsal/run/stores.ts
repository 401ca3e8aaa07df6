import { createHmac, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { AwsError } from '../aws/gateway';
import { certificates, STORE_PASSWORD } from '../machine/certificates';
import { JobPlan, Store } from './plan';

/** What a config provider's token names. A secret's has a field too. */
export interface Reference {
  readonly store: Store;
  readonly name: string;
  readonly field?: string;
}

const SALT = randomBytes(16);
const TOKEN = /\$\{(secretsmanager|ssm|s3import):([^:}]*):([^}]*?)(\?\w+=[^?}]*)?\}/g;
/** The field that stands for a secret's whole text. */
const WHOLE = '*';

export function referencesIn(text = ''): Reference[] {
  return [...text.matchAll(TOKEN)].map(([, alias, path, key]) =>
    alias === 'secretsmanager'
      ? { store: 'secret', name: path, field: key }
      : { store: alias === 'ssm' ? 'parameter' : 'object', name: key },
  );
}

/** The secrets, parameters and objects of a rehearsal. Credentials for its brokers are made up, and stay in memory. */
export class Stores {
  /** What the job asked for and nothing has. */
  public readonly missing = new Map<string, Store>();
  private readonly secrets = new Map<string, Record<string, string>>();
  private readonly others = new Map<string, Buffer | string>();
  private readonly suppliedSecrets = new Set<string>();

  constructor(private readonly plan: JobPlan) {
    for (const { name, fields } of plan.secrets.filter((it) => it.fields && !plan.stored('secret', it.name))) {
      for (const [field, value] of Object.entries(fields!))
        this.put({ store: 'secret', name, field }, value ?? passwordFor({ store: 'secret', name, field }));
    }
    for (const group of Object.values(plan.groups)) this.trustBrokers(group);
  }

  public put({ store, name, field = '' }: Reference, value: Buffer | string): void {
    if (store === 'secret') this.secrets.set(name, { ...this.secrets.get(name), [field]: String(value) });
    else this.others.set(`${store} ${name}`, value);
  }

  /** Gives a token a value, unless it has one, and returns that. */
  public settle(reference: Reference, value = passwordFor(reference)): string {
    const { store, name, field = '' } = reference;
    const known = store === 'secret' ? this.secrets.get(name)?.[field] : this.others.get(`${store} ${name}`);
    if (known === undefined) this.put(reference, value);
    return String(known ?? value);
  }

  public find(store: Store, name: string): Buffer | string | undefined {
    const supplied = this.plan.stored(store, name);
    return store === 'secret' ? this.secret(name, supplied) : (this.others.get(`${store} ${name}`) ?? supplied);
  }

  /** The keys of a bucket's objects, as far as they can be listed. */
  public keysIn(bucket: string): string[] {
    const own = [...this.others.keys()].flatMap((name) => (name.startsWith('object ') ? name.slice(7) : []));
    const names = [...new Set([...own, ...this.plan.supplied])];
    return names.filter((name) => name.startsWith(`${bucket}/`)).map((name) => name.slice(bucket.length + 1));
  }

  public read(store: Store, name: string): Buffer | string {
    const found = this.find(store, name);
    if (found !== undefined) return found;
    this.missing.set(name, store);
    const code = { secret: 'ResourceNotFoundException', parameter: 'ParameterNotFound', object: 'NoSuchKey' }[store];
    throw new AwsError(code, `The rehearsal has no ${store} ${name}.`, store === 'object' ? 404 : 400);
  }

  /** The values that a report must not show. */
  public get confidential(): string[] {
    const fields = [...this.secrets.values()].flatMap(Object.values<string>);
    return [...fields.filter((value) => /^[0-9a-f]{32}$/.test(value)), ...this.suppliedSecrets].filter(
      (it) => it.length >= 4,
    );
  }

  private secret(name: string, supplied?: Buffer | string): string | undefined {
    const own = this.secrets.get(name);
    const text = supplied?.toString();
    const fields = fieldsOf(text ?? '');
    // The whole comes first, since it could not be found any more once a part of it is hidden.
    if (text !== undefined) for (const value of [text, ...leavesOf(fields)]) this.suppliedSecrets.add(value);
    if (!own) return text;
    return Object.keys(own).join() === WHOLE ? own[WHOLE] : JSON.stringify({ ...fields, ...own });
  }

  /** A truststore has to hold the rehearsal's CA, whatever the deployed one holds. */
  private trustBrokers(group: Record<string, string>): void {
    const entries = Object.entries(group).filter(([key]) => /trust.?store/i.test(key));
    const isPem = entries.some(([, value]) => value === 'PEM');
    for (const [key, value] of entries) {
      for (const reference of referencesIn(value)) {
        if (reference.store === 'object')
          this.put(reference, readFileSync(certificates()[isPem ? 'caPem' : 'truststore']));
        else if (/password/i.test(key)) this.put(reference, STORE_PASSWORD);
      }
    }
  }
}

/** It is the same in each run of this process, since a broker that stays up can have it in its settings. */
function passwordFor({ store, name, field }: Reference): string {
  return createHmac('sha256', SALT).update([store, name, field].join('\n')).digest('hex').slice(0, 32);
}

function leavesOf(fields: object = {}): string[] {
  const values = Object.values(fields);
  for (const value of values) if (typeof value === 'object') values.push(...Object.values(value ?? {}));
  return values.filter((value) => typeof value !== 'object').map(String);
}

function fieldsOf(text: string): object | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
