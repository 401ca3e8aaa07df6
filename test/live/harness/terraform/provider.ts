import { decode, encode, ExtData } from '@msgpack/msgpack';
import { PluginCalls } from './plugin-server';

export type Attributes = Record<string, any>;
type Computed = Record<string, string | number>;

/** What a stand-in provider does for one type of resource, data source or ephemeral value. */
export interface TerraformType {
  /** The attributes that `create` returns. */
  readonly computed?: string[];
  /** Those of them that an update changes. */
  readonly volatile?: string[];
  /** Whether a change makes a new resource. Values that are not known yet are objects. */
  replaces?(old: Attributes, next: Attributes): boolean;
  create(attributes: Attributes): Computed | void | Promise<Computed | void>;
  update?(old: Attributes, next: Attributes): Computed | void | Promise<Computed | void>;
  delete?(old: Attributes): unknown;
}

const UNKNOWN = new ExtData(0, new Uint8Array(1));
const META_ARGUMENTS = ['//', 'alias', 'count', 'depends_on', 'for_each', 'lifecycle', 'provider'];
const isWriteOnly = (name: string): boolean => name.endsWith('_wo');

/** A provider that takes whichever attributes a configuration sets, each of any type. */
export class Provider {
  private readonly known: Record<string, Record<string, Set<string>>> = { resource: {}, data: {}, ephemeral: {} };
  private readonly ownSettings = new Set<string>();

  constructor(
    private readonly name: string,
    private readonly types: Record<string, TerraformType>,
  ) {}

  /** Widens its schemas to cover a configuration. */
  public learn(configuration: any): void {
    const namesIn = (blocks: object[]) =>
      blocks
        .flatMap((block: any) => [...Object.keys(block), ...(block.lifecycle?.ignore_changes ?? [])])
        .filter((key) => !META_ARGUMENTS.includes(key));
    namesIn(configuration.provider?.[this.name] ?? []).forEach((key) => this.ownSettings.add(key));
    for (const [mode, known] of Object.entries(this.known)) {
      for (const [type, blocks] of Object.entries<object>(configuration[mode] ?? {})) {
        if (!type.startsWith(`${this.name}_`)) continue;
        if (!this.types[type]) throw new Error(`The harness has no ${type}.`);
        known[type] = new Set([...(known[type] ?? []), ...namesIn(Object.values(blocks)), ...this.computedOf(type)]);
      }
    }
  }

  public readonly calls: PluginCalls = {
    GetProviderSchema: () => ({
      provider: schemaOf(this.ownSettings, []),
      ...mapValues(this.known, (types) => mapValues(types, (names, type) => schemaOf(names, this.computedOf(type)))),
    }),
    UpgradeResourceState: ({ state }) => ({ value: { json: state.json } }),
    ReadResource: ({ value }) => ({ value }),
    ReadDataSource: (request) => this.look(request),
    OpenEphemeralResource: (request) => this.look(request),
    PlanResourceChange: (change) => this.plan(change),
    ApplyResourceChange: (change) => this.apply(change),
  };

  private computedOf(type: string): string[] {
    return this.types[type].computed ?? [];
  }

  private async look({ type, value }: any): Promise<object> {
    const config = read(value)!;
    return { value: write({ ...config, ...typed(await this.types[type].create(plain(config))) }) };
  }

  private plan(change: any): object {
    const type = this.types[change.type];
    const [prior, proposed] = [read(change.prior), read(change.next)];
    if (!proposed) return { value: change.next };
    const next = mapValues(proposed, (value, name) => (isWriteOnly(name) ? null : value));
    const changed = Object.keys(next).filter((name) => JSON.stringify(next[name]) !== JSON.stringify(prior?.[name]));
    const pending = prior
      ? (changed.length > 0 && type.volatile) || []
      : this.computedOf(change.type).filter((name) => !next[name]);
    const isReplaced = prior && changed.length > 0 && type.replaces?.(plain(prior), plain(next));
    return {
      value: write({ ...next, ...Object.fromEntries(pending.map((name) => [name, UNKNOWN])) }),
      replace: isReplaced ? changed.map((attribute) => ({ steps: [{ attribute }] })) : [],
    };
  }

  private async apply(change: any): Promise<object> {
    const type = this.types[change.type];
    const [prior, planned, config] = [read(change.prior), read(change.next), read(change.config)];
    try {
      if (!planned) return (await type.delete?.(plain(prior!)), { value: change.next });
      const isPending = (value: unknown) => value instanceof ExtData;
      const settled = mapValues(planned, (value, name) =>
        isWriteOnly(name) ? config![name] : isPending(value) ? null : value,
      );
      const result = typed(await (prior ? type.update?.(plain(prior), plain(settled)) : type.create(plain(settled))));
      return { value: write(mapValues(planned, (value, name) => (isPending(value) ? (result[name] ?? null) : value))) };
    } catch (error: any) {
      return { value: change.prior, problems: [{ severity: 1, summary: error.message }] };
    }
  }
}

function schemaOf(names: Set<string>, computed: string[]): object {
  const type = Buffer.from('"dynamic"');
  const attributes = [...names].map((name) => ({
    name,
    type,
    optional: true,
    computed: computed.includes(name),
    writeOnly: isWriteOnly(name),
  }));
  return { block: { attributes } };
}

function read(value: { msgpack: Uint8Array }): Attributes | null {
  return decode(value.msgpack) as Attributes | null;
}

function write(attributes: Attributes): object {
  return { msgpack: encode(attributes) };
}

// On the wire, a value of any type is a pair of its type and itself.

function plain(attributes: Attributes): Attributes {
  const given = Object.entries(attributes).filter(([, value]) => value !== null);
  return Object.fromEntries(given.map(([name, value]) => [name, Array.isArray(value) ? value[1] : value]));
}

function typed(computed: Computed | void): Attributes {
  return mapValues(computed ?? {}, (value) => [Buffer.from(`"${typeof value}"`), value]);
}

function mapValues<T, U>(map: Record<string, T>, change: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value, key)]));
}
