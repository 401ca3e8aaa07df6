import { TerraformElement, TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { childOf } from '../core/naming/child-constructs';
import { sortedEntries } from '../core/ordering/sorted-entries';
import { verbatim } from './escaping';

export interface GuardEntry {
  /** False releases the resource, if an earlier apply has recorded it. */
  readonly held: boolean;
  /** The guard refuses a change to this too. */
  readonly identity?: string;
  /** The address of what has to succeed before the resource is recorded. */
  readonly after?: () => string;
  /** The address from which the resource has been moved, if it has. */
  readonly movedFrom?: () => string | undefined;
}

/** With `always`, a guard refuses even after it has left the configuration itself. */
type Refusing = 'always' | 'while declared' | 'never';

/**
 * A resource's own `prevent_destroy` leaves the configuration with it, so it cannot refuse a rename. A guard stays at
 * one address and has an instance for each resource, and Terraform refuses to drop an instance.
 */
export class DestroyGuard extends TerraformElement {
  /** `name` is the guard's address, which Terraform shows when it refuses. So it says what to do. */
  public static of(scope: IConstruct, name: string, refuses: Refusing): DestroyGuard {
    const stack = TerraformStack.of(scope);
    return childOf(stack, name, (id) => new DestroyGuard(stack, id, refuses));
  }

  private readonly entries = new Map<TerraformResource, GuardEntry>();

  private constructor(
    stack: TerraformStack,
    id: string,
    private readonly refuses: Refusing,
  ) {
    super(stack, id);
  }

  public add(resource: TerraformResource, entry: GuardEntry): void {
    this.entries.set(resource, entry);
  }

  public override toTerraform(): object {
    const { id } = this.node;
    const entries = sortedEntries([...this.entries].map(([{ friendlyUniqueId }, entry]) => [friendlyUniqueId, entry]));
    const held = entries.filter(([, entry]) => entry.held);
    const after = [...new Set(held.flatMap(([, entry]) => entry.after?.() ?? []))];
    const instance = (name: string, key: string): string => `terraform_data.${name}["${key}"]`;
    // An instance that is moved to where nothing is declared is dropped with no refusal.
    const moved = entries.flatMap(([key, entry]) => {
      const former = entry.movedFrom?.()?.replace(/^\w+\./, '');
      if (entry.held) return former ? [{ from: instance(id, former), to: instance(id, key) }] : [];
      return [key, ...(former ? [former] : [])].map((each) => ({
        from: instance(id, each),
        to: instance(`released_${id}`, each),
      }));
    });
    const guard = {
      for_each: Object.fromEntries(held.map(([key, { identity = '' }]) => [key, verbatim(identity)])),
      triggers_replace: '${each.value}',
      ...(after.length > 0 && { depends_on: after }),
      lifecycle: { prevent_destroy: this.refuses !== 'never' },
    };
    // Terraform destroys nothing whose provider's configuration is gone, and this one goes only with the guard.
    const hasProvider = this.refuses === 'always';
    return {
      resource: { terraform_data: { [id]: { ...guard, ...(hasProvider && { provider: `terraform.${id}` }) } } },
      ...(hasProvider && { provider: { terraform: [{ alias: id }] } }),
      ...(moved.length > 0 && { moved }),
    };
  }
}
