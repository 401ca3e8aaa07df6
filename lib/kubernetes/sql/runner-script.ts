import { replaceText } from '../../cdktf-shared/escaping';
import { FROM_A_SECRET, SqlStatement } from '../../core/readers/sql-reader';
import { Owner, refuse } from '../../core/validation/errors';

// The runner splits at every bare `;`, knowing nothing of quotes, and drops each backslash but keeps what follows it.

const SET = /^SET\s*'((?:[^']|'')+)'\s*=\s*'((?:[^']|'')*)'$/i;
// Linux's limit for one variable is 128 KiB.
const MAX_BYTES = 120 * 1024;

/** Refuses what the runner or the operator would get wrong. */
export function checkScript(job: Owner, statements: SqlStatement[]): void {
  for (const { text, place } of statements) {
    checkRunnable(job, `the statement at ${place}`, text);
    const [, key, value] = SET.exec(text) ?? [];
    if (/^SET\b/i.test(text) && (key === undefined || /\s/.test(key) || /[\n\r\u0085\u2028\u2029]/.test(value))) {
      const problem = `the statement at ${place} is not one that the runner takes for a setting`;
      refuse(job, problem, "Write it as SET 'key' = 'value' with no line break in either, or use flinkConfiguration.");
    }
  }
}

export function checkRunnable(job: Owner, subject: string, text: string): void {
  if (/\{\{secret:[^/]+\/[^}]+\/[^}]+\}\}/.test(text)) {
    refuse(job, `${subject} holds {{secret:…}}, and the job has no permission to read that Secret`, FROM_A_SECRET);
  }
}

/** The value of the runner's variable. */
export function runnerScript(job: Owner, statements: string[]): string {
  const script = statements.map((text) => `${escape(asRunnerSet(text))};\n`).join('');
  checkSize(job, Buffer.byteLength(script), MAX_BYTES);
  return script;
}

/** For before the script is read closely. What is left out of it later can still bring it under the limit. */
export function checkNotHuge(job: Owner, statements: SqlStatement[]): void {
  const bytes = statements.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
  checkSize(job, bytes, 2 * MAX_BYTES);
}

function checkSize(job: Owner, bytes: number, limit: number): void {
  if (bytes <= limit) return;
  refuse(
    job,
    `the SQL has ${bytes} bytes with its tables, and the variable that carries it holds ${MAX_BYTES}`,
    'Split the job.',
  );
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
