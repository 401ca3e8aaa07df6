import { replaceText } from '../../cdktf-shared/escaping';
import { sqlString } from '../../core/flink/sql-table';
import { optionsIn, SqlOption } from '../../core/readers/sql-options';
import { SqlStatement } from '../../core/readers/sql-reader';
import { entryOf } from '../../core/synthesis/tree-state';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { holdsLiteralSecret } from '../../core/validation/literal-secrets';
import { SecretKey } from '../shared/secret-key';
import { wordsOf } from './words';

// Flink resolves no variable in an option. The runner does resolve `{{secret:…}}`, after it has logged the statement.

const VARIABLE = /\$\{(env:)?([a-zA-Z_]\w*)\}/g;
// Flink's errors list a table's options, and hide the value of only these.
const HIDDEN =
  /password|secret|fs\.azure\.account\.key|api-?key|auth-params|service-key|token|basic-auth|jaas\.config|http-headers/i;

/** Where a job's variables come from. */
export interface Variables {
  readonly namespace: string;
  readonly environment?: Record<string, string>;
  readonly secretEnvironment?: Record<string, SecretKey>;
}

export interface Resolved {
  readonly text: string;
  /** The variables of `secretEnvironment` that it reads. */
  readonly secrets: string[];
  readonly warnings: string[];
}

/** Fills in the variables of `environment`, which are no secret. */
export function withEnvironment(statement: SqlStatement, environment: Record<string, string> = {}): SqlStatement {
  const text = replaceVariables(statement.text, (name) =>
    Object.hasOwn(environment, name) ? sqlString(environment[name], replaceText).slice(1, -1) : undefined,
  );
  return { ...statement, text };
}

/** Has the runner read each variable of `secretEnvironment` from its Secret, where nothing would print it. */
export function withSecrets(job: Owner, { text, place }: SqlStatement, options: Variables): Resolved {
  const { namespace, secretEnvironment = {} } = options;
  const [secrets, warnings]: string[][] = [[], []];
  // An option may hold thousands of variables, so it is judged once.
  const judged = new Map<SqlOption, boolean>();
  const placed = new Set<SqlOption>();
  const resolved = replaceVariables(text, (name, option, isExplicit) => {
    const subject = `${shown(option.key)} in the statement at ${place}`;
    // As it would be if the variable were a password.
    const isSecret = entryOf(judged, option, () =>
      holdsLiteralSecret(option.key, option.value.replace(VARIABLE, 'Xy7-secret')),
    );
    if (!Object.hasOwn(secretEnvironment, name)) {
      const problem = `${subject} holds the variable ${shown(name)}, which nothing would fill in`;
      if (isSecret) refuse(job, problem, `Name its Secret under ${shown(name)} in secretEnvironment.`);
      if (isExplicit || /^[A-Z\d_]+$/.test(name)) warnings.push(`The option ${problem}. Give it in environment.`);
      return undefined;
    }
    if (!placed.has(option)) checkPosition(job, subject, text, option);
    placed.add(option);
    if (!HIDDEN.test(option.key)) {
      const problem = `${subject} is an option that Flink prints in its errors`;
      const own = /user\.info$/.test(option.key)
        ? "the format's 'basic-auth.user-info'"
        : "the connector's own option for it, such as 'password'";
      if (isSecret) refuse(job, `${problem}, and would hold a password`, `Use ${own}.`);
      warnings.push(
        `The option ${problem}, with the value of ${shown(name)}. If that is no secret, give it in environment.`,
      );
    }
    secrets.push(name);
    const { secretName, key } = secretEnvironment[name];
    return `{{secret:${namespace}/${secretName}/${key}}}`;
  });
  return { text: resolved, secrets, warnings: [...new Set(warnings)] };
}

function checkPosition(job: Owner, subject: string, text: string, { index }: SqlOption): void {
  if (/^SET\b/i.test(text)) {
    const fix = 'Use a variable that the connector or file system reads itself, such as AWS_SECRET_ACCESS_KEY.';
    refuse(job, `${subject} is a setting, in which the runner reads no Secret`, fix);
  }
  const isHint = wordsOf(text).some((word) => word.index < index && index < word.end);
  if (isHint || !keepsOptionsOutOfErrors(text)) {
    const problem = `${subject} would put a secret where Flink prints it, in the job's plan or in an error`;
    refuse(job, problem, 'Give that option in a CREATE TABLE that has no INCLUDING OPTIONS.');
  }
}

/** If a catalog fails with a CatalogException, as Hive's does, Flink prints all its options. These three do not. */
function keepsOptionsOutOfErrors(statement: string): boolean {
  if (/^CREATE\s+CATALOG\b/i.test(statement)) {
    return optionsIn(statement).some(({ key, value }) => key === 'type' && /^(jdbc|iceberg|paimon)$/.test(value));
  }
  return (
    /^CREATE\s+(OR\s+REPLACE\s+)?(TEMPORARY\s+)?TABLE\b/i.test(statement) && !/\bINCLUDING\s+OPTIONS\b/i.test(statement)
  );
}

function replaceVariables(
  sql: string,
  replace: (name: string, option: SqlOption, isExplicit: boolean) => string | undefined,
): string {
  if (!sql.includes('${')) return sql;
  const options = optionsIn(sql);
  // Kafka's own EnvVarConfigProvider resolves those.
  const hasProvider = options.some(({ key, value }) => key === 'properties.config.providers' && /\benv\b/.test(value));
  return options.reduceRight((text, option) => {
    const { key, index, end } = option;
    const replaced = text
      .slice(index, end)
      .replace(VARIABLE, (whole, env: string | undefined, name: string) =>
        env && hasProvider && key.startsWith('properties.') ? whole : (replace(name, option, !!env) ?? whole),
      );
    return text.slice(0, index) + replaced + text.slice(end);
  }, sql);
}
