import { AspectPriority, Aspects } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import { During } from '../../../core/synthesis/phases';

// CDK walks the tree from the top, and at each construct it runs the aspects in the order of their priority. What a phase
// adds below its construct is therefore seen by the user's aspects.
const PRIORITIES = {
  connect: AspectPriority.DEFAULT - 1,
  complete: AspectPriority.DEFAULT,
  retain: AspectPriority.READONLY,
  fit: AspectPriority.READONLY,
};

export const during: During<IConstruct> = (phase, construct, work) => {
  if (phase === 'check') return construct.node.addValidation({ validate: () => work() ?? [] });
  const visit = phase === 'fit' ? atLastBelow(construct, work) : (node: IConstruct) => node === construct && work();
  Aspects.of(construct).add({ visit }, { priority: PRIORITIES[phase] });
};

/** CDK has no hook for the end of its walk, so this waits for the last construct of the scope. */
function atLastBelow(scope: IConstruct, work: () => unknown): (node: IConstruct) => void {
  const lastBelow = ({ node }: IConstruct): IConstruct | undefined => {
    const child = node.children.at(-1);
    return child && (lastBelow(child) ?? child);
  };
  // Without CDK's aspect stabilization, the walk never reaches what an aspect adds to a scope that it has entered.
  let lastAtEntry: IConstruct | undefined;
  return (node) => {
    if (node === scope) lastAtEntry = lastBelow(scope);
    if (node === lastAtEntry || node === lastBelow(scope)) work();
  };
}
