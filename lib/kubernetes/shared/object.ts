import { Manifest as ManifestResource } from '@cdktf/provider-kubernetes/lib/manifest';
import { ITerraformDependable, TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { idFor } from '../../cdktf-shared/construct-ids';
import { dependOn, Need } from '../../cdktf-shared/depends-on';
import { verbatimDeep } from '../../cdktf-shared/escaping';
import { pinAddress } from '../../cdktf-shared/moves';
import { requireProvider } from '../../cdktf-shared/provider-version';
import { warn } from '../../cdktf-shared/warn';
import { treeState } from '../../core/synthesis/tree-state';
import { refuse, shown } from '../../core/validation/errors';
import { hideUnknownMaps } from './unknown-maps';

/** The namespace, provider and dependencies of a construct's Kubernetes objects. */
export interface ObjectOptions {
  /** The Kubernetes namespace, which has to exist. Changing it replaces the construct's objects. */
  readonly namespace: string;

  /**
   * The Kubernetes provider.
   *
   * @default - the stack's default Kubernetes provider
   */
  readonly provider?: TerraformProvider;

  /**
   * Resources that have to exist first, such as the namespace or a Secret.
   *
   * @default - only the resources that the library itself creates
   */
  readonly dependsOn?: ITerraformDependable[];
}

export interface ObjectProps extends Omit<ObjectOptions, 'dependsOn'> {
  readonly dependsOn?: Need[];
  readonly apiVersion: string;
  readonly kind: string;
  readonly name: string;
  readonly labels?: Record<string, string>;
  /** Read at synthesis. */
  readonly annotations?: Record<string, string>;
  /** All but the metadata, as plain text. Called at synthesis. */
  readonly body?: () => object;
  readonly preventDestroy?: boolean;
  /** Whether its address follows from its name, so that it stays when its construct is renamed. */
  readonly isPinned?: boolean;
}

export interface Manifest {
  readonly metadata: { labels?: Record<string, string>; annotations?: Record<string, string> };
  readonly spec?: object;
}

export interface Block {
  manifest: Manifest;
  lifecycle?: { precondition?: object[] };
}

/** An element's part of a stack's configuration. */
export interface Fragment {
  readonly resource?: Record<string, Record<string, Block>>;
  readonly locals?: Record<string, unknown>;
}

// Before this version, a change to a free-form field such as a cluster's config replaces the whole object.
const LOWEST_PROVIDER = '2.33.0';

/** One Kubernetes object. Its texts reach the API server as they are. */
export class KubernetesObject extends ManifestResource {
  constructor(
    scope: Construct,
    id: string,
    protected readonly props: ObjectProps,
  ) {
    super(scope, id, {
      manifest: {},
      provider: props.provider,
      lifecycle: props.preventDestroy ? { preventDestroy: true } : undefined,
    });
    const address = claimName(scope, props);
    if (props.isPinned) pinAddress(this, address);
    dependOn(this, props.dependsOn ?? []);
    requireProvider(this, { provider: 'kubernetes', what: 'Updating an object in place', version: LOWEST_PROVIDER });
  }

  public override addOverride(path: string, value: unknown): void {
    super.addOverride(path, value);
    if (!/^manifest\..*\[\d+\]/.test(path)) return;
    const message = `The override ${shown(path)} cannot reach into a list, and writes a key with brackets in its name. For a job's pods, use podTemplate.`;
    warn(this, 'override', message);
  }

  public override toTerraform(): Fragment {
    const own: Fragment = super.toTerraform();
    const block = this.blockIn(own);
    const [manifest, locals] = hideUnknownMaps(this, this.friendlyUniqueId, block.manifest);
    block.manifest = manifest;
    return withLocals(own, locals);
  }

  /** Its own block, with the user's overrides. */
  protected blockIn({ resource }: Fragment): Block {
    return resource?.[this.terraformResourceType][this.friendlyUniqueId] ?? { manifest: { metadata: {} } };
  }

  // Built here and not by a token, so that `addOverride('manifest.spec.…')` can reach into it.
  protected override synthesizeAttributes(): Record<string, unknown> {
    return this.attributesOf(this.manifestOf());
  }

  /** As plain text. */
  protected manifestOf(): Manifest {
    const { apiVersion, kind, name, namespace, labels, annotations, body } = this.props;
    const metadata = { name, namespace, labels, annotations: unlessEmpty(annotations) };
    return { ...{ apiVersion, kind }, metadata, ...body?.() };
  }

  protected attributesOf(manifest: Manifest): { manifest: Manifest } {
    return { ...super.synthesizeAttributes(), manifest: verbatimDeep(manifest) };
  }
}

const ownersIn = treeState('kubernetesNames', () => new Map<string, Construct>());
const NAMING_PROPS: Record<string, string> = {
  KafkaUser: 'username',
  Kafka: 'clusterName',
  KafkaNodePool: 'clusterName',
};

/** Refuses a second object of one kind and name in a stack, and returns an id that only this object has. */
export function claimName(
  owner: Construct,
  object: Pick<ObjectProps, 'kind' | 'name' | 'namespace' | 'provider'>,
): string {
  const { kind, name, namespace, provider } = object;
  const id = idFor(owner, [kind, name, namespace, ...(provider?.alias ? [provider.alias] : [])]);
  const owners = ownersIn(TerraformStack.of(owner));
  const other = owners.get(id) ?? owner;
  if (other !== owner) {
    const problem = `the ${kind} ${shown(name)} is already declared by ${other.node.path}, and a namespace holds only one of a name`;
    const fix = `Give the one that is not deployed yet another ${NAMING_PROPS[kind] ?? 'deploymentName'}.`;
    refuse(owner, problem, kind === 'KafkaTopic' ? 'Share that topic object.' : fix);
  }
  owners.set(id, owner);
  return id;
}

export function withLocals(fragment: Fragment, added: Record<string, unknown>): Fragment {
  return unlessEmpty(added) ? { ...fragment, locals: { ...fragment.locals, ...added } } : fragment;
}

/** The provider stumbles over empty maps and lists, so they are left out. */
export function unlessEmpty<T extends object>(value: T | undefined): T | undefined {
  return value && Object.keys(value).length > 0 ? value : undefined;
}
