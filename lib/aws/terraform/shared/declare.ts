import { DataAwsCallerIdentity } from '@cdktf/provider-aws/lib/data-aws-caller-identity';
import { DataAwsPartition } from '@cdktf/provider-aws/lib/data-aws-partition';
import { DataAwsRegion } from '@cdktf/provider-aws/lib/data-aws-region';
import { TerraformMetaArguments, TerraformProvider, TerraformResource, TerraformStack } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { dependOn, Need } from '../../../cdktf-shared/depends-on';
import { verbatimDeep } from '../../../cdktf-shared/escaping';
import { pinAddress } from '../../../cdktf-shared/moves';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { treeState } from '../../../core/synthesis/tree-state';
import { Place } from '../../rules/iam/statements';

/** Options of every construct. */
export interface AwsOptions {
  /**
   * The AWS provider.
   *
   * @default - the provider of an enclosing construct from this library, otherwise the stack's default AWS provider
   */
  readonly provider?: TerraformProvider;
}

export interface Handling {
  readonly after?: readonly Need[];
  /** Terraform refuses to destroy it. */
  readonly isProtected?: boolean;
  /** When it is removed or replaced, it stays until whatever needed it has been updated. */
  readonly isLasting?: boolean;
  readonly ignoreChanges?: string[];
  /** Its name in Terraform's addresses, for one that stands for the same thing wherever its construct is. */
  readonly address?: string;
}

/** What a construct has chosen for the resources below it. */
const choicesOf = treeState('resourceChoices', (): { provider?: TerraformProvider; prefix?: string } => ({}));

/** The arguments that are made from a construct's path, and of which a change replaces the resource. */
const NAMES = { name: 'name', namePrefix: 'name_prefix' };

/** Has everything below a construct use this provider. */
export function useProvider(scope: IConstruct, options?: AwsOptions): void {
  if (options?.provider) choicesOf(scope).provider = options.provider;
}

/** Has the resources below a construct keep their addresses and names when it is moved or renamed. */
export function pinAddressesIn(scope: IConstruct, prefix: string): void {
  choicesOf(scope).prefix = prefix;
}

export function providerOf(scope: IConstruct): TerraformProvider | undefined {
  return scope.node.scopes.map((each) => choicesOf(each).provider).findLast(Boolean);
}

/** Declares a resource whose texts reach AWS as they are. */
export function declare<Config extends TerraformMetaArguments | undefined, T extends TerraformResource>(
  Type: new (scope: Construct, id: string, config: Config) => T,
  scope: Construct,
  id: string,
  config: NoInfer<NonNullable<Config>>,
  { after = [], isProtected, isLasting, address, ...handling }: Handling = {},
): T {
  const inherited = address === undefined ? pinnedAddress(scope, id) : undefined;
  const names = Object.entries(NAMES).flatMap(([key, name]) => (inherited && key in config ? [name] : []));
  const ignoreChanges = names.length > 0 ? [...(handling.ignoreChanges ?? []), ...names] : handling.ignoreChanges;
  const settings = { preventDestroy: isProtected || undefined, createBeforeDestroy: isLasting, ignoreChanges };
  const lifecycle = Object.values(settings).some(Boolean) ? settings : undefined;
  const resource = new Type(scope, id, { ...verbatimDeep(config), provider: providerOf(scope), lifecycle });
  const pinned = address ?? inherited;
  if (pinned) pinAddress(resource, pinned);
  dependOn(resource, after);
  return resource;
}

function pinnedAddress(scope: Construct, id: string): string | undefined {
  const { scopes } = scope.node;
  const index = scopes.findLastIndex((each) => choicesOf(each).prefix !== undefined);
  if (index < 0) return undefined;
  const path = [...scopes.slice(index + 1).map(({ node }) => node.id), id];
  return `${choicesOf(scopes[index]).prefix}_${stableName(path, 64)}`;
}

export function placeOf(scope: IConstruct): Place {
  const provider = providerOf(scope);
  const stack = TerraformStack.of(scope);
  const home = childOf(
    stack,
    `SecureKafka${provider?.alias ? `-${provider.alias}` : ''}`,
    (id) => new Construct(stack, id),
  );
  return {
    partition: childOf(home, 'Partition', (id) => new DataAwsPartition(home, id, { provider })).partition,
    region: childOf(home, 'Region', (id) => new DataAwsRegion(home, id, { provider })).region,
    account: childOf(home, 'Account', (id) => new DataAwsCallerIdentity(home, id, { provider })).accountId,
  };
}
