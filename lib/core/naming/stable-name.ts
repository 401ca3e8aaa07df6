import { createHash } from 'node:crypto';

// Deployed names and construct ids are made here: a change to any result replaces users' resources.

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Letters, digits and hyphens that read like the path and differ for every path. */
export function stableName(path: readonly string[], maxLength: number): string {
  const hash = digest(JSON.stringify(path)).slice(0, 8);
  const words = path.join('-').match(/[a-zA-Z0-9]+/g) ?? [];
  const readable = words.join('-').slice(0, maxLength - hash.length - 1);
  return readable ? `${readable.replace(/-$/, '')}-${hash}` : hash;
}
