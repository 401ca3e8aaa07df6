import { CfnResource } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';
import { checkCopiedName, CopiedName } from '../../rules/resources/copied-names';
import { during } from './phases';

type Properties = Record<string, unknown>;

/** A property of a construct's own resource as it is now, whether it was set or overridden. It may hold tokens. */
export function propertyOf({ node }: IConstruct, property: string): unknown {
  // CDK has no public way to read either.
  const { rawOverrides, cfnProperties } = node.defaultChild as unknown as {
    rawOverrides: { Properties?: Properties };
    cfnProperties: Properties;
  };
  if (property in { ...rawOverrides.Properties }) return rawOverrides.Properties![property];
  return cfnProperties[property] ?? cfnProperties[property[0].toLowerCase() + property.slice(1)];
}

/** Tells the user if the name in this property is changed after the library has copied it. */
export function guardCopiedName(owner: IConstruct, property: string, name: CopiedName): void {
  const { stack } = owner.node.defaultChild as CfnResource;
  const given = propertyOf(owner, property);
  during('check', owner, () => {
    const final = propertyOf(owner, property);
    if (final !== given) checkCopiedName(owner, property, stack.resolve(given), stack.resolve(final), name);
  });
}
