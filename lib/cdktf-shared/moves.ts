import { TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { treeState } from '../core/synthesis/tree-state';

interface Move {
  readonly from: string;
  readonly to: string;
}

interface Pin {
  readonly type: string;
  readonly name: string;
  readonly nameByPath: string;
}

const pinsIn = treeState('pinnedAddresses', () => new Map<string, Pin>());

export function addressOf({ terraformResourceType, friendlyUniqueId }: TerraformResource): string {
  return `${terraformResourceType}.${friendlyUniqueId}`;
}

/** The address that the user has given to `moveFromId()`, if any. */
export function movedFrom(resource: TerraformResource): string | undefined {
  const move = resource.hasResourceMove() as Partial<Move> | undefined;
  return move?.to === addressOf(resource) ? move.from : undefined;
}

/**
 * Gives a new resource an address that stays when its construct is moved or renamed. A state that has it under the
 * address from its path is moved over. If another resource has the name, it keeps that address.
 */
export function pinAddress(resource: TerraformResource, name: string): void {
  const stack = TerraformStack.of(resource);
  const type = resource.terraformResourceType;
  const pins = pinsIn(stack.node.root);
  const key = `${stack.node.path} ${type}.${name}`;
  if (pins.has(key)) return;
  const nameByPath = stack.getLogicalId(resource);
  pins.set(key, { type, name, nameByPath });

  const byPath = `${type}.${nameByPath}`;
  resource.overrideLogicalId(name);
  const toTerraform = resource.toTerraform.bind(resource);
  resource.toTerraform = (): object => {
    const own: { moved?: Move[] } = toTerraform();
    const to = addressOf(resource);
    // Terraform allows one move to an address, so the user's own goes ahead of this one.
    const earlier = (own.moved ?? [])
      .filter((move) => move.from !== to)
      .map((move) => (move.to === to ? { ...move, to: byPath } : move));
    return { ...own, moved: [...earlier.filter((move) => move.from !== move.to), { from: byPath, to }] };
  };
}

/** An expression as it would be with no pinned address, since deployed ids were made from that. */
export function withAddressesByPath(scope: IConstruct, expression: string): string {
  let text = expression;
  for (const { type, name, nameByPath } of pinsIn(scope.node.root).values()) {
    // The name of an output for another stack has no dots.
    for (const start of [`${type}.`, type]) text = text.replaceAll(start + name, start + nameByPath);
  }
  return text;
}
