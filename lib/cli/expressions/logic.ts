import { derived, isSettled, Value } from './value';

// An assumed value never decides anything: a made-up account would quietly take the branch for "not production".

export function equal(one: Value, other: Value, label?: string): Value {
  if (!isSettled([one, other])) return derived('equal', [one, other], undefined, label);
  return JSON.stringify(one) === JSON.stringify(other);
}

export function not(value: Value, label?: string): Value {
  return isSettled(value) ? !value : derived('not', [value], undefined, label);
}

/** "Or" if one true operand decides, and "and" if one false operand does. */
export function decidedBy(deciding: boolean, operands: Value[], label?: string): Value {
  if (operands.includes(deciding)) return deciding;
  return isSettled(operands) ? !deciding : derived(`decided by ${deciding}`, operands, undefined, label);
}

/** `text` tells this choice from others on the same condition. Only the branch that is taken is evaluated. */
export function choose(condition: Value, text: string, branch: (isMet: boolean) => Value, label?: string): Value {
  return isSettled(condition) ? branch(!!condition) : derived('if', [condition, text], undefined, label);
}
