/**
 * Declares a piece of state that is kept on a construct, and returns the function that finds it there. The key is a
 * global symbol, so that two installed copies of the library share the state. Give it a new name if its type changes.
 */
export function treeState<T>(name: string, initial: () => T): (construct: object) => T {
  const key = Symbol.for(`secure-kafka-constructs.${name}`);
  return (construct) => {
    if (!Object.hasOwn(construct, key)) Object.defineProperty(construct, key, { value: initial() });
    return (construct as Record<symbol, T>)[key];
  };
}

/** The entry of a map, which is added on first use. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, initial: () => Value): Value {
  if (!map.has(key)) map.set(key, initial());
  return map.get(key)!;
}
