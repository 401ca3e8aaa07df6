import { SqlToken, sqlTokens } from './sql-lexer';

/** One `'key' = 'value'`, with its doubled quotes undone. */
export interface SqlOption {
  readonly key: string;
  readonly value: string;
  /** Where it starts and ends in the SQL. */
  readonly index: number;
  readonly end: number;
}

const CONNECTION =
  /^(connector\.)?properties\.(bootstrap\.servers|zookeeper\.connect|security\.|sasl\.|ssl\.|config\.providers)/;

/** `start` is added to each position. It is above 0 only for the inside of a hint. */
export function optionsIn(sql: string, start = 0): SqlOption[] {
  const isText = (token?: SqlToken): boolean => /^'./s.test(token?.text ?? '');
  const unquoted = ({ text }: SqlToken): string => text.slice(1, -1).replaceAll("''", "'");
  const tokens = [...sqlTokens(sql)].filter(({ isBlank }) => !isBlank);
  return tokens.flatMap((key, at) => {
    // A hint is one token, with options of its own. Hints do not nest.
    if (start === 0 && key.text.startsWith('/*+')) return optionsIn(key.text.slice(3), start + key.index + 3);
    const value = tokens[at + 2];
    if (tokens[at + 1]?.text !== '=' || !isText(key) || !isText(value)) return [];
    return [{ key: unquoted(key), value: unquoted(value), index: start + key.index, end: start + value.end }];
  });
}

export function isKafkaConnector({ key, value }: Pick<SqlOption, 'key' | 'value'>): boolean {
  return /^connector(\.type)?$/.test(key) && /^(upsert-kafka|kafka(-0\.1[01])?)$/.test(value);
}

/** Whether an option of a Kafka table says where the brokers are, or how to authenticate. */
export function isConnectionOption(key: string): boolean {
  return CONNECTION.test(key);
}
