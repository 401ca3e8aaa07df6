/** A text in quotes, a name, a hint, a comment, or else one character. An opening mark alone is never closed. */
const TOKEN = /(?:'[^']*')+|(?:`[^`]*`)+|"[^"]*"|\/\*[^]*?\*\/|(?:--|\/\/|#)[^\n]*|\/\*|[\p{L}\p{N}_$]+|[^]/uy;
// In `SET key = s3://bucket#part`, no comment starts.
const TOKEN_OF_SETTING = new RegExp(`[\\w:][\\w:/#.]*|${TOKEN.source}`, 'uy');

export interface SqlToken {
  readonly text: string;
  readonly index: number;
  readonly end: number;
  /** Whether Flink skips it, as it does white space and comments but not hints. */
  readonly isBlank: boolean;
}

/** Cuts Flink SQL into tokens, and loses no character. `isInSetting` is asked before each token. */
export function* sqlTokens(sql: string, isInSetting = (): boolean => false): Generator<SqlToken> {
  for (let index = 0; index < sql.length;) {
    const pattern = isInSetting() ? TOKEN_OF_SETTING : TOKEN;
    pattern.lastIndex = index;
    const [text] = pattern.exec(sql)!;
    yield { text, index, end: (index += text.length), isBlank: /^(--|\/\/|#|\/\*(?!\+)|\s$)/.test(text) };
  }
}
