import { Aspects, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { During } from '../core/synthesis/phases';
import { treeState } from '../core/synthesis/tree-state';

const connecting = treeState('connecting', (): (() => unknown)[] => []);

export const during: During<IConstruct, 'connect' | 'complete' | 'check'> = (phase, construct, work) => {
  if (phase === 'check') return construct.node.addValidation({ validate: () => work() ?? [] });
  if (phase === 'connect') beforeReferences(TerraformStack.of(construct), work);
  // Also for `connect`, since `Testing.synth()` runs the aspects and prepares no references.
  Aspects.of(construct).add({ visit: (node) => void (node === construct && work()) });
};

/** cdktf wires the references between stacks before it runs any aspect, so a resource that is added later can have no new one. */
function beforeReferences(stack: TerraformStack, work: () => unknown): void {
  const queue = connecting(stack);
  if (queue.push(work) > 1) return;
  const prepare = stack.prepareStack.bind(stack);
  stack.prepareStack = (): void => {
    for (const each of queue) each();
    prepare();
  };
}
