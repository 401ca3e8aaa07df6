import { digest } from '../../core/naming/stable-name';
import { assumed, Assumptions, mapUnknowns, unknown, Value } from '../expressions/value';

/** Starts the name that an unknown gets where it only has to agree with itself, as in a secret's name and its policy. */
export const STAND_IN = 'stand-in-';

/** The values that only a deployment knows, and those of them that the user has supplied. */
export class Unknowns {
  private readonly asked = new Set<string>();

  constructor(private readonly supplied: ReadonlyMap<string, string>) {}

  public given(name: string): string | undefined {
    this.asked.add(name);
    return this.supplied.get(name);
  }

  /** `madeUp` is what a rehearsal can take it for, if the user does not supply it. */
  public valueOf(name: string, madeUp?: string): Value {
    return this.given(name) ?? unknown(name, { assume: () => madeUp });
  }

  /** The supplied names that nothing has asked for. */
  public get unasked(): string[] {
    return [...this.supplied.keys()].filter((name) => !this.asked.has(name));
  }
}

export function standInFor(key: string): string {
  return STAND_IN + digest(key).slice(0, 8);
}

/** With no unknown left. It is only for what names a thing that the rehearsal itself provides. */
export function withStandIns<Settled = string>(value: Value, more?: Assumptions): Settled {
  return mapUnknowns(assumed(value, more), ({ key }) => standInFor(key)) as Settled;
}
