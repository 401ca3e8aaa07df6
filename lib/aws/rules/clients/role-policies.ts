import { AccessRule } from '../../../core/access/access-rule';
import { sortedEntries } from '../../../core/ordering/sorted-entries';
import { Owner, refuse, warn } from '../../../core/validation/errors';
import { KafkaPolicies, PolicyPlan } from '../iam/kafka-policies';

/** For each kind of identity: the characters in all its inline policies, and the number of its managed ones. */
export const IDENTITY_LIMITS = {
  role: { inlineSize: 10_240, byDefault: 10, atMost: 25 },
  user: { inlineSize: 2048, byDefault: 10, atMost: 20 },
  group: { inlineSize: 5120, byDefault: 10, atMost: 10 },
};
export const MAX_INLINE_SIZE = IDENTITY_LIMITS.role.inlineSize;

export type IdentityKind = keyof typeof IDENTITY_LIMITS;

/** How a front end keeps the policies of one client. */
export interface PolicyStore<Policy> {
  /** Returns the policy of this plan, which it makes on first use. */
  attach(plan: PolicyPlan, isManaged: boolean): Policy;
  remove(policy: Policy): void;
}

/** A client's rules as policies of its role, user or group: inline ones, or managed ones if those would not fit. */
export class RolePolicies<Policy> {
  public policies: Policy[] = [];
  private isManaged = false;

  constructor(
    private readonly client: Owner,
    private readonly rules: KafkaPolicies,
    private readonly store: PolicyStore<Policy>,
    private readonly kind: IdentityKind = 'role',
  ) {}

  public allow(rules: readonly AccessRule[]): void {
    this.rules.add(rules);
    this.render();
  }

  /** For the phase `complete`, when all the role's `clients` are known. `otherSize` is that of its other inline policies. */
  public fitInto(clients: Map<string, KafkaPolicies>, otherSize: number): void {
    const moved = tooLargeForInline(clients, IDENTITY_LIMITS[this.kind].inlineSize - otherSize);
    if (this.isManaged || !moved.includes(this.rules)) return;
    checkManagedPolicyCount(this.client, this.kind, moved);
    this.isManaged = true;
    this.render();
  }

  private render(): void {
    const plans = this.isManaged ? this.rules.managed : this.rules.inline;
    const policies = new Set(plans.map((plan) => this.store.attach(plan, this.isManaged)));
    for (const old of this.policies) if (!policies.has(old)) this.store.remove(old);
    this.policies = [...policies];
  }
}

/** Those of a role's clients whose rules go into managed policies: the largest, until the rest fits inline. */
function tooLargeForInline(clients: Map<string, KafkaPolicies>, room: number): KafkaPolicies[] {
  const sized = sortedEntries(clients).map(([, policies]) => ({ policies, size: policies.inlineSize }));
  let total = sized.reduce((sum, { size }) => sum + size, 0);
  const moved: KafkaPolicies[] = [];
  for (const { policies, size } of sized.sort((a, b) => b.size - a.size)) {
    if (total <= room) break;
    moved.push(policies);
    total -= size;
  }
  return moved;
}

function checkManagedPolicyCount(client: Owner, kind: IdentityKind, clients: KafkaPolicies[]): void {
  const { byDefault, atMost } = IDENTITY_LIMITS[kind];
  const count = clients.reduce((sum, { managed }) => sum + managed.length, 0);
  const problem = `permissions on Kafka take ${count} managed policies`;
  const fix =
    'Use cluster.topicsWithPrefix() or one groupId for several sources, or give each job its own role. SCRAM has no such limit, but serves neither Serverless nor pods.';
  if (count > atMost) {
    refuse(client, `its ${kind}'s ${problem}, and IAM allows a ${kind} at most ${atMost}`, fix);
  }
  if (count * 2 > byDefault) {
    const quota = `IAM's default quota is ${byDefault} for a ${kind}, and an update can need twice as many, since it attaches the new ones first`;
    const orRaise = atMost > byDefault ? ' Or have the quota raised.' : '';
    warn(client, 'managedPolicies', `The ${kind}'s ${problem}. ${quota}. ${fix}${orRaise}`);
  }
}
