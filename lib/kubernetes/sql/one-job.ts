import { warn } from '../../cdktf-shared/warn';
import { sqlName } from '../../core/flink/sql-table';
import { SqlStatement } from '../../core/readers/sql-reader';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { followScript, isSamePath, Step } from './script';
import { changesSetting, checkSettings, isReset, settingOf } from './script-settings';
import { wordsOf } from './words';

// Scripts are written for Flink's SQL client, which starts a job for each INSERT and each query. The operator runs one.

const QUERY = /^[(\s]*(SELECT|WITH|VALUES|TABLE)\b/i;
const FOR_THE_CLIENT = /^(QUIT|EXIT|HELP|CLEAR|SET)$/i;
const STATEMENT_SET = /^EXECUTE STATEMENT SET BEGIN\n([^]*);\nEND$/i;
const KNOWN =
  /^(ADD|ALTER|ANALYZE|CALL|COMPILE|CREATE|DELETE|DESC|DESCRIBE|DROP|EXECUTE|EXPLAIN|INSERT|LOAD|REMOVE|REPLACE|RESET|SET|SHOW|STOP|TRUNCATE|UNLOAD|UPDATE|USE|\$\{TfToken)\b/i;

/** These change what no earlier INSERT means, or are judged by their effect. Any other statement may change it. */
const UNDERSTOOD =
  /^(SHOW|DESC|DESCRIBE|EXPLAIN|ANALYZE|SET|RESET|ADD\s+JAR|USE(?!\s+MODULES\b)|CREATE\s+(CATALOG|DATABASE))\b/i;
const NAMES_OBJECT =
  /^(?:CREATE|DROP|ALTER)\s+(?:OR\s+REPLACE\s+)?(?:TEMPORARY\s+)?(SYSTEM\s+)?(FUNCTION|MODEL|DATABASE|CATALOG)\s+(?:IF\s+(?:NOT\s+)?EXISTS\s+)?/i;
/** Settings for how a job is named, sized and recovered. Any other may change its results. */
const OF_NO_RESULT =
  /^(pipeline\.(name|operator-chaining|max-parallelism)|sql-client\.|parallelism\.|table\.exec\.resource\.|table\.dml-sync|execution\.(checkpointing|state-recovery|savepoint)\.|state\.|restart-strategy|(task|job)manager\.|yarn\.|kubernetes\.)/;

/** The script as the runner can run it, with all its INSERTs in one job. */
export function asOneJob(job: Owner, script: SqlStatement[]): SqlStatement[] {
  const steps = followScript(withoutClientStatements(job, script));
  const jobs = steps.filter(({ startsJob }) => startsJob);
  if (jobs.length === 0) refuse(job, 'the SQL starts no job', 'End it with an INSERT.');
  const last = jobs.at(-1)!;
  checkSettings(job, last.settings, jobs.length);
  const kept = withoutResets(job, steps, last);
  if (jobs.length === 1) return kept;

  const inserts = jobs.map((each) => insertsOf(job, each, steps, last));
  const text = `EXECUTE STATEMENT SET BEGIN\n${inserts.map((insert) => `${insert};\n`).join('')}END`;
  return kept.flatMap((step) => (step === last ? [{ text, place: jobs[0].place }] : step.startsJob ? [] : [step]));
}

function withoutClientStatements(job: Owner, script: SqlStatement[]): SqlStatement[] {
  const queries = script.filter(({ text }) => QUERY.test(text));
  if (queries.length > 0) {
    const more = queries.length > 1 ? `, as are ${queries.length - 1} more` : '';
    warn(job, 'sqlQuery', `The query at ${queries[0].place} is left out${more}: nobody would see its result.`);
  }
  const kept = script.filter(({ text }) => !QUERY.test(text) && !FOR_THE_CLIENT.test(text));
  for (const { text, place } of kept) {
    if (/^SOURCE\b/i.test(text))
      refuse(job, `the statement at ${place} reads another file`, "Put that file's text there.");
    if (!KNOWN.test(text))
      warn(job, 'sqlStatement', `The text at ${place} is no statement that Flink is known to take.`);
  }
  return kept;
}

/** The runner has no RESET. A setting matters when the job starts, so one that is reset before then need never be made. */
function withoutResets(job: Owner, steps: Step[], last: Step): Step[] {
  const resets = steps.slice(0, steps.indexOf(last)).filter(isReset);
  return steps.filter((step, index) => {
    const set = settingOf(step);
    const reset = set && resets.find((each) => steps.indexOf(each) > index && changesSetting(each, set.key));
    if (reset && set.key === 'table.sql-dialect' && set.value.toLowerCase() !== 'default') {
      const problem = `the statement at ${reset.place} resets the dialect in which the statements before it are written, and the runner has no RESET`;
      refuse(job, problem, "Write SET 'table.sql-dialect' = 'default' in its place.");
    }
    return !reset && !isReset(step);
  });
}

/** A job's INSERTs, so written that they mean the same in the place of the last job. */
function insertsOf(job: Owner, step: Step, steps: Step[], last: Step): string {
  const cannotJoin = (why: string): never =>
    refuse(
      job,
      `the operator runs only one job, and the one at ${step.place} cannot be joined with the others, since ${why}`,
      'Give it a job of its own, or put all INSERTs between EXECUTE STATEMENT SET BEGIN and END.',
    );
  const between = steps.slice(steps.indexOf(step) + 1, steps.indexOf(last));
  const change = changeOfMeaning(step, between) ?? changeOfSettings(step, between, last);
  if (change) cannotJoin(change);

  let { text } = step;
  if (!isSamePath(step.database, last.database)) {
    const calls = wordsOf(text).flatMap(({ parts = [] }) =>
      parts.length < 3 ? (parts.at(-1)?.toLowerCase() ?? []) : [],
    );
    const called = steps.map(objectNamedBy).find((it) => it?.isInDatabase && calls.includes(it.name));
    if (called) cannotJoin(`it calls ${shown(called.name)}, which a later USE would hide`);
    for (const { path, parts, index, end } of [...step.references].reverse()) {
      if (parts.length === 3) continue;
      if (path[1] === '') cannotJoin(`it uses the default database of ${shown(path[0])}, which has no name here`);
      text = text.slice(0, index) + path.map(sqlName).join('.') + text.slice(end);
    }
  }
  const inserts = STATEMENT_SET.exec(text)?.[1] ?? text.replace(/^EXECUTE\s+/i, '');
  return /^INSERT\b/i.test(inserts) ? inserts : cannotJoin('it is not an INSERT');
}

function changeOfMeaning({ text, uses }: Step, between: Step[]): string | undefined {
  const texts = [text, ...uses.flatMap(({ table }) => table?.statement.text ?? [])];
  const names = [...texts.flatMap(wordsOf).flatMap(({ parts = [] }) => parts), ...uses.flatMap(({ path }) => path)];
  for (const other of between.filter((each) => !each.startsJob && !UNDERSTOOD.test(each.text))) {
    const [subject, object] = [`the statement at ${other.place}`, objectNamedBy(other)];
    if (other.changes?.some((changed) => uses.some(({ path }) => isSamePath(path, changed))))
      return `${subject} changes a table that it uses`;
    if (object && names.some((name) => name.toLowerCase() === object.name))
      return `${subject} changes ${shown(object.name)}, which it uses`;
    if (!other.changes && !object) return `${subject} may change its meaning`;
  }
  return undefined;
}

function changeOfSettings({ settings }: Step, between: Step[], last: Step): string | undefined {
  const key = [...settings.keys(), ...last.settings.keys()].find(
    (each) => !OF_NO_RESULT.test(each) && settings.get(each)?.value !== last.settings.get(each)?.value,
  );
  const changer = key && between.findLast((step) => changesSetting(step, key));
  return changer
    ? `the statement at ${changer.place} changes ${shown(key)}, and a job has only one value of that`
    : undefined;
}

/** The function, model, database or catalog that a statement defines or drops. */
function objectNamedBy({ text }: Step): { name: string; isInDatabase: boolean } | undefined {
  const [head, system, kind] = NAMES_OBJECT.exec(text) ?? [];
  const name = head && wordsOf(text.slice(head.length))[0]?.parts?.at(-1);
  return name ? { name: name.toLowerCase(), isInDatabase: !system && /FUNCTION|MODEL/i.test(kind) } : undefined;
}
