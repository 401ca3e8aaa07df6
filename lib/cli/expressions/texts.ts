import { randomUUID } from 'node:crypto';
import { concatenate, itemsOf, Json, mapTexts, piecesOf, Unknown, unknownsIn, Unsettled, Value } from './value';

// What can be worked out of texts that are only partly known.

/** Spells unknowns as marks, for the time that a function of plain texts works on them. No text can hold a mark. */
export class Marks {
  private readonly border = `\uE000${randomUUID()}\uE000`;
  private readonly unknowns: Unknown[] = [];

  public textOf(value: Value): string {
    const mark = (piece: Unknown): string => {
      const index = this.unknowns.findIndex(({ key }) => key === piece.key);
      return this.border + (index < 0 ? this.unknowns.push(piece) - 1 : index) + this.border;
    };
    return piecesOf(value)
      .map((piece) => (typeof piece === 'string' ? piece : mark(piece)))
      .join('');
  }

  public valueOf(text: string): string | Unsettled {
    return concatenate(text.split(this.border).map((part, index) => (index % 2 ? this.unknowns[Number(part)] : part)));
  }
}

/** Undefined if the list itself is unknown. */
export function joinPieces(separator: Value, list: Value): Value {
  if (list instanceof Unsettled) return undefined;
  return concatenate(itemsOf(list).flatMap((item, index) => [...piecesOf(index ? separator : ''), ...piecesOf(item)]));
}

/** Undefined if an unknown piece could hold the separator. */
export function splitPieces(separator: Value, text: Value): Value {
  if (typeof separator !== 'string' || unknownsIn(text).some(({ lacks }) => lacks !== separator[0])) return undefined;
  const marks = new Marks();
  return marks
    .textOf(text)
    .split(separator)
    .map((part) => marks.valueOf(part));
}

export function encodeJson(value: Value): Value {
  const marks = new Marks();
  return marks.valueOf(JSON.stringify(mapTexts(value, (text) => marks.textOf(text))));
}

/** Unknowns stay in the texts that they are in. A document that cannot be read with them is unknown as a whole. */
export function decodeJson(text: Value): Value {
  const marks = new Marks();
  try {
    return mapTexts(JSON.parse(marks.textOf(text)) as Json, (inner) => marks.valueOf(inner as string));
  } catch {
    return text instanceof Unsettled ? text : undefined;
  }
}

/** With each unknown as `<what it is>`. */
export function display(value: Value): string {
  return piecesOf(value)
    .map((piece) => (typeof piece === 'string' ? piece : `<${piece.label}>`))
    .join('');
}
