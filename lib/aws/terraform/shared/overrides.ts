import { IConstruct } from 'constructs';
import { resolveIn } from '../../../cdktf-shared/construct-ids';
import { during } from '../../../cdktf-shared/phases';
import { checkCopiedName, CopiedName } from '../../rules/resources/copied-names';

/** Tells the user if the name in this argument of a construct's own resource is changed after the library has copied it. */
export function guardCopiedName(owner: IConstruct, argument: string, name: CopiedName): void {
  // cdktf has no public way to read either.
  const resource = owner.node.defaultChild as unknown as { rawOverrides: object; synthesizeAttributes(): object };
  const current = (): unknown => ({ ...resource.synthesizeAttributes(), ...resource.rawOverrides })[argument as never];
  const given = current();
  during('check', owner, () =>
    checkCopiedName(owner, argument, resolveIn(owner, given), resolveIn(owner, current()), name),
  );
}
