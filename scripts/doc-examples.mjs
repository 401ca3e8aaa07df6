import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './run.mjs';

const IMPORT = /^import [^;]+;\n/gm;

// The sentence before a whole file ends with its path, as in "Save it as `lib/stack.ts`:".
const BLOCK = /(?<=`([^`\s]+\.ts)`:\n\n|^)```ts\n(.*?)^```/gms;

/**
 * Each `ts` block of a page, as a module that exports `example`. `self` is the type of its `this`.
 * A block that is a whole file stays as it is, and has that `file`.
 */
export function examplesIn(page, self) {
  const text = readFileSync(join(root, page), 'utf8');
  return [...text.matchAll(BLOCK)].map(({ 1: file, 2: code, index }) => ({
    line: text.slice(0, index).split('\n').length,
    file,
    source: file
      ? code
      : `${(code.match(IMPORT) ?? []).join('')}export function example(this: ${self}) {\n${code.replace(IMPORT, '')}}\n`,
  }));
}
