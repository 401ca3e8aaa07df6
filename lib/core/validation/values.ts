import { isDeferred } from '../tokens/deferred';
import { Owner, refuse, shown } from './errors';
import { refuseToken } from './known-values';

/** What a name may look like. */
export interface NameRule {
  /** The body of a regular expression's character class. */
  readonly characters: string;
  /** The same in words. */
  readonly described: string;
  readonly maxLength: number;
  /** The advice where a similar name would stand for something else, and so none is suggested. */
  readonly fix?: string;
}

export const WORD_CHARACTERS = { characters: 'a-zA-Z0-9_.-', described: "letters, digits, '_', '.' and '-'" };

/** Part of the rule for the name of something that exists already. */
export const EXISTING = { fix: 'Give the name exactly as it was created.' };

export function checkGiven<T>(owner: Owner, what: string, value: T | undefined, fix: string): T {
  return value ?? refuse(owner, `${what} is required`, fix);
}

export function checkName(owner: Owner, what: string, name: string, rule: NameRule): void {
  if (typeof name !== 'string' || name === '') {
    refuse(owner, `${what} ${shown(name)} must be text of 1 to ${rule.maxLength} characters`, 'Give it a name.');
  }
  if (isDeferred(name)) return;
  if (legalPart(name, rule) !== name) {
    const fix = fixForName(name, rule);
    refuse(owner, `${what} ${shown(name)} may hold only ${rule.described}`, fix);
  }
  if (name.length > rule.maxLength) {
    const problem = `${what} ${shown(name)} has ${name.length} characters, and the limit is ${rule.maxLength}`;
    refuse(owner, problem, rule.fix ?? 'Shorten it.');
  }
}

function legalPart(name: string, { characters }: NameRule): string {
  return name.replace(new RegExp(`[^${characters}]`, 'g'), '');
}

/** A suggestion differs from the name only in case and separators, and is valid itself. */
function fixForName(name: string, rule: NameRule): string {
  if (/^arn:|:\/\//.test(name)) return 'Give the name alone, and not an ARN or a URL.';
  const cased = legalPart('A', rule) ? name.trim() : name.trim().toLowerCase();
  const similar = rule.fix ? cased : cased.replace(/[\s_./:]/g, (separator) => legalPart(separator, rule));
  const isValid = legalPart(similar, rule) === similar && similar.length <= rule.maxLength;
  if (isValid && /^[\w/](.*\w)?$/.test(similar)) return `Try ${shown(similar)}.`;
  return rule.fix ?? 'Choose another name.';
}

/** For a name that becomes part of a construct id or a map's key, where a token cannot stand. */
export function checkLiteralName(owner: Owner, what: string, name: string, rule: NameRule): void {
  checkName(owner, what, name, rule);
  if (isDeferred(name)) {
    refuse(owner, `${what} ${shown(name)} is known only at deployment, but is needed at synthesis`, 'Give plain text.');
  }
}

export function checkInteger(owner: Owner, what: string, value: number | undefined, min: number, max = Infinity): void {
  if (value === undefined || isDeferred(value)) return;
  if (!Number.isInteger(value) || value < min || value > max) {
    const range = max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`;
    refuse(owner, `${what} is ${shown(value)}, but must be a whole number ${range}`, 'Choose a value in that range.');
  }
}

/** A token passes, unless the caller says what the value `decides` at synthesis. */
export function checkOneOf<T>(
  owner: Owner,
  what: string,
  value: T | undefined,
  choices: readonly T[],
  decides?: string,
): void {
  if (isDeferred(String(value))) {
    if (decides) refuseToken(owner, what, decides);
  } else if (value !== undefined && !choices.includes(value)) {
    refuse(owner, `${what} ${shown(value)} is not known`, `Use one of ${choices.map(shown).join(', ')}.`);
  }
}

/** A setting's value as a number; undefined if it is absent or deferred. */
export function integerSetting(owner: Owner, settings: Record<string, string>, key: string): number | undefined {
  const value = settings[key];
  if (value === undefined || isDeferred(value)) return undefined;
  if (!/^[1-9]\d*$/.test(value)) {
    const digits = `Write it in digits alone${key.endsWith('.ms') ? ', as milliseconds' : ''}.`;
    const fix = /^(-\d+|0)$/.test(value) ? 'Raise it, or leave it out.' : digits;
    refuse(owner, `${key} is ${shown(value)}, but must be a whole number of 1 or more`, fix);
  }
  return Number(value);
}
