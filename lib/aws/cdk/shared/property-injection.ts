import { PropertyInjectors } from 'aws-cdk-lib';
import { Construct } from 'constructs';

/**
 * A construct's props as the nearest injector for its class leaves them. CDK's own decorator is no public API, and it
 * would put a subclass in the place of each class.
 */
export function injected<Props extends object>(
  type: { readonly PROPERTY_INJECTION_ID: string },
  scope: Construct,
  id: string,
  props: Props,
): Props {
  const injector = scope?.node?.scopes
    .filter((each) => PropertyInjectors.hasPropertyInjectors(each))
    .map((each) => PropertyInjectors.of(each).for(type.PROPERTY_INJECTION_ID))
    .findLast(Boolean);
  if (!injector) return props;
  // The library passes on options that nobody set, and in `{ ...defaults, ...props }` those would erase a default.
  const given = Object.entries(props ?? {}).filter(([, value]) => value !== undefined);
  return injector.inject(Object.fromEntries(given), { scope, id });
}
