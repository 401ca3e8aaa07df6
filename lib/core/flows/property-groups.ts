import { sortedByKey, sortedEntries } from '../ordering/sorted-entries';
import { Owner } from '../validation/errors';
import { layOut, mergeProperties, PropertyLayout } from './property-layout';

type Properties = Record<string, string>;

/** A job's properties by group: those of its sources and sinks, and the user's own. A layout can put both in one. */
export abstract class PropertyGroupsBase {
  protected readonly groups = new Map<string, Record<string, string>>();
  private readonly flows = new Map<string, Record<string, string>>();
  private readonly own = new Set<string>();
  private readonly laidOut = new Set<string>();
  private readonly amendments = new Map<string, { early: Properties; final: Properties }>();

  constructor(protected readonly owner: Owner) {}

  /** For the id of a new source or sink. */
  public checkFree(id: string, layout: PropertyLayout = {}): void {
    this.checkId(id);
    if (this.flows.has(id) || (this.own.has(id) && !Object.hasOwn(layout, id))) this.refuseTaken(id);
  }

  public addFlow(id: string, derived: Record<string, string>, layout: PropertyLayout = {}): void {
    this.flows.set(id, derived);
    Object.keys(layout).forEach((group) => this.laidOut.add(group));
    for (const group of layOut(this.owner, id, derived, layout)) this.put(...group);
  }

  public add(id: string, properties: Record<string, string>): void {
    if (this.own.has(id) || (this.flows.has(id) && !this.laidOut.has(id))) this.refuseTaken(id);
    this.put(id, this.amended(properties));
    this.own.add(id);
  }

  /** Replaces the client properties `early` with `final` in each group that has them, now or later. */
  public amend(early: Properties, final: Properties): void {
    this.amendments.set(early['bootstrap.servers'], { early, final });
    for (const [id, group] of this.sorted()) {
      if (this.amended(group) === group) continue;
      this.groups.delete(id);
      this.put(id, this.amended(group));
    }
  }

  public sorted(): [string, Record<string, string>][] {
    return sortedEntries(this.groups);
  }

  /** Those of sources and sinks under the keys that Kafka knows too, whatever their layout. */
  public get all(): Record<string, string>[] {
    return [...this.groups.values(), ...this.flows.values()];
  }

  protected put(id: string, added: Record<string, string>): void {
    this.checkId(id);
    this.groups.set(id, sortedByKey(mergeProperties(this.owner, id, this.groups.get(id), added)));
  }

  protected abstract checkId(id: string): void;

  protected abstract refuseTaken(id: string): never;

  /** The user's own entries stay. */
  private amended(group: Properties): Properties {
    const { early, final } = this.amendments.get(group?.['bootstrap.servers']) ?? {};
    if (!early) return group;
    return { ...final, ...Object.fromEntries(Object.entries(group).filter(([key, value]) => value !== early[key])) };
  }
}
