import { isKafkaConnector, optionsIn } from '../../core/readers/sql-options';
import { SqlStatement } from '../../core/readers/sql-reader';
import { ScriptSettings, settingsAfter } from './script-settings';
import { Mention, mentionsIn, Word, wordsOf } from './words';

/** A catalog, a database and a table. The database is empty where it is a catalog's default, and not known. */
export type TablePath = readonly [string, string, string];

export const DEFAULT_DATABASE = ['default_catalog', 'default_database'] as const;

/** A table or view that the script creates. */
export interface ScriptTable {
  readonly path: TablePath;
  readonly statement: SqlStatement;
  /** With those that it has from `LIKE`. */
  readonly options: Record<string, string>;
  /** Where its `WITH (…)` is, or else where that would go. */
  readonly optionsSpan: readonly [number, number];
  readonly isKafka: boolean;
  readonly isTemporary: boolean;
  /** Whether `IF NOT EXISTS` lets an earlier table of its name stand. */
  readonly yields: boolean;
  /** The table that it is `LIKE`. */
  readonly base?: ScriptTable;
  /** For a view, what it reads. Flink looks those names up whenever the view is used. */
  readonly sources: TablePath[];
  /** What the job does with it. */
  readonly use: { reads: boolean; writes: boolean };
}

export interface Reference extends Mention {
  readonly path: TablePath;
  /** Absent if the script has not created it. */
  readonly table?: ScriptTable;
}

/** A statement, with what its names mean where it stands. */
export interface Step extends SqlStatement {
  readonly database: readonly [string, string];
  readonly references: Reference[];
  readonly settings: ScriptSettings;
  readonly startsJob: boolean;
  /** For one that starts a job, all that it reads or writes, through views too. */
  readonly uses: Pick<Reference, 'path' | 'table'>[];
  /** For one that defines or drops a table or a view, the names that mean something else after it. */
  readonly changes?: TablePath[];
  readonly creates?: ScriptTable;
  readonly drops?: TablePath;
}

const DEFINITION = /^(CREATE|REPLACE|DROP|ALTER) (OR REPLACE )?(TEMPORARY )?(TABLE|VIEW) (IF (?:NOT )?EXISTS )?/;

export function isSamePath(a: readonly string[], b: readonly string[]): boolean {
  return a.every((part, index) => part === b[index]);
}

/** Follows a script as Flink would: which database is current, which tables exist, and which the job uses. */
export function followScript(statements: readonly SqlStatement[]): Step[] {
  let database: Step['database'] = DEFAULT_DATABASE;
  let settings: ScriptSettings = new Map();
  // A temporary table hides a permanent one of its name, whichever came first.
  const [permanents, temporaries] = [new Map<string, ScriptTable>(), new Map<string, ScriptTable>()];
  const tableAt = (path: TablePath): ScriptTable | undefined =>
    temporaries.get(path.join()) ?? permanents.get(path.join());
  const dropped = new Set<string>();
  const pathOf = (parts: string[]): TablePath =>
    [...database.slice(0, Math.max(0, 3 - parts.length)), ...parts] as never;
  const refer = (mention: Mention): Reference => {
    const path = pathOf(mention.parts);
    return { ...mention, path, table: tableAt(path) };
  };
  const markUsed = (references: Pick<Reference, 'path' | 'writes'>[]): Step['uses'] => {
    const [queue, seen] = [[...references], new Set<ScriptTable>()];
    for (const { path, writes } of queue) {
      const table = tableAt(path);
      if (table) table.use[writes ? 'writes' : 'reads'] = true;
      if (!table || seen.has(table)) continue;
      seen.add(table);
      queue.push(...table.sources.map((source) => ({ path: source, writes: false })));
    }
    return queue.map(({ path }) => ({ path, table: tableAt(path) }));
  };
  const alter = (name: Reference, rest: Word[], text: string): TablePath[] => {
    const table = permanents.get(name.path.join());
    const [action, , target] = rest;
    if (action?.keyword === 'RENAME' && rest[1]?.keyword === 'TO' && target?.parts) {
      const renamed: TablePath = [name.path[0], name.path[1], target.parts.at(-1)!];
      permanents.delete(name.path.join());
      if (table) permanents.set(renamed.join(), table);
      return [name.path, renamed];
    }
    if (table && action?.keyword === 'AS')
      table.sources.splice(0, Infinity, ...mentionsIn(rest).map((it) => refer(it).path));
    if (table && action?.keyword === 'SET' && !table.use.reads && !table.use.writes) {
      for (const { key, value } of optionsIn(text).filter((it) => it.key === 'topic')) table.options[key] = value;
    }
    return [name.path];
  };

  return statements.map((statement): Step => {
    const words = wordsOf(statement.text);
    const opening = `${words
      .slice(0, 8)
      .map(({ keyword }) => keyword)
      .join(' ')} `;
    const step = { ...statement, database, settings, references: [], uses: [], startsJob: false };
    settings = settingsAfter(statement, settings);
    if (opening.startsWith('USE ')) {
      database = databaseAfter(words, database);
      return step;
    }
    const [head, verb, orReplace, temporary, kind, ifExists] = DEFINITION.exec(opening) ?? [];
    const nameAt = (head ?? '').split(' ').length - 1;
    const name =
      head && words[nameAt]?.parts && refer({ ...words[nameAt], parts: words[nameAt].parts!, writes: false });
    if (!name) {
      const references = mentionsIn(words).map(refer);
      const startsJob = /^(INSERT|EXECUTE|COMPILE AND EXECUTE) /.test(opening);
      return { ...step, references, startsJob, uses: startsJob ? markUsed(references) : [] };
    }
    const key = name.path.join();
    const tables = temporary ? temporaries : permanents;
    const rest = words.slice(nameAt + 1);
    if (verb === 'ALTER') return { ...step, references: [name], changes: alter(name, rest, statement.text) };
    if (verb === 'DROP') {
      // A permanent table may be in its catalog though the script has not created it.
      const changes = tables.delete(key) || !temporary ? [name.path] : [];
      dropped.add(key);
      return { ...step, drops: name.path, changes };
    }

    const clause = (keyword: string): number => rest.findIndex((word) => word.depth === 0 && word.keyword === keyword);
    // Not the AS of Hive's `STORED AS`.
    const query = rest[clause('AS') - 1]?.keyword === 'STORED' ? -1 : clause('AS');
    const like =
      query < 0 && rest[clause('LIKE') + 1]?.parts && clause('LIKE') >= 0 ? rest[clause('LIKE') + 1] : undefined;
    const base = like && refer({ ...like, parts: like.parts!, writes: false });
    const read = query < 0 ? [] : mentionsIn(rest.slice(query)).map(refer);
    const optionsSpan = optionsSpanIn(rest.slice(0, query < 0 ? undefined : query), statement.text.length);
    const inherits =
      !/\bEXCLUDING\s+(OPTIONS|ALL)\b/i.test(statement.text) ||
      /\b(INCLUDING|OVERWRITING)\s+OPTIONS\b/i.test(statement.text);
    const own = optionsIn(statement.text.slice(...optionsSpan)).map((option) => [option.key, option.value]);
    const options: Record<string, string> = { ...(inherits && base?.table?.options), ...Object.fromEntries(own) };
    const creates: ScriptTable = {
      path: name.path,
      statement,
      options,
      optionsSpan,
      isKafka: Object.entries(options).some(([option, value]) => isKafkaConnector({ key: option, value })),
      isTemporary: !!temporary,
      yields: !!ifExists && !dropped.has(key),
      base: inherits ? base?.table : undefined,
      sources: kind === 'VIEW' ? read.map(({ path }) => path) : [],
      use: { reads: false, writes: false },
    };
    const startsJob = kind === 'TABLE' && query >= 0;
    const uses = startsJob ? markUsed(read) : [];
    if (!(ifExists && tables.has(key))) tables.set(key, creates);
    if (startsJob) creates.use.writes = true;
    // Any other CREATE yields to a table that an earlier statement has used, or else fails.
    const changes = tableAt(name.path) === creates && (temporary || orReplace) ? [name.path] : [];
    return { ...step, references: base ? [base] : read, startsJob, uses, creates, changes };
  });
}

function databaseAfter([, first, second]: Word[], current: Step['database']): Step['database'] {
  if (first?.keyword === 'CATALOG' && second?.parts) {
    const [catalog] = second.parts;
    if (catalog === current[0]) return current;
    return catalog === DEFAULT_DATABASE[0] ? DEFAULT_DATABASE : [catalog, ''];
  }
  if (!first?.parts || first.keyword === 'MODULES') return current;
  return first.parts.length === 1 ? [current[0], first.parts[0]] : [first.parts[0], first.parts[1]];
}

function optionsSpanIn(words: Word[], length: number): [number, number] {
  const outer = words.filter(({ depth }) => depth === 0);
  const at = outer.findIndex(({ keyword }, index) => keyword === 'WITH' && outer[index + 1]?.keyword === '(');
  if (at >= 0) return [outer[at].index, outer[at + 2]?.end ?? length];
  const before = outer.find(({ keyword }) => keyword === 'LIKE')?.index ?? length;
  return [before, before];
}
