import { namesIn, singleName } from '../access/topic-selection';
import { prefixed } from '../client-properties/prefixed';
import { connectorKeys, DERIVED_PROPERTIES, DISCOVERY_INTERVAL, Flow, isPooling, NAMING_STRATEGY } from '../flows/plan';
import { sortedEntries } from '../ordering/sorted-entries';
import { FROM_A_SECRET, parseSql } from '../readers/sql-reader';
import { replaceNow, Replacer } from '../tokens/replacements';
import { Owner, refuse, shown } from '../validation/errors';
import { checkKnownLength } from '../validation/known-values';
import { checkNotDerived, checkProperties } from '../validation/property-checks';
import { checkGiven, checkLiteralName, WORD_CHARACTERS } from '../validation/values';
import { TableFormat } from './table-format';

/** How a topic is exposed as a Flink SQL table. */
export interface TableOptions {
  /**
   * The table's columns and watermark, as written between the parentheses of `CREATE TABLE`, such as
   * `id STRING, total INT`.
   *
   * @default - the SQL script declares the table itself, with its columns and formats
   */
  readonly schema?: string;

  /**
   * How the records' values are encoded.
   *
   * @default TableFormat.JSON
   */
  readonly format?: TableFormat;

  /**
   * The columns that make up the records' keys.
   *
   * @default - record keys are neither read nor written
   */
  readonly keyColumns?: string[];

  /**
   * How the records' keys are encoded.
   *
   * @default - the same format as the values
   */
  readonly keyFormat?: TableFormat;

  /**
   * Uses the `upsert-kafka` connector, where each record replaces the previous record with the same key. Requires
   * `keyColumns`.
   *
   * @default false
   */
  readonly upsert?: boolean;

  /**
   * Additional connector options, such as `scan.startup.mode`. Options that the library derives are rejected.
   *
   * @default - a source starts at its consumer group's offsets, or at the earliest offset if there are none
   */
  readonly connectorOptions?: Record<string, string>;
}

export interface TableParts {
  readonly name: string;
  readonly flow: Flow;
  /** All properties of the Kafka client. */
  readonly properties: Record<string, string>;
}

const OWNED_OPTIONS = ['topic', 'topic-pattern', 'format', 'sink.transactional-id-prefix', NAMING_STRATEGY];
const TOPIC_COLUMN = /(\bMETADATA\s+FROM\s+'topic'|\btopic`?\s[^,]*\bMETADATA)(?!\s+(FROM|VIRTUAL))/i;

export function sqlString(text: string, replace: Replacer = replaceNow): string {
  return `'${replace(text, [["'", "''"]])}'`;
}

export function sqlName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** The `CREATE TABLE` statement of a source or sink. */
export function createTable(owner: Owner, parts: TableParts, table: TableOptions, replace?: Replacer): string {
  const { name, flow } = parts;
  const options = sortedEntries(Object.entries(optionsOf(owner, parts, table))).map(
    ([key, value]) => `  ${sqlString(key)} = ${sqlString(value, replace)}`,
  );
  const columns = columnsOf(owner, name, table);
  if (flow.delivery && singleName(flow.topics) === undefined && !TOPIC_COLUMN.test(columns)) {
    const problem = `sink ${shown(name)} writes several topics, and its schema has no column that chooses among them`;
    refuse(owner, problem, 'Add the column "`topic` STRING METADATA".');
  }
  const key = table.upsert ? `,\n  PRIMARY KEY (${table.keyColumns!.map(sqlName).join(', ')}) NOT ENFORCED` : '';
  return `CREATE TABLE ${sqlName(name)} (\n  ${columns}${key}\n) WITH (\n${options.join(',\n')}\n)`;
}

function columnsOf(owner: Owner, name: string, { schema, upsert }: TableOptions): string {
  const subject = `the schema of ${shown(name)}`;
  const statements = typeof schema === 'string' ? parseSql(owner, subject, schema) : [];
  if (statements.length !== 1 || /^(\(|CREATE\s+(TEMPORARY\s+)?TABLE\s)/i.test(statements[0].text)) {
    refuse(owner, `${subject} must be a list of columns and nothing else`, "Write it as 'id STRING, total INT'.");
  }
  if (upsert && /\bPRIMARY\s+KEY\b/i.test(statements[0].text.replace(/'[^']*'|`[^`]*`/g, ''))) {
    refuse(owner, `${subject} has a PRIMARY KEY, and keyColumns gives it one too`, 'Leave it out of the schema.');
  }
  return statements[0].text.replace(/,$/, '');
}

function optionsOf(owner: Owner, parts: TableParts, table: TableOptions): Record<string, string> {
  const { name, flow, properties } = parts;
  const { format = TableFormat.JSON, keyFormat = format, keyColumns = [], upsert } = table;
  checkKnownLength(owner, 'keyColumns', keyColumns, `the SQL of table ${shown(name)}`);
  if ((upsert || table.keyFormat) && keyColumns.length === 0) {
    refuse(
      owner,
      `${shown(name)} has ${upsert ? 'upsert' : 'a keyFormat'} and no keyColumns`,
      "Name the key's columns.",
    );
  }
  for (const column of keyColumns.filter((each) => !upsert && /[;'"]/.test(each))) {
    refuse(owner, `key column ${shown(column)} holds a quote or ';', which Flink misreads in a list`, 'Rename it.');
  }

  // With no policy, the connector fails on a group that has no offsets yet.
  const isPlainSource = flow.groupId !== undefined && !upsert;
  const client = { ...(isPlainSource ? { 'auto.offset.reset': 'earliest' } : {}), ...properties };
  const derived = {
    connector: upsert ? 'upsert-kafka' : 'kafka',
    ...connectorKeys(flow),
    ...formatOptions(owner, 'value', format),
    ...(keyColumns.length > 0 ? formatOptions(owner, 'key', keyFormat) : {}),
    ...(keyColumns.length > 0 && !upsert ? { 'key.fields': keyColumns.join(';') } : {}),
    ...prefixed('properties', client),
  };

  const own = checkConnectorOptions(owner, parts, table, Object.keys(derived));

  // The connector overwrites the client's property with this option, or with its default.
  const interval = isPlainSource && !namesIn(flow.topics) && properties[DISCOVERY_INTERVAL];
  return { ...(interval && { 'scan.topic-partition-discovery.interval': `${interval} ms` }), ...own, ...derived };
}

/** Returns those that the table takes from the user. */
export function checkConnectorOptions(
  owner: Owner,
  { name, flow, properties }: TableParts,
  { connectorOptions = {} }: TableOptions,
  derived: string[],
): Record<string, string> {
  const what = `the connectorOptions of ${shown(name)}`;
  checkProperties(owner, what, connectorOptions, { allowEmpty: true, fix: FROM_A_SECRET });
  const clientKeys = Object.keys(connectorOptions).filter((key) => key.startsWith('properties.'));
  const fixes = [
    ...[...derived, ...OWNED_OPTIONS].map((key) => [key, 'Leave it out, and use the other options.']),
    ...clientKeys.map((key) => [key, `Put ${shown(key.replace('properties.', ''))} in properties.`]),
    // The properties option refuses these too.
    ...Object.keys(properties)
      .filter((key) => !Object.hasOwn(flow.properties, key))
      .map((key) => [`properties.${key}`, 'Leave it out. It comes from the cluster and the authentication.']),
    ...Object.entries(prefixed('properties', DERIVED_PROPERTIES)),
    ...(flow.delivery ? [['sink.delivery-guarantee', 'Use the delivery option.']] : []),
  ];
  const own = { ...connectorOptions };
  if (flow.poolsIds && isPooling(own)) delete own[NAMING_STRATEGY];
  checkNotDerived(owner, what, own, Object.fromEntries(fixes));
  return own;
}

function formatOptions(owner: Owner, part: 'key' | 'value', format: TableFormat): Record<string, string> {
  const name = checkGiven(owner, 'a TableFormat', format?.name, 'Use a constant such as TableFormat.JSON.');
  checkLiteralName(owner, 'format', name, { ...WORD_CHARACTERS, maxLength: 64 });
  checkProperties(owner, `the options of format ${shown(name)}`, format.options, {
    allowEmpty: true,
    fix: FROM_A_SECRET,
  });
  return { [`${part}.format`]: name, ...prefixed(`${part}.${name}`, format.options) };
}
