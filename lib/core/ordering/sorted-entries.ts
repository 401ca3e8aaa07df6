/** The entries of a map in an order that depends on neither the order of calls nor the locale. */
export function sortedEntries<T>(entries: Iterable<[string, T]>): [string, T][] {
  return [...entries].sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

export function sortedByKey<T>(map: Record<string, T>): Record<string, T> {
  return Object.fromEntries(sortedEntries(Object.entries(map)));
}
