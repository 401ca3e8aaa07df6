import { isDeferred } from '../tokens/deferred';
import { Owner, refuse, shown } from '../validation/errors';
import { ClientAccess } from './client-access';

/** The names in use on one cluster. Kafka accepts most clashes between them, and misbehaves later. */
export class NameRegistry {
  private readonly topics = new Map<string, { owner: Owner; name: string }>();
  private readonly principals = new Map<string, Owner>();
  private readonly groups = new Map<string, { owner: Owner; topics: Set<string> }>();
  private readonly prefixes = new Map<string, Owner>();

  public addTopic(owner: Owner, name: string): void {
    // Kafka's metric names treat '.' as '_', so it refuses topics that differ only there.
    const key = isDeferred(name) ? name : name.replaceAll('.', '_');
    const other = this.topics.get(key);
    if (other?.name === name) {
      refuse(owner, `topic ${shown(name)} is already declared by ${other.owner.node.path}`, 'Share that topic object.');
    }
    if (other) {
      const problem = `topic ${shown(name)} collides with ${shown(other.name)}, since Kafka treats '.' and '_' alike`;
      refuse(owner, problem, 'Rename one of them.');
    }
    this.topics.set(key, { owner, name });
  }

  public addPrincipal(owner: Owner, name: string): void {
    const other = this.principals.get(name);
    if (other) {
      const problem = `user ${shown(name)} is already declared by ${other.node.path}, and the two would share their grants`;
      refuse(owner, problem, 'Give each its own name.');
    }
    this.principals.set(name, owner);
  }

  /** Takes a source's consumer group or a sink's transactional-id prefix. */
  public addFlow(owner: Owner, flow: Pick<ClientAccess, 'topic' | 'groupId' | 'transactionalIdPrefix'>): void {
    if (flow.groupId !== undefined) this.addGroup(owner, flow.groupId, flow.topic);
    if (flow.transactionalIdPrefix !== undefined) this.addPrefix(owner, flow.transactionalIdPrefix);
  }

  /** The same for a client other than a job. It may name its prefix again, since one transaction can span topics. */
  public addClientAccess(owner: Owner, { topic, groupId, transactionalIdPrefix: prefix }: ClientAccess): void {
    const isKnown = prefix !== undefined && this.prefixes.get(prefix) === owner;
    this.addFlow(owner, { topic, groupId, transactionalIdPrefix: isKnown ? undefined : prefix });
  }

  private addGroup(owner: Owner, groupId: string, topic: string): void {
    const entry = this.groups.get(groupId) ?? { owner, topics: new Set<string>() };
    if (entry.owner !== owner || entry.topics.has(topic)) {
      const use = entry.owner === owner ? `for topic ${shown(topic)}` : `by ${entry.owner.node.path}`;
      const problem = `consumer group ${shown(groupId)} is already used ${use}, and the two could overwrite each other's offsets`;
      refuse(owner, problem, 'Give each its own groupId.');
    }
    entry.topics.add(topic);
    this.groups.set(groupId, entry);
  }

  private addPrefix(owner: Owner, prefix: string): void {
    for (const [taken, other] of this.prefixes) {
      if (taken.startsWith(prefix) || prefix.startsWith(taken)) {
        const problem = `transactional-id prefix ${shown(prefix)} overlaps ${shown(taken)} of ${other.node.path}, so one could abort the other's transactions`;
        refuse(owner, problem, 'Choose prefixes of which neither starts with the other.');
      }
    }
    this.prefixes.set(prefix, owner);
  }
}
