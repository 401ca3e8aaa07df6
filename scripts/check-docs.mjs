// Type-checks every `ts` block of the README and the docs, each as a module of its own.
// A block may use the names in docs/context.d.ts without declaring them.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.mjs';

const folder = join(root, '.cache/docs');
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });

const docs = readdirSync(join(root, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'));
let blocks = 0;
for (const page of ['README.md', ...docs.map((file) => join('docs', file))]) {
  const text = readFileSync(join(root, page), 'utf8');
  for (const { 1: code, index } of text.matchAll(/^```ts\n(.*?)^```/gms)) {
    const imports = /^import [^;]+;\n/gm;
    const body = `export function example(this: import('aws-cdk-lib').Stack) {\n${code.replace(imports, '')}}\n`;
    const line = text.slice(0, index).split('\n').length;
    writeFileSync(join(folder, `${page.replace(/\W/g, '-')}-${line}.ts`), (code.match(imports) ?? []).join('') + body);
    blocks++;
  }
}
writeFileSync(
  join(folder, 'tsconfig.json'),
  JSON.stringify({ extends: '../../tsconfig.json', include: ['*.ts', '../../docs/context.d.ts'] }),
);
run(process.execPath, ['node_modules/typescript/bin/tsc', '--noEmit', '-p', folder]);
console.log(`${blocks} examples in the docs compile.`);
