export function prefixed<T>(prefix: string, properties: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [`${prefix}.${key}`, value]));
}
