import { sqlTokens } from '../../core/readers/sql-lexer';

/** A keyword, a name with its dots, a text, a hint or a sign in a statement. */
export interface Word {
  /** In upper case, and empty for anything that is quoted or has several parts. */
  readonly keyword: string;
  /** For a name, its parts without their backticks. */
  readonly parts?: string[];
  readonly index: number;
  readonly end: number;
  /** How many parentheses are open around it. */
  readonly depth: number;
}

export function wordsOf(sql: string): Word[] {
  const tokens = [...sqlTokens(sql)].filter(({ isBlank }) => !isBlank);
  const isName = (at: number): boolean => /^(`.|[\p{L}\p{N}_$])/su.test(tokens[at]?.text ?? '');
  const partAt = (at: number): string => tokens[at].text.replace(/^`|`$/g, '').replaceAll('``', '`');
  const words: Word[] = [];
  for (let at = 0, depth = 0; at < tokens.length; at++) {
    const { text, index } = tokens[at];
    const parts = isName(at) ? [partAt(at)] : undefined;
    while (parts && tokens[at + 1]?.text === '.' && isName(at + 2)) parts.push(partAt((at += 2)));
    const isKeyword = (parts?.length ?? 1) === 1 && /^(\w+|\W)$/.test(text);
    if (text === ')') depth--;
    words.push({ keyword: isKeyword ? text.toUpperCase() : '', parts, index, end: tokens[at].end, depth });
    if (text === '(') depth++;
  }
  return words;
}

/** A table or view that a statement reads or writes. */
export interface Mention extends Word {
  readonly parts: string[];
  readonly writes: boolean;
}

const ENDS_FROM = /^(WHERE|GROUP|HAVING|ORDER|LIMIT|UNION|INTERSECT|EXCEPT|WINDOW|SELECT|WITH|VALUES|;)$/;
const NO_TABLE = /^(LATERAL|TABLE|UNNEST|SELECT|VALUES|WITH|IF)$/;

export function mentionsIn(words: Word[]): Mention[] {
  const keywordAt = (index: number): string | undefined => words[index]?.keyword;
  // As in `WITH recent AS (…)`. Within those parentheses, the name still means a table.
  const ownNames = words.flatMap(({ parts, depth }, at) => {
    if (!parts || !/^(WITH|,)$/.test(keywordAt(at - 1) ?? '')) return [];
    const closing = (opening: number): number => {
      let index = opening + 1;
      while (index < words.length && words[index].depth > depth) index++;
      return index;
    };
    // Its columns may be named before the AS.
    const as = keywordAt(at + 1) === '(' ? closing(at + 1) + 1 : at + 1;
    if (keywordAt(as) !== 'AS' || keywordAt(as + 1) !== '(') return [];
    const from = closing(as + 1);
    const to = words.findIndex((word, index) => index > from && (word.depth < depth || word.keyword === ';'));
    return [{ name: parts?.[0], from, to: to < 0 ? words.length : to }];
  });
  // By depth: the clause of a query that the words are in. A FROM outside a query is as in EXTRACT(DAY FROM time).
  const clauses: ('select' | 'from' | undefined)[] = [];
  let expectsTable = false;
  return words.flatMap((word, at) => {
    const { keyword, parts, depth } = word;
    const before = keywordAt(at - 1) ?? '';
    const isTable = expectsTable || /^(INTO|OVERWRITE|TABLE)$/.test(before);
    const opensJoin = keyword === '(' && expectsTable;
    const opensFrom = keyword === 'FROM' && clauses[depth] === 'select' && before !== 'DISTINCT';
    if (keyword === '(') clauses[depth + 1] = opensJoin ? 'from' : undefined;
    if (ENDS_FROM.test(keyword)) clauses[depth] = keyword === 'SELECT' ? 'select' : undefined;
    if (opensFrom) clauses[depth] = 'from';
    expectsTable = opensJoin || opensFrom || keyword === 'JOIN' || (keyword === ',' && clauses[depth] === 'from');
    if (!parts || !isTable || NO_TABLE.test(keyword)) return [];
    if (parts.length === 1 && ownNames.some(({ name, from, to }) => name === parts[0] && from < at && at < to))
      return [];
    return [{ ...word, parts, writes: /^(INTO|OVERWRITE)$/.test(before) || keywordAt(at - 2) === 'OVERWRITE' }];
  });
}
