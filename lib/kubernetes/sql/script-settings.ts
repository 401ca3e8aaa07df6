import { warn } from '../../cdktf-shared/warn';
import { STATE_DIRECTORY_KEYS } from '../../core/flink/flink-version';
import { optionsIn } from '../../core/readers/sql-options';
import { SqlStatement } from '../../core/readers/sql-reader';
import { Owner, refuse, shown } from '../../core/validation/errors';

/** The settings that are in effect at some point of a script, each with the statement that made it. */
export type ScriptSettings = ReadonlyMap<string, { readonly value: string; readonly statement: SqlStatement }>;

const RESET = /^RESET\b\s*'?([^']*)'?$/i;
const RECOVERY_KEYS = ['execution.state-recovery.path', 'execution.savepoint.path'];
const MS_IN_UNIT: [RegExp, number][] = [
  [/^(|ms|millis?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];

export function isReset({ text }: SqlStatement): boolean {
  return RESET.test(text);
}

export function settingOf({ text }: SqlStatement): { key: string; value: string } | undefined {
  return /^SET\b/i.test(text) ? optionsIn(text)[0] : undefined;
}

/** Whether a statement sets this key, or resets it. */
export function changesSetting(statement: SqlStatement, key: string): boolean {
  return settingOf(statement)?.key === key || ['', key].includes(RESET.exec(statement.text)?.[1] as string);
}

export function settingsAfter(statement: SqlStatement, before: ScriptSettings): ScriptSettings {
  const set = settingOf(statement);
  if (set) return new Map([...before, [set.key, { value: set.value, statement }]]);
  return isReset(statement) ? new Map([...before].filter(([key]) => !changesSetting(statement, key))) : before;
}

/** Checks those with which the job starts. They win over the deployment's own. */
export function checkSettings(job: Owner, settings: ScriptSettings, insertCount: number): void {
  const placeOf = (key: string): string => `the statement at ${settings.get(key)!.statement.place}`;
  const is = (key: string, value: string): boolean => settings.get(key)?.value.toLowerCase() === value;
  if (is('execution.runtime-mode', 'batch'))
    refuse(
      job,
      `${placeOf('execution.runtime-mode')} asks for batch mode, and the runner only streams`,
      'Leave it out.',
    );
  if (insertCount > 1 && is('table.dml-sync', 'true')) {
    const problem = `${placeOf('table.dml-sync')} has the INSERTs run one after another, and the operator runs only one job`;
    refuse(job, problem, 'Leave it out to run them together, or give each a job of its own.');
  }
  for (const key of RECOVERY_KEYS.filter((each) => settings.get(each)?.value)) {
    const problem = `${placeOf(key)} sets ${shown(key)}, which wins over the operator's savepoint, so each update would rewind the job`;
    refuse(job, problem, 'Leave it out, and set restore to FlinkRestore.fromSnapshot(path).');
  }
  for (const key of STATE_DIRECTORY_KEYS.filter((each) => settings.has(each))) {
    const message = `The statement at ${settings.get(key)!.statement.place} sets ${shown(key)}, so the job's state may not go to its stateStorage. Leave it out.`;
    warn(job, 'sqlStateDirectory', message);
  }
}

/** Undefined if the script sets none, or one that cannot be read here. */
export function checkpointIntervalOf(settings: ScriptSettings): number | undefined {
  const text = settings.get('execution.checkpointing.interval')?.value.trim().toLowerCase() ?? '';
  // Flink also takes ISO 8601, as in PT30M.
  const parts = /^p[t\d]/.test(text)
    ? text
        .slice(1)
        .replace('t', '')
        .split(/(?<=[dhms])/)
    : [text];
  const total = parts.reduce((sum, part) => {
    const [, amount, unit = '?'] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(part) ?? [];
    return sum + Number(amount) * (MS_IN_UNIT.find(([names]) => names.test(unit))?.[1] ?? NaN);
  }, 0);
  return Number.isNaN(total) ? undefined : total;
}
