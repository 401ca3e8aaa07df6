import { replaceText } from '../../cdktf-shared/escaping';
import { SqlStatement } from '../../core/readers/sql-reader';
import { Owner, refuse } from '../../core/validation/errors';

// The runner splits at every bare `;`, knowing nothing of quotes, and drops each backslash but keeps what follows it.

const SET = /^SET\s*'((?:[^']|'')+)'\s*=\s*'((?:[^']|'')*)'$/i;
const STARTS_JOB =
  /^(INSERT|EXECUTE|COMPILE\s+AND\s+EXECUTE)\b|^(CREATE|REPLACE)\s+(OR\s+REPLACE\s+)?TABLE\b.*\bAS[\s(]+(SELECT|WITH)\b/is;
const PREPARES = /^(SET|ADD\s+JAR|CREATE\s+(TEMPORARY\s+)?(SYSTEM\s+)?FUNCTION)\b/i;
// Linux's limit for one variable is 128 KiB.
const MAX_BYTES = 120 * 1024;

/** Refuses what the runner or the operator would get wrong. */
export function checkScript(job: Owner, statements: SqlStatement[]): void {
  for (const { text, place } of statements) {
    checkRunnable(job, `the statement at ${place}`, text);
    const [, key, value] = SET.exec(text) ?? [];
    if (/^(RE)?SET\b/i.test(text) && (key === undefined || /\s/.test(key) || /[\n\r\u0085\u2028\u2029]/.test(value))) {
      const problem = `the statement at ${place} is not one that the runner takes for a setting`;
      refuse(job, problem, "Write it as SET 'key' = 'value' with no line break in either, or use flinkConfiguration.");
    }
  }
  const jobs = statements.filter(({ text }) => STARTS_JOB.test(text.replace(/'[^']*'/g, '')));
  if (jobs.length === 0) refuse(job, 'the SQL starts no job', 'End it with an INSERT.');
  if (jobs.length > 1) {
    const problem = `the statement at ${jobs[1].place} starts a second job, and the operator runs only one`;
    refuse(job, problem, 'Put the INSERTs between EXECUTE STATEMENT SET BEGIN and END.');
  }
}

export function checkRunnable(job: Owner, subject: string, text: string): void {
  if (/\{\{secret:[^/]+\/[^}]+\/[^}]+\}\}/.test(text)) {
    const problem = `${subject} holds {{secret:…}}, for which the runner would need the right to read Secrets`;
    refuse(job, problem, 'Use providedProperties on a source or sink, or secretEnvironment.');
  }
}

/** The value of the runner's variable. The tables follow whatever settings and functions the script opens with. */
export function runnerScript(job: Owner, tables: string[], statements: SqlStatement[]): string {
  const texts = statements.map(({ text }) => asRunnerSet(text));
  const start = texts.findIndex((text) => !PREPARES.test(text));
  const script = [...texts.slice(0, start), ...tables, ...texts.slice(start)]
    .map((text) => `${escape(text)};\n`)
    .join('');
  if (Buffer.byteLength(script) > MAX_BYTES) {
    const problem = `the SQL has ${Buffer.byteLength(script)} bytes with its tables, and the variable that carries it holds ${MAX_BYTES}`;
    refuse(job, problem, 'Split the job.');
  }
  return script;
}

/** The runner reads a setting by a pattern of its own, and does not undo doubled quotes. */
function asRunnerSet(text: string): string {
  const [, key, value] = SET.exec(text) ?? [];
  return key === undefined ? text : `SET '${key}' = '${value.replaceAll("''", "'")}'`;
}

function escape(text: string): string {
  const inTokens = ['\\', ';', ' '].map((character) => [character, `\\${character}`] as const);
  // The runner would lift a statement set out, cut it at the first `END;` and run it last. So it must not see one.
  return replaceText(text, inTokens, (plain) => plain.replace(/[\\;]| (?=STATEMENT SET )/gi, '\\$&'));
}
