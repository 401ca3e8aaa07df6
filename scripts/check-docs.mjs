// Type-checks every `ts` block of the README and the docs, each as a module of its own.
// A block may use the names in docs/context.d.ts without declaring them. A page's whole files may import each other.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { examplesIn } from './doc-examples.mjs';
import { root, run } from './run.mjs';

const folder = join(root, '.cache/docs');
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });

const docs = readdirSync(join(root, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'));
let blocks = 0;
for (const page of ['README.md', ...docs.map((file) => join('docs', file))]) {
  for (const { line, file, source } of examplesIn(page, "import('aws-cdk-lib').Stack")) {
    const target = join(folder, page.replace(/\W/g, '-'), file ?? `${line}.ts`);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, source);
    blocks++;
  }
}
writeFileSync(
  join(folder, 'tsconfig.json'),
  JSON.stringify({
    extends: '../../tsconfig.json',
    compilerOptions: { types: ['node', 'jest'] },
    include: ['**/*.ts', '../../docs/context.d.ts'],
  }),
);
run(process.execPath, ['node_modules/typescript/bin/tsc', '--noEmit', '-p', folder]);
console.log(`${blocks} examples in the docs compile.`);
