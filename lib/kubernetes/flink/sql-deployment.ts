import { Construct } from 'constructs';
import { replaceText } from '../../cdktf-shared/escaping';
import { IKafkaCluster, IKafkaTopic } from '../../cdktf-shared/kafka-interfaces';
import { during } from '../../cdktf-shared/phases';
import { warn } from '../../cdktf-shared/warn';
import { KafkaShading } from '../../core/client-properties/shading';
import { createTable, TableOptions } from '../../core/flink/sql-table';
import { ConnectedFlow, FlowRequest } from '../../core/flows/add-flow';
import { isPooling, planSink, planSource } from '../../core/flows/plan';
import { refuse, shown } from '../../core/validation/errors';
import { checkGiven } from '../../core/validation/values';
import { internalsOf } from '../kafka/kubernetes-internals';
import { isStockRunner } from '../shared/runner-image';
import { JobScript } from '../sql/job-script';
import { KafkaTable, onDifferentBrokers } from '../sql/kafka-table';
import { checkRunnable, runnerScript } from '../sql/runner-script';
import { DEFAULT_DATABASE, isSamePath } from '../sql/script';
import { secretCheckCommand } from '../sql/secret-check';
import { FlinkDeploymentBase } from './deployment-base';
import { checkId, refuseTakenId } from './ids';
import { FlinkDeploymentOptions, FlinkSinkOptions, FlinkSourceOptions } from './options';
import { FlinkSql, SqlRunner } from './sql';

/** Properties of a job that runs SQL. */
export interface FlinkSqlDeploymentProps extends FlinkDeploymentOptions {
  /** The image of the Flink SQL runner. It has no default, so that upgrading this library never upgrades a job. */
  readonly runner: SqlRunner;

  /** The job's SQL statements. All the INSERT statements run as one job. */
  readonly sql: FlinkSql;
}

/** How a SQL job reads a topic. */
export interface SqlSourceOptions extends FlinkSourceOptions, TableOptions {}

/** How a SQL job writes a topic. */
export interface SqlSinkOptions extends FlinkSinkOptions, TableOptions {}

const RUNNER = {
  jarUri: 'local:///opt/streamshub/flink-sql-runner.jar',
  entryClass: 'com.github.streamshub.flink.SqlRunner',
  shading: KafkaShading.FLINK_SQL_CONNECTOR,
  variables: ['SQL_STATEMENTS'],
};

const SHAPE = ['schema', 'format', 'keyFormat', 'keyColumns', 'upsert'] as const;

/** A Flink SQL job that runs on StreamsHub's SQL runner. Each source and sink is a table. */
export class FlinkSqlDeployment extends FlinkDeploymentBase {
  private readonly script: JobScript;

  constructor(scope: Construct, id: string, props: FlinkSqlDeploymentProps) {
    super(scope, id);
    const image = checkGiven(this, 'runner', props?.runner?.image, 'Use a constant such as SqlRunner.V0_4_0.');
    const statements = checkGiven(this, 'sql', props.sql?._bind, 'Use FlinkSql.fromInline() or fromFile().')(this);
    this.script = new JobScript(this, statements, props);
    const { checkpointIntervalMs } = this.script;
    const secretsRead = (): string[] => [...new Set(this.script.resolve().flatMap(({ secrets }) => secrets))].sort();

    // In the spec and not in a ConfigMap, so that the operator sees a change and can roll it back.
    this._deploy(
      props,
      { ...RUNNER, image, flinkVersion: props.runner.flinkVersion, secretsRead, checkpointIntervalMs },
      () => {
        const texts = this.script.resolve().map(({ text }) => text);
        const variables = secretsRead();
        return {
          // The JVM decodes variables by the locale.
          environment: { LC_ALL: 'C.UTF-8', SQL_STATEMENTS: runnerScript(this, texts) },
          check: variables.length > 0 ? { image, variables, command: secretCheckCommand(variables) } : undefined,
        };
      },
    );

    during('complete', this, () => {
      for (const message of this.script.warnings(this._rules, isStockRunner(image))) warn(this, 'sql', message);
      if (props.serviceAccountName === undefined || secretsRead().length === 0) return;
      const names = secretsRead().map((name) => shown(props.secretEnvironment![name].secretName));
      warn(
        this,
        'sql',
        `The service account ${shown(props.serviceAccountName)} needs permission to get the Secrets ${names.join(', ')}.`,
      );
    });
  }

  /** Lets the job read a topic as the table `id`. If the SQL script declares that table, no `schema` is needed. */
  public addSource(id: string, topic: IKafkaTopic, options: SqlSourceOptions = {}): void {
    const table = this.declaredTable(id, 'source', options);
    const flow = { id, topic, options: table?.sourceOptions(options) ?? { ...options }, plan: planSource };
    this.addTable(flow, options, table);
  }

  /**
   * Lets the job write to a topic as the table `id`. To write to several topics, the table's schema needs the metadata
   * column `topic`.
   */
  public addSink(id: string, topic: IKafkaTopic, options: SqlSinkOptions = {}): void {
    const table = this.declaredTable(id, 'sink', options);
    const chosen = { ...options, ...(isPooling(options.connectorOptions) && { poolTransactionalIds: true }) };
    this.addTable({ id, topic, options: table?.sinkOptions(chosen) ?? chosen, plan: planSink }, chosen, table);
  }

  /**
   * Adds a source or sink for each Kafka table that the SQL script declares and uses, for the topic on `cluster` that
   * the table names. Tables that were already added are skipped.
   */
  public addKafkaTables(cluster: IKafkaCluster): void {
    internalsOf(this, cluster);
    const subscriptions = new Map<string | undefined, ConnectedFlow>();
    const tables = this.script.kafkaTables.filter((table) => !this.script.isOverridden(table));
    const newcomers = tables.filter(({ isConnected }) => !isConnected);
    for (const table of tables) {
      const { use, path } = table.table;
      const id = isSamePath(DEFAULT_DATABASE, path) ? table.name : path.filter(Boolean).join('.');
      const flowOf = <Options>(options: Options): { id: string; topic: IKafkaTopic; options: Options } => ({
        id,
        topic: table.topicsOn(cluster),
        options,
      });
      if (use.reads && !table.has('source')) {
        // Scripts do read one topic twice in one group. That is one source as far as ACLs go.
        const known = table.subscription && subscriptions.get(table.subscription);
        const added = known || this._addFlow({ ...flowOf(table.sourceOptions({})), plan: planSource });
        subscriptions.set(table.subscription, added);
        table.connect(added, {});
      }
      if (use.writes && !table.has('sink'))
        this.addTable({ ...flowOf(table.sinkOptions({})), plan: planSink }, {}, table);
    }
    const apart = onDifferentBrokers(newcomers.filter(({ isConnected }) => isConnected));
    if (apart)
      warn(
        this,
        'sqlClusters',
        `${apart} If they are on different clusters, call addSource() or addSink() for one of them first.`,
      );
  }

  /** Undefined if the table is to be derived. */
  private declaredTable(id: string, role: 'source' | 'sink', options: SqlSourceOptions): KafkaTable | undefined {
    if (options.propertyLayout) {
      refuse(this, `table ${shown(id)} has a propertyLayout, and only a jar reads properties`, 'Leave it out.');
    }
    const table = this.script.kafkaTable(id, role === 'source' ? 'reads' : 'writes');
    if (table?.has(role) || this.script.derivedTables.has(id)) refuseTakenId(this, id);
    if (table && !(options.schema !== undefined && this.script.hasRoomFor(id))) {
      const ignored = SHAPE.filter((name) => options[name] !== undefined);
      const message = `The script declares the table ${shown(id)}, and keeps its own columns and formats. Leave out ${ignored.join(' and ')}.`;
      if (ignored.length > 0) warn(this, 'sqlTableOptions', message);
      return table;
    }
    if (options.schema === undefined) {
      const names = [...new Set(this.script.kafkaTables.map(({ name }) => shown(name)))];
      const others = names.length > 0 ? `Or name one that it declares: ${names.join(', ')}.` : 'Or declare it there.';
      const problem = `${role} ${shown(id)} has no schema, and the script declares no Kafka table of that name`;
      refuse(this, problem, `Give a schema such as 'id STRING, total INT'. ${others}`);
    }
    checkId(this, id);
    return undefined;
  }

  private addTable<Options extends SqlSourceOptions | SqlSinkOptions>(
    request: FlowRequest<IKafkaTopic, Options>,
    chosen: Options,
    declared?: KafkaTable,
  ): void {
    const { id: name } = request;
    const added = this._addFlow(request);
    declared?.connect(added, chosen);
    const statement = declared?.statement ?? createTable(this, { ...added, name }, chosen, replaceText);
    checkRunnable(this, `table ${shown(name)}`, statement);
    if (!declared) this.script.derivedTables.set(name, { name, statement, isSink: !!added.flow.delivery });
  }
}
