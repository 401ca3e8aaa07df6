import { AccessRule, idWordsOf } from '../../../core/access/access-rule';
import { sortedEntries } from '../../../core/ordering/sorted-entries';
import { Owner } from '../../../core/validation/errors';
import { checkIamHasRules, ClusterIdentity, mergedStatements, ruleStatements } from './kafka-statements';
import { measurable, policySize } from './policy-size';
import { Statement } from './statements';

export const MAX_MANAGED_SIZE = 6144;

/** How a framework names things. */
export interface PolicyNames {
  idFor(words: string[]): string;
  /** The name, for which a deployment fails if it turns out to be empty or to hold a wildcard. */
  guard(name: string): string;
}

export interface PolicyPlan {
  /** It comes from the content, so that an update adds new policies first and removes the old ones last. */
  readonly id: string;
  statements(): Statement[];
}

/** One client's rules on one cluster, as IAM policies. */
export class KafkaPolicies {
  private readonly rules = new Map<string, AccessRule>();

  constructor(
    private readonly client: Owner,
    private readonly cluster: ClusterIdentity,
    private readonly names: PolicyNames,
  ) {}

  public add(rules: readonly AccessRule[]): void {
    checkIamHasRules(this.client, rules);
    for (const rule of rules) this.rules.set(this.names.idFor(idWordsOf(rule)), rule);
  }

  public get isEmpty(): boolean {
    return this.rules.size === 0;
  }

  public get merged(): Statement[] {
    return this.statementsOf(sortedEntries(this.rules));
  }

  /** A policy for each rule. Those of topics allow the connection, so without one of them that takes another. */
  public get inline(): PolicyPlan[] {
    const plans = [...this.rules].map(([id, rule]) => ({
      id,
      statements: () => ruleStatements(this.cluster, this.guarded(rule)),
    }));
    return this.hasTopic ? plans : [...plans, { id: 'Connect', statements: () => this.statementsOf([]) }];
  }

  public get inlineSize(): number {
    const cluster = measurable(this.cluster);
    const policies = [...this.rules.values()].map((rule) => ruleStatements(cluster, rule));
    if (!this.hasTopic) policies.push(mergedStatements(cluster, []));
    return policies.reduce((sum, statements) => sum + policySize(statements), 0);
  }

  public get mergedSize(): number {
    return this.sizeOf([...this.rules]);
  }

  /** As few policies as hold all the rules. */
  public get managed(): PolicyPlan[] {
    const parts: [string, AccessRule][][] = [[]];
    for (const entry of sortedEntries(this.rules)) {
      if (this.sizeOf([...parts.at(-1)!, entry]) > MAX_MANAGED_SIZE) parts.push([]);
      parts.at(-1)!.push(entry);
    }
    return parts.map((part) => ({
      id: this.names.idFor(['Managed', ...part.map(([id]) => id)]),
      statements: () => this.statementsOf(part),
    }));
  }

  private get hasTopic(): boolean {
    return [...this.rules.values()].some(({ resource }) => resource === 'Topic');
  }

  private sizeOf(entries: [string, AccessRule][]): number {
    const rules = entries.map(([, rule]) => rule);
    return policySize(mergedStatements(measurable(this.cluster), rules));
  }

  private statementsOf(entries: [string, AccessRule][]): Statement[] {
    const rules = entries.map(([, rule]) => this.guarded(rule));
    return mergedStatements(this.cluster, rules);
  }

  private guarded(rule: AccessRule): AccessRule {
    return { ...rule, name: this.names.guard(rule.name) };
  }
}
