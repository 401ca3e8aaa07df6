import { Owner, refuse, shown } from '../validation/errors';
import { sqlTokens } from './sql-lexer';
import { isConnectionOption, isKafkaConnector, optionsIn } from './sql-options';
import { checkWritten, WrittenEntry } from './user-file';

/** One statement of a script, without its comments and its closing semicolon. */
export interface SqlStatement {
  readonly text: string;
  /** Where it starts, such as `line 3 of 'sales.sql'`. */
  readonly place: string;
  /** For a Kafka table, the options that a source or sink would replace. They have not been checked yet. */
  readonly connectionOptions?: WrittenEntry[];
}

export const FROM_A_SECRET = "Write '${env:NAME}' in its place, and name the Secret under NAME in secretEnvironment.";

const UNCLOSED: Record<string, string> = { "'": 'quote', '`': 'backtick', '"': 'double quote', '/*': 'comment' };
const OPENS_SET = /^(?:(EXECUTE|EXPLAIN)\s+STATEMENT\s+SET\s+BEGIN\b|BEGIN\s+STATEMENT\s+SET$)/i;
const ENDS_BY_ITSELF = /^(CREATE|INSERT|DROP|USE|SET|SELECT)$/i;
// Flink's SQL client also takes a setting with no quotes.
const LOOSE_SET = /^SET\s+(['"`]?)([^\s='"`]+)\1\s*=\s*(?:'((?:[^']|'')*)'|"([^"]*)"|([^'"]*))$/i;

/** Splits Flink SQL where Flink would. A statement set stays one statement. `source` names the script in errors. */
export function parseSql(owner: Owner, source: string, script: string): SqlStatement[] {
  return joinSets(owner, split(owner, source, script));
}

function split(owner: Owner, source: string, script: string): SqlStatement[] {
  const placeOf = (at: number): string => `line ${at} of ${source}`;
  const statements: SqlStatement[] = [];
  let [text, firstWord] = ['', ''];
  let line = 1;
  let startsLine = true;
  // The line on which each character of the statement stands.
  let lines: number[] = [];
  const finish = (): void => {
    if (text) {
      const quoted = withQuotes(text.trim());
      const connectionOptions = checkOptions(owner, quoted, (index) => placeOf(lines[index] ?? lines[0]));
      statements.push({
        text: quoted,
        place: placeOf(lines[0]),
        ...(connectionOptions.length > 0 && { connectionOptions }),
      });
    }
    [text, firstWord, lines] = ['', '', []];
  };

  for (const { text: piece, isBlank } of sqlTokens(script, () => /^SET$/i.test(firstWord))) {
    checkPiece(owner, piece, () => placeOf(line));
    // A space that is not ASCII comes from pasting, and Flink does not take it for one.
    const kept = isBlank && piece !== '\n' && piece !== '\t' ? ' ' : piece;
    // Where no statement can go on, a semicolon has been left out.
    if (startsLine && /^(CREATE|INSERT)$/i.test(piece) && ENDS_BY_ITSELF.test(firstWord)) finish();
    if (piece === ';') {
      finish();
    } else if (text || kept.trim()) {
      firstWord ||= kept;
      text += kept;
      while (lines.length < text.length) lines.push(line);
    }
    line += piece.split('\n').length - 1;
    startsLine = piece === '\n' || (startsLine && !kept.trim());
  }
  finish();
  return statements;
}

function checkPiece(owner: Owner, piece: string, place: () => string): void {
  if (Object.hasOwn(UNCLOSED, piece))
    refuse(owner, `the ${UNCLOSED[piece]} at ${place()} is never closed`, 'Close it.');
  if (/^[\u2018\u2019\u201c\u201d]$/.test(piece)) {
    refuse(owner, `${place()} has the typographic quote ${piece}`, "Use the plain quote '.");
  }
  if (/^(?!\s)\p{Cc}$/u.test(piece))
    refuse(owner, `${place()} has the control character ${shown(piece)}`, 'Remove it.');
}

function withQuotes(statement: string): string {
  const [, keyQuote, key, quoted, doubleQuoted, bare] = LOOSE_SET.exec(statement) ?? [];
  if (key === undefined || (keyQuote === "'" && quoted !== undefined)) return statement;
  return `SET '${key}' = '${quoted ?? (doubleQuoted ?? bare).replaceAll("'", "''")}'`;
}

/** Returns those that it leaves for later. */
function checkOptions(owner: Owner, statement: string, placeOf: (index: number) => string): WrittenEntry[] {
  const all = optionsIn(statement).map(({ key, value, index }) => ({ key, value, place: placeOf(index) }));
  const isKafkaTable = /^(CREATE|REPLACE)\b/i.test(statement) && all.some(isKafkaConnector);
  const isForLater = ({ key }: WrittenEntry): boolean => isKafkaTable && isConnectionOption(key);
  checkSqlOptions(
    owner,
    all.filter((option) => !isForLater(option)),
  );
  return all.filter(isForLater);
}

/** Each by itself: Flink takes the last of an option that is there twice, and each hint has its own. */
export function checkSqlOptions(owner: Owner, options: WrittenEntry[]): void {
  for (const option of options) checkWritten(owner, [option], FROM_A_SECRET);
}

function joinSets(owner: Owner, statements: SqlStatement[]): SqlStatement[] {
  const joined: SqlStatement[] = [];
  for (let index = 0; index < statements.length; index++) {
    const { text, place } = statements[index];
    const [opening, verb = 'EXECUTE'] = OPENS_SET.exec(text) ?? [];
    if (opening === undefined) {
      joined.push(statements[index]);
      continue;
    }
    let end = index + 1;
    while (end < statements.length && !/^END$/i.test(statements[end].text)) end++;
    if (end === statements.length)
      refuse(owner, `the statement set at ${place} is never closed`, "End it with 'END;'.");
    const inserts = [text.slice(opening.length).trim(), ...statements.slice(index + 1, end).map((each) => each.text)];
    const body = inserts.filter(Boolean).map((insert) => `${insert};\n`);
    joined.push({ text: `${verb} STATEMENT SET BEGIN\n${body.join('')}END`, place });
    index = end;
  }
  return joined;
}
