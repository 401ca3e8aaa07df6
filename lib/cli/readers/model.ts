import { AcceptedWarning, AccessMetadata } from '../../core/access/access-metadata';
import { DeclaredTopic } from '../../core/model/kafka-model';
import { display } from '../expressions/texts';
import { Json, mapTexts, Unsettled, Value } from '../expressions/value';

/** An access, with each value that is known only after deployment shown as `<what it is>`. */
export interface Access extends Omit<AccessMetadata, 'connection' | 'principalIsInSecret'> {
  readonly stack: string;
}

/** A Managed Flink application. */
export interface Application {
  readonly path: string;
  readonly groups: Record<string, Record<string, Value>>;
}

export interface StackOutput {
  readonly stack: string;
  readonly name: string;
  readonly value: Value;
}

export interface Output {
  readonly accesses: Access[];
  /** As the constructs were given them, before any override. Format versions 1 and 2 wrote none. */
  readonly topics: DeclaredTopic[];
  readonly stacks: string[];
  readonly accepted: AcceptedWarning[];
  applications(): Application[];
  readonly outputs: StackOutput[];
}

export function merge(parts: Partial<Output>[]): Output {
  return {
    accesses: parts.flatMap((part) => part.accesses ?? []),
    topics: parts.flatMap((part) => part.topics ?? []),
    stacks: parts.flatMap((part) => part.stacks ?? []),
    accepted: parts.flatMap((part) => part.accepted ?? []),
    applications: () => parts.flatMap((part) => part.applications?.() ?? []),
    outputs: parts.flatMap((part) => part.outputs ?? []),
  };
}

/** `evaluate` works out a framework's expressions. */
export function accessOf(stack: string, metadata: Json, evaluate = (value: Json): Value => value): Access {
  const fields = Object.entries<Json>(metadata).filter(([key]) => !['connection', 'principalIsInSecret'].includes(key));
  const shown = fields.map(([key, value]) => [key, mapTexts(evaluate(value), display)]);
  const access = Object.fromEntries(shown) as Access;
  return { ...access, reasons: access.reasons ?? access.rules.map(usualReason), stack };
}

/** Release 0.1.0 stored no reasons. */
function usualReason(grant: string): string {
  if (grant.startsWith('Read Topic')) return 'to fetch its records';
  if (grant.startsWith('Write Topic')) return 'to append records';
  if (grant.startsWith('Write')) return 'to write in transactions';
  if (grant.startsWith('Read Group Prefixed')) return 'Spark makes up a group for each query';
  return grant.includes(' spark-executor-') ? "Spark's executors have their own group" : 'to keep its offsets';
}

/** Each group is a pair of its id and its properties. */
export function applicationOf(path: string, groups: [Value, Value][]): Application {
  const propertiesOf = (map: Value): Json => (map instanceof Unsettled ? { '*': map } : map);
  return { path, groups: Object.fromEntries(groups.map(([id, map]) => [display(id), propertiesOf(map)])) };
}
