import { createHash } from 'node:crypto';
import { DataKubernetesResources } from '@cdktf/provider-kubernetes/lib/data-kubernetes-resources';
import { TerraformDataSource } from 'cdktf';
import { Construct } from 'constructs';
import { dependOn, isReadyAfter } from '../../cdktf-shared/depends-on';
import { expression, tokensIn, verbatim } from '../../cdktf-shared/escaping';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { Fragment, KubernetesObject, Manifest, ObjectProps, withLocals } from './object';
import { Verdict } from './verdict';

const REVISION = 'secure-kafka/revision';
const REVISION_LENGTH = 16;

/**
 * An object that an operator acts on. The provider cannot wait for a rejection, takes an old status for a new one, and
 * taints what it gives up on. So it waits only until the operator has answered this very change, and a data source then
 * reads the answer, and fails with the operator's reason.
 */
export class ReconciledObject extends KubernetesObject {
  private readonly before: TerraformDataSource;
  private readonly after: TerraformDataSource;
  private readonly outdated?: TerraformDataSource;

  constructor(
    scope: Construct,
    id: string,
    props: ObjectProps,
    private readonly verdict: Verdict,
  ) {
    super(scope, id, props);
    this.timeouts.create = `${verdict.createMinutes}m`;
    this.timeouts.update = `${verdict.updateMinutes}m`;
    this.before = this.read('Before');
    this.after = this.read('After');
    dependOn(this.after, [this]);
    isReadyAfter(this, this.after);
    if (verdict.hidesMetadata) {
      this.outdated = this.read('Outdated');
      this.outdated.addOverride(
        'label_selector',
        expression(() => `"${REVISION},${REVISION}!=${this.revision(this.manifestOf())}"`),
      );
    }
    this.checkAnswer();
  }

  /** An expression for the object as it was when Terraform planned. It fails if there was none. */
  public get previous(): string {
    return `${addressOf(this.before)}.objects[0]`;
  }

  /** An expression for the object once the operator has accepted it. */
  public get current(): string {
    return `${this.checkAddress}.objects[0]`;
  }

  public get checkAddress(): string {
    return addressOf(this.after);
  }

  /** An expression for whether this apply changes the spec of an object that exists. */
  public get isChanging(): string {
    if (this.outdated) return `length(${addressOf(this.outdated)}.objects) > 0`;
    const revision = `"${this.revision(this.manifestOf())}"`;
    // The first release wrote no revision.
    return `try(${this.previous}.metadata.annotations["${REVISION}"], ${revision}) != ${revision}`;
  }

  /** Reads the operator's answer again when these change, since it reports on them in this object's status. */
  public checkAgainAfter(others: KubernetesObject[]): void {
    dependOn(this.after, others);
  }

  public override toTerraform(): Fragment {
    const own = super.toTerraform();
    return this.isPlain(this.manifestOf())
      ? own
      : withLocals(own, { [this.specName]: this.blockIn(own).manifest.spec });
  }

  protected override synthesizeAttributes(): Record<string, unknown> {
    const manifest = this.manifestOf();
    const attributes = this.attributesOf(manifest);
    const { metadata } = attributes.manifest;
    const place = this.verdict.hidesMetadata ? 'labels' : 'annotations';
    metadata[place] = { ...metadata[place], [REVISION]: this.revision(manifest) };
    const generation = this.verdict.observesGeneration && { 'status.observedGeneration': this.generationPattern() };
    return { ...attributes, wait: { fields: { ...this.verdict.fields, ...generation } } };
  }

  private get specName(): string {
    return `${this.friendlyUniqueId}_spec`;
  }

  private read(id: string): TerraformDataSource {
    const { apiVersion, kind, name, namespace, provider } = this.props;
    const query = { apiVersion, kind, namespace: verbatim(namespace), fieldSelector: `metadata.name=${name}` };
    // Unlike the data source for one object, this one takes it that there may be none.
    return new DataKubernetesResources(this, id, { ...query, provider });
  }

  private checkAnswer(): void {
    const { kind, name } = this.props;
    const { hasFailed, reason, advice } = this.verdict;
    const status = 'self.objects[0].status';
    const check = {
      condition: `\${!try(${hasFailed(status)}, false)}`,
      error_message: `${verbatim(`${this.node.scope!.node.path}: ${kind} ${name} is not ready`)}: \${try(${reason(status)}, "no reason is given")}\n${advice}`,
    };
    this.after.addOverride('lifecycle.postcondition', [check]);
    // An unknown argument defers the read to the apply. So an object that is broken already blocks no plan that mends it.
    const unknown = 'timestamp() == "" ? 2 : 1';
    this.after.addOverride(
      'limit',
      expression(() => `try(${hasFailed(`${this.previous}.status`)}, false) ? (${unknown}) : 1`),
    );
  }

  /** It is the same before and after a change, so that the next plan is empty. */
  private generationPattern(): string {
    const status = `${this.previous}.status`;
    const seen = `coalesce(try(${status}.observedGeneration, null), 0)`;
    // An object that never settled is tainted, and its successor starts again at 1.
    const { isSettled } = this.verdict;
    const isStale = isSettled ? ` && (${seen} != 1 || try(${isSettled(status)}, false))` : '';
    const expected = `max(1, ${seen} + (${this.isChanging}${isStale} ? 1 : 0))`;
    // Others may change the object too, and one that is replaced starts again at 1.
    const accepted = `[for n in [${expected}] : concat(n > 2 ? [1] : [], range(n, n + 10))][0]`;
    return `^(\${join("|", ${accepted})})$`;
  }

  private isPlain({ spec }: Manifest): boolean {
    return this.rawOverrides.manifest?.spec === undefined && tokensIn(JSON.stringify(spec)).length === 0;
  }

  /** A hash of the spec's value, whether that is known now or only to Terraform. */
  private revision(manifest: Manifest): string {
    if (!this.isPlain(manifest)) return `\${substr(sha256(jsonencode(local.${this.specName})), 0, ${REVISION_LENGTH})}`;
    return createHash('sha256').update(jsonencode(manifest.spec)).digest('hex').slice(0, REVISION_LENGTH);
  }
}

function addressOf({ terraformResourceType, friendlyUniqueId }: TerraformDataSource): string {
  return `data.${terraformResourceType}.${friendlyUniqueId}`;
}

/** As Terraform's function of that name. */
function jsonencode(value: unknown): string {
  const inOrder = (_key: string, inner: unknown): unknown =>
    inner?.constructor === Object ? Object.fromEntries(sortedEntries(Object.entries(inner))) : inner;
  return JSON.stringify(value, inOrder)
    .normalize('NFC')
    .replace(/[<>&\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
