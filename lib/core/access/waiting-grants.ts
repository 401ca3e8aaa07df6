import { treeState } from '../synthesis/tree-state';
import { Owner } from '../validation/errors';
import { AccessRule } from './access-rule';

interface WaitingGrant<Cluster> {
  readonly client: Owner;
  readonly cluster: Cluster;
  readonly rules: readonly AccessRule[];
  give(): void;
}

/** A job's grants that still wait. An Aspect may read the model before they are given, and has to see them. */
export const grantsWaitingOn = treeState('waitingGrants', () => new Set<WaitingGrant<Owner>>());

/**
 * A job's grants that name no authentication. They take the identity that its sources and sinks have on their cluster,
 * whichever call came first. So each waits here until the job connects to that cluster, or else for the phase `connect`.
 */
export class WaitingGrants<Cluster extends Owner> {
  private readonly released = new Set<Cluster>();
  private isOpen = false;
  private waiting: WaitingGrant<Cluster>[] = [];

  public add(grant: WaitingGrant<Cluster>): void {
    if (this.isOpen || this.released.has(grant.cluster)) return grant.give();
    this.waiting.push(grant);
    grantsWaitingOn(grant.client).add(grant);
  }

  public waitsFor(cluster: Cluster): boolean {
    return this.waiting.some((each) => each.cluster === cluster);
  }

  /** Gives the grants on this cluster, and from now on gives each at once. */
  public release(cluster: Cluster): void {
    this.released.add(cluster);
    const due = this.waiting.filter((each) => each.cluster === cluster);
    this.waiting = this.waiting.filter((each) => each.cluster !== cluster);
    for (const grant of due) {
      grantsWaitingOn(grant.client).delete(grant);
      grant.give();
    }
  }

  public releaseAll(): void {
    this.isOpen = true;
    while (this.waiting.length > 0) this.release(this.waiting[0].cluster);
  }
}
