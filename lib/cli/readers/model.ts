import { AccessMetadata } from '../../core/access/access-metadata';
import { display } from '../expressions/texts';
import { Json, mapTexts, Unsettled, Value } from '../expressions/value';

/** An access, with each value that is known only after deployment shown as `<what it is>`. */
export interface Access extends Omit<AccessMetadata, 'connection' | 'principalIsInSecret'> {
  readonly stack: string;
}

/** Something whose replacement or removal loses data or state, or that cannot be declared twice. */
export interface Stateful {
  readonly kind: 'cluster' | 'topic' | 'job' | 'node pool' | 'principal' | 'security group rule';
  /** For a nested stack, its root. */
  readonly stack: string;
  /** Its logical id after those of its nested stacks, its Terraform address, or its folder. */
  readonly address: string;
  /** Those from which Terraform moves it. */
  readonly formerAddresses?: string[];
  readonly name: string;
  /** The settings of which a change replaces it. */
  readonly identity: Record<string, unknown>;
  /** What then becomes of the old one. */
  readonly fate: string;
  /** Settings that an update can change only in some ways, by the names of their props. */
  readonly shape?: Record<string, unknown>;
  /** The name that AWS allows only once, if the template gives it. */
  readonly physicalName?: string;
  /** Set if a resource of another address in the same stack takes it over. It is the same for both. */
  readonly handedOverAs?: string;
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
  readonly stateful: Stateful[];
  readonly applications: Application[];
  readonly outputs: StackOutput[];
}

export function merge(parts: Partial<Output>[]): Output {
  return {
    accesses: parts.flatMap((part) => part.accesses ?? []),
    stateful: parts.flatMap((part) => part.stateful ?? []),
    applications: parts.flatMap((part) => part.applications ?? []),
    outputs: parts.flatMap((part) => part.outputs ?? []),
  };
}

/** `evaluated` is the metadata with a framework's expressions worked out. */
export function accessOf(stack: string, evaluated: Json): Access {
  const fields = Object.entries<Value>(evaluated).filter(
    ([key]) => !['connection', 'principalIsInSecret'].includes(key),
  );
  return { ...Object.fromEntries(fields.map(([key, value]) => [key, mapTexts(value, display)])), stack } as Access;
}

/** Each group is a pair of its id and its properties. */
export function applicationOf(path: string, groups: [Value, Value][]): Application {
  const propertiesOf = (map: Value): Json => (map instanceof Unsettled ? { '*': map } : map);
  return { path, groups: Object.fromEntries(groups.map(([id, map]) => [display(id), propertiesOf(map)])) };
}

/** The values at these dotted paths. */
export function pick(value: Json, paths: string[]): Record<string, unknown> {
  return Object.fromEntries(paths.map((path) => [path, path.split('.').reduce((inner, key) => inner?.[key], value)]));
}
