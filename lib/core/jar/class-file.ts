// The start of a class file, as chapter 4 of the JVM's specification has it. Every name that a class uses is a text
// constant, and the rest of the file refers to constants by number, so texts can change length.

const MAGIC = 0xcafebabe;
const FIRST_CONSTANT = 10;
const TEXT = 1;
const [LONG, DOUBLE] = [5, 6];
/** The size of each other kind of constant after its tag. */
const SIZE_BY_TAG: Record<number, number> = {
  ...{ 3: 4, 4: 4, [LONG]: 8, [DOUBLE]: 8, 7: 2, 8: 2, 9: 4, 10: 4, 11: 4, 12: 4 },
  ...{ 15: 3, 16: 2, 17: 4, 18: 4, 19: 2, 20: 2 },
};

/** The oldest Java that loads a class, such as 17. Undefined if these bytes are no class. */
export function javaVersionOf(bytes: Buffer): number | undefined {
  return bytes.length >= 8 && bytes.readUInt32BE() === MAGIC ? bytes.readUInt16BE(6) - 44 : undefined;
}

/** The names, signatures and strings in a class. */
export function textsOf(bytes: Buffer): string[] {
  return textRanges(bytes).map(([start, end]) => bytes.toString('latin1', start, end));
}

/** The class, with each use of the package `from` and those below it changed to `to`. */
export function relocate(bytes: Buffer, from: string, to: string): Buffer {
  const slashed = (name: string): string => name.replaceAll('.', '/');
  const parts: Buffer[] = [];
  let copied = 0;
  for (const [start, end] of textRanges(bytes)) {
    const text = bytes
      .toString('latin1', start, end)
      .replaceAll(`${slashed(from)}/`, () => `${slashed(to)}/`)
      .replaceAll(`${from}.`, () => `${to}.`);
    const length = Buffer.alloc(2);
    length.writeUInt16BE(text.length);
    parts.push(bytes.subarray(copied, start - 2), length, Buffer.from(text, 'latin1'));
    copied = end;
  }
  return Buffer.concat([...parts, bytes.subarray(copied)]);
}

function textRanges(bytes: Buffer): [number, number][] {
  if (javaVersionOf(bytes) === undefined || bytes.length < FIRST_CONSTANT) return [];
  const ranges: [number, number][] = [];
  const count = bytes.readUInt16BE(FIRST_CONSTANT - 2);
  for (let index = 1, at = FIRST_CONSTANT; index < count && at + 3 <= bytes.length; index++) {
    const tag = bytes[at];
    const end = at + 1 + (tag === TEXT ? 2 + bytes.readUInt16BE(at + 1) : SIZE_BY_TAG[tag]);
    if (tag === TEXT) ranges.push([at + 3, end]);
    if (tag === LONG || tag === DOUBLE) index++;
    at = end;
  }
  return ranges;
}
