import { isMet, Scope } from '../../../../lib/cli/expressions/cloudformation';

/** A template without the resources and outputs whose condition is false, and with only the chosen branch of each `Fn::If`. */
export function withConditionsApplied(template: any, scope: Scope): any {
  const holds = (condition: string): boolean => isMet(condition, { ...scope, template });
  const chosen = (value: any): any => {
    if (Array.isArray(value)) return value.map(chosen);
    if (typeof value !== 'object' || value === null) return value;
    if (!value['Fn::If']) return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, chosen(inner)]));
    const [condition, yes, no] = value['Fn::If'];
    return chosen(holds(condition) ? yes : no);
  };
  const kept = (section = {}): object =>
    chosen(Object.fromEntries(Object.entries<any>(section).filter(([, it]) => !it.Condition || holds(it.Condition))));
  return { ...template, Resources: kept(template.Resources), Outputs: kept(template.Outputs) };
}
