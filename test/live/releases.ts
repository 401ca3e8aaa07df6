import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cached, run } from './harness/tools/software';

const ROOT = join(__dirname, '../..');

/** The examples as a released commit of this repository synthesises them, with the jar of `Scram` built. */
export function releasedAssembly(commit: string): string {
  const folder = cached(`release-${commit}`, commit, (target) => {
    run('git', ['archive', '--output', join(target, 'source.tar'), commit], ROOT);
    run('tar', ['-xf', 'source.tar'], target);
    symlinkSync(join(ROOT, 'node_modules'), join(target, 'node_modules'));
    run(process.execPath, ['scripts/build.mjs'], target);
    const { context } = JSON.parse(readFileSync(join(target, 'cdk.json'), 'utf8'));
    run(process.execPath, ['--import', 'tsx', 'examples/app.ts'], target, {
      CDK_OUTDIR: 'cdk.out',
      CDK_CONTEXT_JSON: JSON.stringify({ ...context, 'aws:cdk:bundling-stacks': ['Scram'] }),
    });
  });
  return join(folder, 'cdk.out');
}
