/**
 * A job's grants that name no authentication. They take the identity that its sources and sinks have on their cluster,
 * whichever call came first. So each waits here until the job connects to that cluster, or else for the phase `connect`.
 */
export class WaitingGrants<Cluster> {
  private readonly released = new Set<Cluster>();
  private isOpen = false;
  private waiting: { cluster: Cluster; give: () => void }[] = [];

  public add(cluster: Cluster, give: () => void): void {
    if (this.isOpen || this.released.has(cluster)) give();
    else this.waiting.push({ cluster, give });
  }

  public waitsFor(cluster: Cluster): boolean {
    return this.waiting.some((each) => each.cluster === cluster);
  }

  /** Gives the grants on this cluster, and from now on gives each at once. */
  public release(cluster: Cluster): void {
    this.released.add(cluster);
    const due = this.waiting.filter((each) => each.cluster === cluster);
    this.waiting = this.waiting.filter((each) => each.cluster !== cluster);
    for (const { give } of due) give();
  }

  public releaseAll(): void {
    this.isOpen = true;
    while (this.waiting.length > 0) this.release(this.waiting[0].cluster);
  }
}
