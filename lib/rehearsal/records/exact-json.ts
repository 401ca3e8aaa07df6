import { isLosslessNumber, isSafeNumber, LosslessNumber, parse, stringify } from 'lossless-json';
import { tooDeepAt } from '../../core/readers/nesting';

/**
 * A number that JavaScript would round keeps its digits, as a `LosslessNumber`. Undefined if the text is not JSON, or is
 * nested too deeply.
 */
export function parseExactly(text: string): unknown {
  if (tooDeepAt(text) !== undefined) return undefined;
  try {
    return parse(text, null, (digits) => (isSafeNumber(digits) ? Number(digits) : new LosslessNumber(digits)));
  } catch {
    return undefined;
  }
}

export function toJson(value: unknown): string {
  return stringify(value)!;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isLosslessNumber(value);
}

/** The same text for two values that differ only in the order of their fields. */
export function canonicalJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join()}]`;
  if (!isObject(value)) return toJson(value);
  const fields = Object.keys(value).sort();
  return `{${fields.map((name) => `${JSON.stringify(name)}:${canonicalJson(value[name])}`).join()}}`;
}
