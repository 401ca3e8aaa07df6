import { TerraformProvider, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { treeState } from '../core/synthesis/tree-state';
import { refuse, shown } from '../core/validation/errors';
import { during } from './phases';
import { warn } from './warn';

export interface Requirement {
  readonly provider: 'aws' | 'kubernetes';
  /** What needs it, as the subject of a sentence. */
  readonly what: string;
  readonly version: string;
}

type Overrides = { terraform?: { required_providers?: Record<string, { version?: string }> } };

/** A stack's highest requirement for each provider. */
const requirementsOf = treeState('providerVersions', () => new Map<string, Requirement & { owner: IConstruct }>());

/** Has the owner's stack use at least this version of a provider. */
export function requireProvider(owner: IConstruct, requirement: Requirement): void {
  const { provider, version } = requirement;
  const stack = TerraformStack.of(owner);
  const known = requirementsOf(stack).get(provider);
  if (!known || isOlder(known.version, version)) requirementsOf(stack).set(provider, { ...requirement, owner });
  // The provider and the user's own constraint may be declared later.
  if (!known) during('complete', stack, () => constrain(stack, provider));
}

function constrain(stack: TerraformStack, name: string): void {
  const { owner, what, version } = requirementsOf(stack).get(name)!;
  const provider = stack.allProviders().find((each: TerraformProvider) => each.terraformResourceType === name);
  if (!provider) return;
  const { rawOverrides } = stack as unknown as { rawOverrides: Overrides };
  const chosen = rawOverrides.terraform?.required_providers?.[name]?.version;
  const asked = chosen ?? provider.terraformGeneratorMetadata?.providerVersion ?? '';
  const exact = /^=?\s*(\d+\.\d+\.\d+)$/.exec(asked)?.[1];
  const isTooOld = exact !== undefined && isOlder(exact, version);
  // Released stacks add the bound to any version of the Kubernetes provider, and to only a range of the AWS provider's.
  if (asked.includes(`>= ${version}`) || (exact && !isTooOld && name === 'aws')) return;

  const override = `terraform.required_providers.${name}.version`;
  const problem = `${what} needs version ${version} of the ${TITLES[name]} provider, or a later one`;
  if (!isTooOld) return stack.addOverride(override, asked ? `${asked}, >= ${version}` : `>= ${version}`);
  if (chosen !== undefined) refuse(owner, `${problem}, and the stack asks for ${shown(asked)}`, `Raise ${override}.`);
  stack.addOverride(override, version);
  const fix = `Run \`terraform init -upgrade\`. To choose a version yourself, call addOverride('${override}', …) on the stack.`;
  warn(owner, 'providerVersion', `${problem}, so the stack asks for that in place of the bindings' ${asked}. ${fix}`);
}

const TITLES: Record<string, string> = { aws: 'AWS', kubernetes: 'Kubernetes' };

function isOlder(version: string, other: string): boolean {
  return version.localeCompare(other, 'en', { numeric: true }) < 0;
}
