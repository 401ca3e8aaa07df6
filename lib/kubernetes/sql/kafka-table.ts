import { replaceText } from '../../cdktf-shared/escaping';
import { IKafkaCluster, IKafkaTopic } from '../../cdktf-shared/kafka-interfaces';
import { namesIn } from '../../core/access/topic-selection';
import { prefixed } from '../../core/client-properties/prefixed';
import { checkConnectorOptions, sqlString, TableOptions } from '../../core/flink/sql-table';
import { ConnectedFlow } from '../../core/flows/add-flow';
import { Delivery } from '../../core/flows/delivery';
import { SinkOptions, SourceOptions } from '../../core/flows/options';
import { connectorKeys, isPooling, NAMING_STRATEGY } from '../../core/flows/plan';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { isConnectionOption } from '../../core/readers/sql-options';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { ScriptTable } from './script';

const TIMEOUT = 'transaction.timeout.ms';
const PREFIX = 'sink.transactional-id-prefix';
const DERIVED = [
  'topic',
  'topic-pattern',
  PREFIX,
  NAMING_STRATEGY,
  'properties.group.id',
  'properties.transactional.id',
];

/** A Kafka table that the script declares. It keeps all but its connection, and what has to agree with its ACLs. */
export class KafkaTable {
  private readonly declared: Record<string, string>;
  private readonly connected = new Map<'source' | 'sink', Record<string, string>>();

  constructor(
    private readonly job: Owner,
    public readonly table: ScriptTable,
  ) {
    this.declared = withCurrentNames(table.options);
  }

  public get name(): string {
    return this.table.path[2];
  }

  /** Equal for tables that read the same topics in the same group of their own. */
  public get subscription(): string | undefined {
    const { topic, 'topic-pattern': pattern, 'properties.group.id': group } = this.declared;
    return group && JSON.stringify([topic, pattern, group]);
  }

  /** The brokers that the script names. */
  public get brokers(): string[] {
    return this.declared['properties.bootstrap.servers']?.split(/[,;]/).map((broker) => broker.trim()) ?? [];
  }

  public get topic(): string | undefined {
    return this.declared.topic;
  }

  public has(role: 'source' | 'sink'): boolean {
    return this.connected.has(role);
  }

  public get isConnected(): boolean {
    return this.connected.size > 0;
  }

  /** The topics that the script names. For a pattern, all that start as it does. */
  public topicsOn(cluster: IKafkaCluster): IKafkaTopic {
    const { topic, 'topic-pattern': pattern = '' } = this.declared;
    const variable = /\$\{(?:env:)?(\w+)\}/.exec(topic ?? pattern)?.[1];
    if (variable) {
      const problem = `the topic of the table ${shown(this.name)} at ${this.table.statement.place} holds the variable ${shown(variable)}`;
      refuse(this.job, problem, 'Give its value in environment.');
    }
    const prefixes = topic ? [] : prefixesOf(pattern);
    if (prefixes.includes('')) {
      const problem = `the table ${shown(this.name)} at ${this.table.statement.place} names no topic, and no pattern that starts with plain text`;
      refuse(this.job, problem, `Call addSource(${shown(this.name)}, topic) or addSink() for it first.`);
    }
    const names = (topic?.split(';') ?? []).map((name) => name.trim()).filter(Boolean);
    const all = [
      ...names.map((name) => cluster.importTopic(name)),
      ...prefixes.map((it) => cluster.topicsWithPrefix(it)),
    ];
    return all.length === 1 ? all[0] : cluster.topicList(all);
  }

  /** With the script's own group, so that the job goes on from its offsets. */
  public sourceOptions<Options extends SourceOptions>(options: Options): Options {
    return { ...options, groupId: options.groupId ?? (this.declared['properties.group.id'] || undefined) };
  }

  public sinkOptions<Options extends SinkOptions & TableOptions>(options: Options): Options {
    const { declared } = this;
    const delivery = options.delivery ?? (declared['sink.delivery-guarantee']?.toLowerCase() as Delivery | undefined);
    if (delivery !== Delivery.EXACTLY_ONCE) return { ...options, delivery };
    const timeout = declared[`properties.${TIMEOUT}`];
    return {
      ...options,
      delivery,
      transactionalIdPrefix: options.transactionalIdPrefix ?? declared[PREFIX],
      poolTransactionalIds: options.poolTransactionalIds ?? isPooling(declared),
      properties: { ...(timeout && { [TIMEOUT]: timeout }), ...options.properties },
    };
  }

  /** `chosen` is what the user gave, which wins over the script as the script wins over the library's defaults. */
  public connect(
    added: ConnectedFlow,
    chosen: TableOptions & { properties?: object; providedProperties?: object },
  ): void {
    const { flow, properties } = added;
    const role = flow.delivery ? 'sink' : 'source';
    const chosenKeys = Object.keys({ ...chosen.properties, ...chosen.providedProperties });
    const isDefault = (key: string): boolean => `properties.${key}` in this.kept && !chosenKeys.includes(key);
    // With no policy, the connector fails on a group that has no offsets yet.
    const reset = role === 'source' && this.declared.connector === 'kafka' && { 'auto.offset.reset': 'earliest' };
    const client = Object.entries({ ...reset, ...properties }).filter(([key]) => !isDefault(key));
    const pattern = !namesIn(flow.topics) && this.declared['topic-pattern'];
    const derived = {
      ...connectorKeys(flow),
      ...(pattern && { 'topic-pattern': pattern }),
      ...prefixed('properties', Object.fromEntries(client)),
    };
    const own = checkConnectorOptions(this.job, { ...added, name: this.name }, chosen, [
      'connector',
      ...Object.keys(derived),
    ]);
    const other = [...this.connected.values()][0];
    if (
      other &&
      ['topic', 'topic-pattern', 'properties.bootstrap.servers'].some(
        (key) => other[key] !== (derived as Record<string, string>)[key],
      )
    ) {
      refuse(
        this.job,
        `the table ${shown(this.name)} is given one topic as a source, and another as a sink`,
        'Give both the same.',
      );
    }
    this.connected.set(role, { ...own, ...derived });
  }

  /** Its statement, with the options that it has now. */
  public get statement(): string {
    const { statement, optionsSpan } = this.table;
    const added = sortedEntries(this.connected).flatMap(([, options]) => sortedEntries(Object.entries(options)));
    const options = Object.entries({ ...this.kept, ...Object.fromEntries(added) }).map(([key, value]) => {
      // A token in the script's own text stays as the user wrote it.
      const replace = this.kept[key] === value ? undefined : replaceText;
      return `  ${sqlString(key)} = ${sqlString(value, replace)}`;
    });
    const [before, after] = [statement.text.slice(0, optionsSpan[0]), statement.text.slice(optionsSpan[1])];
    return `${before.trimEnd()} WITH (\n${options.join(',\n')}\n) ${this.withoutInherited(after.trim())}`.trim();
  }

  private get kept(): Record<string, string> {
    const entries = Object.entries(this.declared);
    return Object.fromEntries(entries.filter(([key]) => !isConnectionOption(key) && !DERIVED.includes(key)));
  }

  /** It states all its options itself, so that it has no part of another table's connection. */
  private withoutInherited(like: string): string {
    if (!this.table.base) return like;
    const [, name, rules = ''] = /^([^(]*)(?:\(([^]*)\))?/.exec(like)!;
    return `${name.trim()} (${`${rules.replace(/\b(INCLUDING|OVERWRITING)\s+OPTIONS\b/gi, '')} EXCLUDING OPTIONS`.trim()})`;
  }
}

/** Describes two tables that the script seems to have on different clusters, if there are such. */
export function onDifferentBrokers(tables: KafkaTable[]): string | undefined {
  const named = tables.filter(({ brokers }) => brokers.length > 0);
  const pairs = named.flatMap((one) =>
    named.filter(({ brokers }) => !brokers.some((broker) => one.brokers.includes(broker))).map((other) => [one, other]),
  );
  const copy = pairs.find(([one, other]) => one.has('source') && other.has('sink') && one.topic === other.topic);
  const both = (copy ?? pairs[0])?.map(({ name, table }) => `${shown(name)} at ${table.statement.place}`).join(' and ');
  const harm = copy ? ` The job would copy the topic ${shown(copy[0].topic)} into itself.` : '';
  return both && `The tables ${both} name different brokers, and addKafkaTables() puts both on one cluster.${harm}`;
}

/** The plain text with which each choice of a regular expression starts. */
function prefixesOf(pattern: string): string[] {
  let flat = pattern.replace(/^\^/, '').replace(/^\(([^()]*)\)\$?$/, '$1');
  while (/\([^()]*\)|\[[^\]]*\]/.test(flat)) flat = flat.replace(/\([^()]*\)|\[[^\]]*\]/g, '.');
  const starts = flat
    .split('|')
    .map((choice) => /^\^?((?:(?:[\w-]|\\[.-])(?![*?{]))*)/.exec(choice)![1].replaceAll('\\', ''));
  return [...new Set(starts)];
}

// Flink 2 no longer takes the options by which Flink 1.10 and 1.11 described a Kafka table.

const RENAMED: Record<string, string> = {
  'connector.topic': 'topic',
  'connector.startup-mode': 'scan.startup.mode',
  'connector.specific-offsets': 'scan.startup.specific-offsets',
  'connector.startup-timestamp-millis': 'scan.startup.timestamp-millis',
  'connector.sink-partitioner': 'sink.partitioner',
  'format.type': 'format',
  'sink.semantic': 'sink.delivery-guarantee',
};
// A format now always takes its schema from the table's columns.
const OBSOLETE =
  /^(connector\.(type|version)|update-mode|.*\.property-version|format\.(derive-schema|schema|json-schema|fields\..*)|connector\.properties\.\d+\.value)$/;

/** A Kafka table's options, as today's connector names them. */
function withCurrentNames(options: Record<string, string>): Record<string, string> {
  const isOlder = 'connector.type' in options;
  const entries = Object.entries(options).flatMap(([key, value]) => {
    if (isOlder && OBSOLETE.test(key)) return [];
    if (Object.hasOwn(RENAMED, key)) return [[RENAMED[key], value]];
    if (!isOlder) return [[key, value]];
    if (/^connector\.properties\.\d+\.key$/.test(key))
      return [[`properties.${value}`, options[key.replace(/key$/, 'value')] ?? '']];
    return [[key.replace(/^connector\./, '').replace(/^format(?=\.)/, options['format.type']), value]];
  });
  const connector = options.connector === 'upsert-kafka' ? options.connector : 'kafka';
  return Object.fromEntries([['connector', connector], ...entries.filter(([key]) => key !== 'connector')]);
}
