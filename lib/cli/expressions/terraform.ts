import { choose, decidedBy, equal, not } from './logic';
import { callFunction, isKnownFunction } from './terraform-functions';
import { display } from './texts';
import { concatenate, derived, isSettled, Json, piecesOf, Value } from './value';

export interface ExpressionScope {
  /** Takes the parts of a reference such as `aws_iam_role.Job.arn`. */
  reference(path: string[]): Value;
  /** For an expression that cannot be worked out here, from its text. */
  fallBack(text: string): Value;
}

/** From the loosest to the tightest. */
const OPERATORS = [/\s*\|\|/y, /\s*&&/y, /\s*[=!]=/y, /\s*[<>]=?/y, /\s*[+-]/y, /\s*[*/%]/y];
const NAME = /\s*[a-zA-Z_][\w-]*/y;

/** A part of a `cdk.tf.json`, with its templates worked out. Whatever depends on an unknown value is unknown. */
export function evaluateTerraform(value: Json, scope: ExpressionScope): Value {
  if (typeof value === 'string') return new Parser(value, scope).template();
  if (Array.isArray(value)) return value.map((item) => evaluateTerraform(item, scope));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map((entry) => evaluateTerraform(entry, scope) as Value[]);
  return Object.fromEntries(entries.map(([key, inner]) => [display(key), inner]));
}

/** Without the hashes that cdktf adds to names. */
export function withoutHashes(expression: string): string {
  return expression.replace(/_[0-9A-F]{8}\b|-[0-9a-f]{8}(?=_)/g, '');
}

/** The text has syntax that is not known here, such as a `for` expression. */
class Unreadable extends Error {}

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly scope: ExpressionScope,
  ) {}

  /** To the end, or to the closing quote. A template that is one expression keeps the type of that. */
  public template(isQuoted = false): Value {
    const [start, parts]: [number, Value[]] = [this.at, []];
    let hasDirective = false;
    while (this.at < this.text.length && !(isQuoted && this.take(/"/y))) {
      hasDirective ||= this.text.startsWith('%{', this.at);
      const escape = this.take(/\$\$\{|%%\{/y)?.slice(1) ?? (isQuoted ? this.backslash() : undefined);
      parts.push(escape ?? (this.take(/\$\{/y) ? this.interpolation() : this.take(/[^$%"\\]+|[^]/y)));
    }
    if (hasDirective) return this.scope.fallBack(this.since(start));
    return parts.length === 1 ? parts[0] : concatenate(parts.flatMap(piecesOf));
  }

  private backslash(): string | undefined {
    const escape = this.take(/\\(u[0-9a-fA-F]{4}|[nrt"\\])/y);
    return escape && JSON.parse(`"${escape}"`);
  }

  private interpolation(): Value {
    const start = this.at;
    try {
      return this.closedBy(/\s*\}/y);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
    }
    this.at = start;
    for (let depth = 1; depth > 0 && this.at < this.text.length;) {
      if (this.take(/"/y)) this.template(true);
      else depth += { '{': 1, '}': -1 }[this.text[this.at++]] ?? 0;
    }
    return this.scope.fallBack(this.text.slice(start, this.at - 1));
  }

  private closedBy(end: RegExp): Value {
    const value = this.expression();
    this.demand(end);
    return value;
  }

  private expression(): Value {
    const start = this.at;
    const condition = this.operation(0);
    if (!this.take(/\s*\?/y)) return condition;
    const [yes, no] = [this.closedBy(/\s*:/y), this.expression()];
    return choose(truthOf(condition), this.since(start), (isMet) => (isMet ? yes : no), this.labelSince(start));
  }

  private operation(level: number): Value {
    if (level === OPERATORS.length) return this.term();
    const start = this.at;
    let left = this.operation(level + 1);
    for (let sign; (sign = this.take(OPERATORS[level])?.trim());) {
      const right = this.operation(level + 1);
      const label = this.labelSince(start);
      if (sign === '||' || sign === '&&') left = decidedBy(sign === '||', [left, right].map(truthOf), label);
      else if (sign === '==') left = equal(left, right, label);
      else left = sign === '!=' ? not(equal(left, right), label) : this.call(sign, [left, right], start);
    }
    return left;
  }

  private term(): Value {
    const start = this.at;
    if (this.take(/\s*!/y)) return not(truthOf(this.term()), this.labelSince(start));
    let value = this.operand();
    for (let step; (step = this.take(/\.[\w-]+|\[/y));) {
      value = this.call('index', [value, step === '[' ? this.closedBy(/\s*\]/y) : step.slice(1)], start);
    }
    return value;
  }

  private operand(): Value {
    if (this.take(/\s*"/y)) return this.template(true);
    if (this.take(/\s*\(/y)) return this.closedBy(/\s*\)/y);
    if (this.take(/\s*\[/y)) return this.list(/\s*\]/y, () => this.expression());
    if (this.take(/\s*\{/y)) return Object.fromEntries(this.list(/\s*\}/y, () => this.entry()));
    const literal = this.take(/\s*(-?\d+(\.\d+)?|(true|false|null)\b)/y);
    if (literal) return JSON.parse(literal.replace(/(?<![\d.])0+(?=\d)/, ''));
    const start = this.at;
    const name = this.demand(NAME).trim();
    if (name === 'for') throw new Unreadable();
    if (this.take(/\(/y)) {
      const args = this.list(/\s*\)/y, () => this.expression());
      return this.call(name, args, start);
    }
    const path = name + (this.take(/(\.[\w-]+|\[\d+\])+/y) ?? '');
    return this.scope.reference(path.split(/[.[\]]+/).filter(Boolean));
  }

  private entry(): [string, Value] {
    const key = this.take(NAME)?.trim() ?? this.operand();
    this.demand(/\s*[=:]/y);
    if (typeof key !== 'string') throw new Unreadable();
    return [key, this.expression()];
  }

  private call(name: string, args: Value[], start: number): Value {
    if (!isKnownFunction(name)) return this.scope.fallBack(this.since(start));
    const result = callFunction(name, args);
    if (result !== undefined) return result;
    if (isSettled(args)) return this.scope.fallBack(this.since(start));
    // These decide by their arguments, which an assumed value must not do.
    const decides = /^[<>]/.test(name) || (['index', 'lookup'].includes(name) && !isSettled(args[1]));
    return derived(name, args, decides ? undefined : (taken) => callFunction(name, taken), this.labelSince(start));
  }

  private list<Item>(end: RegExp, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(end)) {
      items.push(item());
      this.take(/\s*,/y);
    }
    return items;
  }

  private since(start: number): string {
    return this.text.slice(start, this.at).trim();
  }

  private labelSince(start: number): string {
    return withoutHashes(this.since(start));
  }

  private demand(pattern: RegExp): string {
    const found = this.take(pattern);
    if (found === undefined) throw new Unreadable();
    return found;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }
}

/** Terraform reads the texts "true" and "false" as booleans where it needs one. */
function truthOf(value: Value): Value {
  return typeof value === 'string' ? value === 'true' : value;
}
