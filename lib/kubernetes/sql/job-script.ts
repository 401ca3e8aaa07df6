import { AccessRule } from '../../core/access/access-rule';
import { ungrantedOverrides } from '../../core/flink/sql-overrides';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { checkSqlOptions, SqlStatement } from '../../core/readers/sql-reader';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { KafkaTable } from './kafka-table';
import { asOneJob } from './one-job';
import { checkNotHuge, checkScript } from './runner-script';
import { DEFAULT_DATABASE, followScript, isSamePath, ScriptTable, Step } from './script';
import { checkpointIntervalOf } from './script-settings';
import { DerivedTable, placeTables } from './table-placement';
import { Resolved, Variables, withEnvironment, withSecrets } from './variables';

const IN_THE_RUNNER = /^(kafka|upsert-kafka|datagen|print|blackhole|filesystem)$/;

/** A job's SQL, with the tables that its sources and sinks add or connect. */
export class JobScript {
  /** Those that the script declares. */
  public readonly kafkaTables: KafkaTable[];
  /** Those that it does not, by name. */
  public readonly derivedTables = new Map<string, DerivedTable>();
  private readonly steps: Step[];

  constructor(
    private readonly job: Owner,
    statements: SqlStatement[],
    private readonly options: Variables,
  ) {
    checkNotHuge(job, statements);
    const filledIn = statements.map((statement) => withEnvironment(statement, options.environment));
    this.steps = followScript(asOneJob(job, filledIn));
    checkScript(job, this.steps);
    this.kafkaTables = this.tables.filter(({ isKafka }) => isKafka).map((table) => new KafkaTable(job, table));
  }

  /** The interval that the script sets for its job, which wins over the deployment's. */
  public get checkpointIntervalMs(): number | undefined {
    return checkpointIntervalOf(this.steps.findLast(({ startsJob }) => startsJob)!.settings);
  }

  /** The Kafka table that an id names, alone or after its database. */
  public kafkaTable(id: string, use: 'reads' | 'writes'): KafkaTable | undefined {
    const named = this.kafkaTables.filter(({ table: { path } }) =>
      path.some((_, at) => path.slice(at).join('.') === id),
    );
    const used = named.filter(({ table }) => table.use[use]);
    if (used.length > 1) {
      const problem = `${shown(id)} names the tables at ${used[0].table.statement.place} and at ${used[1].table.statement.place}`;
      refuse(this.job, problem, "Put its database before it, as in 'sales.orders', or use addKafkaTables().");
    }
    return used[0] ?? named.at(-1);
  }

  /** Whether a table of this name that is created before the script is one that the script would use. */
  public hasRoomFor(name: string): boolean {
    const home = [...DEFAULT_DATABASE, name];
    return this.steps.some(({ references }) =>
      references.some(({ path, table }) => isSamePath(path, home) && (!table || table.yields)),
    );
  }

  /** Whether a derived table takes this one's place, since it is created `IF NOT EXISTS`. */
  public isOverridden({ name, table }: KafkaTable): boolean {
    return table.yields && isSamePath(DEFAULT_DATABASE, table.path) && this.derivedTables.has(name);
  }

  /** The statements as the runner is to run them. */
  public resolve(): (Resolved & SqlStatement)[] {
    const placed = placeTables(
      this.job,
      sortedEntries(this.derivedTables).map(([, table]) => table),
      this.steps,
    );
    const connected = new Map(this.kafkaTables.filter((each) => each.isConnected).map((each) => [each.table, each]));
    const statements = this.steps.flatMap((step) => {
      const table = step.creates && connected.get(step.creates);
      if (!table) checkSqlOptions(this.job, step.connectionOptions ?? []);
      const derived = placed
        .get(step)!
        .map(({ name, statement }) => ({ text: statement, place: `the table ${shown(name)}` }));
      const own = { text: table?.statement ?? step.text, place: step.place };
      return [...derived.map((each) => withEnvironment(each, this.options.environment)), own];
    });
    return statements.map((statement) => ({ ...statement, ...withSecrets(this.job, statement, this.options) }));
  }

  /** For when all its sources, sinks and permissions are known. */
  public warnings(rules: readonly AccessRule[], isStockImage: boolean): string[] {
    const statements = this.resolve();
    const stored = followScript(statements).filter(
      ({ creates }, index) => creates && statements[index].secrets.length > 0 && isStored(creates),
    );
    return [
      ...statements.flatMap(({ warnings }) => warnings),
      ...ungrantedOverrides(
        statements.filter(({ text }) => !text.endsWith('EXCLUDING OPTIONS)')),
        rules,
      ),
      ...this.kafkaTables.flatMap((table) => this.missingFlows(table)),
      ...this.tables.flatMap((table) => missingConnector(table, isStockImage)),
      ...stored.map(
        ({ place }) => `The table at ${place} is stored in its catalog, with its secret. Make it a TEMPORARY table.`,
      ),
    ];
  }

  private get tables(): ScriptTable[] {
    return this.steps.flatMap(({ creates }) => creates ?? []);
  }

  private missingFlows(kafka: KafkaTable): string[] {
    const { name, table } = kafka;
    const subject = `the Kafka table ${shown(name)} at ${table.statement.place}`;
    if (this.isOverridden(kafka)) return [];
    const base = this.kafkaTables.find((each) => each.table === table.base);
    const lacks = (role: 'source' | 'sink'): boolean => !kafka.has(role) && (kafka.isConnected || !base?.has(role));
    const calls = [table.use.reads && lacks('source') && 'addSource', table.use.writes && lacks('sink') && 'addSink'];
    const missing = calls.flatMap((call) => (call ? `${call}(${shown(name)}, topic)` : []));
    const lacking = kafka.isConnected ? 'the ACLs for that' : 'a connection, an identity or ACLs';
    return [
      missing.length > 0 &&
        `The job uses ${subject}, and is not given ${lacking}. Call ${missing.join(' and ')}, or addKafkaTables(cluster).`,
      kafka.isConnected &&
        isStored(table) &&
        table.yields &&
        `If its catalog has ${subject} already, IF NOT EXISTS keeps the old connection. Make it a TEMPORARY table.`,
    ].flatMap((message) => message || []);
  }
}

function isStored({ isTemporary, path }: ScriptTable): boolean {
  return !isTemporary && path[0] !== DEFAULT_DATABASE[0];
}

function missingConnector({ options, isKafka, use, statement }: ScriptTable, isStockImage: boolean): string[] {
  if (isKafka || !(use.reads || use.writes)) return [];
  if ('connector.type' in options) {
    return [
      `The table at ${statement.place} has 'connector.type', which Flink 2 no longer takes. Use 'connector', with its options.`,
    ];
  }
  if (!isStockImage || options.connector === undefined || IN_THE_RUNNER.test(options.connector)) return [];
  return [
    `The table at ${statement.place} needs the connector ${shown(options.connector)}, which the runner's image lacks. Add its jars to /opt/flink/lib in an image of your own, and use SqlRunner.of().`,
  ];
}
