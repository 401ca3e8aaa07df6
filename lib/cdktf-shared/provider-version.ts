import { Aspects, TerraformProvider, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';

type Overrides = { terraform?: { required_providers?: Record<string, { version?: string }> } };

const required = new WeakMap<TerraformStack, Set<string>>();

/** Adds a lowest version to whatever the stack asks of a provider, so that `terraform init` refuses an older one. */
export function requireProvider(scope: IConstruct, name: string, lowest: string): void {
  const stack = TerraformStack.of(scope);
  const constraint = `>= ${lowest}`;
  const known = required.get(stack) ?? new Set<string>();
  if (known.has(name + constraint)) return;
  required.set(stack, known.add(name + constraint));

  // An aspect, since the provider and the user's own constraint may be declared later.
  const visit = (node: IConstruct): void => {
    if (!TerraformProvider.isTerraformProvider(node) || node.terraformResourceType !== name) return;
    const { rawOverrides } = stack as unknown as { rawOverrides: Overrides };
    const asked =
      rawOverrides.terraform?.required_providers?.[name]?.version ?? node.terraformGeneratorMetadata?.providerVersion;
    if (asked?.includes(constraint)) return;
    stack.addOverride(`terraform.required_providers.${name}.version`, asked ? `${asked}, ${constraint}` : constraint);
  };
  Aspects.of(stack).add({ visit });
}
