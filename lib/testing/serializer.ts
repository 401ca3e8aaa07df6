import { withoutHashes } from './hashes';

// A snapshot serializer, in the form that jest's `snapshotSerializers` takes.

type Printer = (value: unknown, ...place: unknown[]) => string;

/** Whether the value has a hash to hide. */
export function test(value: unknown): boolean {
  return withoutHashes(value) !== value;
}

/** Prints the value as the test runner would, but for those hashes. */
export function serialize(value: unknown, ...rest: [...place: unknown[], printer: Printer]): string {
  const printer = rest.at(-1) as Printer;
  return printer(withoutHashes(value), ...rest.slice(0, -1));
}
