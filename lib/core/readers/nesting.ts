// Parsers, and the code that walks what they return, recurse. The encoder of Avro runs out of stack below 1,000 levels.
const MAX_DEPTH = 250;

/** The end of a sentence about such a text. */
export const TOO_DEEP = `is nested more than ${MAX_DEPTH} levels deep`;

/** The index at which JSON, which need not be valid, is nested too deeply to read. Undefined if it never is. */
export function tooDeepAt(json: string): number | undefined {
  if (json.length <= MAX_DEPTH) return undefined;
  const closers: string[] = [];
  for (let index = 0, isInText = false; index < json.length; index++) {
    const sign = json[index];
    if (isInText) {
      if (sign === '\\') index++;
      else isInText = sign !== '"' && sign !== '\n' && sign !== '\r';
    } else if (sign === '"') isInText = true;
    else if (sign === closers.at(-1)) closers.pop();
    else if ((sign === '[' || sign === '{') && closers.push(sign === '[' ? ']' : '}') > MAX_DEPTH) return index;
  }
  return undefined;
}
