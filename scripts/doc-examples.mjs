import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './run.mjs';

const IMPORT = /^import [^;]+;\n/gm;

/** Each `ts` block of a page, as a module that exports `example`. `self` is the type of its `this`. */
export function examplesIn(page, self) {
  const text = readFileSync(join(root, page), 'utf8');
  return [...text.matchAll(/^```ts\n(.*?)^```/gms)].map(({ 1: code, index }) => ({
    line: text.slice(0, index).split('\n').length,
    source: `${(code.match(IMPORT) ?? []).join('')}export function example(this: ${self}) {\n${code.replace(IMPORT, '')}}\n`,
  }));
}
