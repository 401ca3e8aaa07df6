import { UsageError } from '../errors/usage-error';
import { assumed, unknownsIn, Value } from '../expressions/value';
import { withStandIns } from './unknowns';

/** The values that a rehearsal cannot do without, and that only the user can supply. */
export class Questions {
  /** What each is needed for, by its name. */
  private readonly open = new Map<string, string>();

  /** The result is of no use if `check` then throws. */
  public need<Settled = string>(value: Value, use: string): Settled {
    const unanswered = unknownsIn(assumed(value)).flatMap(({ names }) => names);
    for (const name of unanswered) this.open.set(name, this.open.get(name) ?? use);
    return withStandIns<Settled>(value);
  }

  public check(): void {
    if (this.open.size === 0) return;
    const lines = [...this.open].map(([name, use]) => `  --value '${name}=…'    for ${use}`);
    throw new UsageError(['Only a deployment knows these values. Supply each:', ...lines].join('\n'));
  }
}
