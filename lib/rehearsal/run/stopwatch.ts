/** Tells how long each of several conditions has held without a break. */
export class Stopwatch {
  private readonly since = new Map<string, number>();

  public hasLasted(condition: string, holds: boolean, milliseconds: number): boolean {
    const since = this.since.get(condition) ?? Date.now();
    if (holds) this.since.set(condition, since);
    else this.since.delete(condition);
    return holds && Date.now() >= since + milliseconds;
  }
}
