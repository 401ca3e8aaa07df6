import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cached, run } from './harness/tools/software';

const ROOT = join(__dirname, '../..');

/** The commit of each earlier release, the oldest first. Users may have deployed its output. */
export const COMMITS = { '0.1.0': '4449902', '0.2.0': '0824690' };
export const RELEASES = Object.values(COMMITS);

/** The examples as a released commit of this repository synthesises them, with the jar of `Scram` built. */
export function releasedAssembly(commit: string): string {
  return join(release(commit), 'cdk.out');
}

/** The folder of that commit's example for Terraform, as the stack `Scram`. */
export function releasedTerraformStack(commit: string): string {
  const outdir = cached(`release-${commit}-terraform`, commit, (target) => {
    const program = `
      const app = new (require('cdktf').App)({ outdir: ${JSON.stringify(target)} });
      new (require('./examples/terraform/scram-stack.ts').ScramStack)(app, 'Scram');
      app.synth();`;
    run(process.execPath, ['--import', 'tsx', '--eval', program], release(commit));
  });
  return join(outdir, 'stacks/Scram');
}

/** The jar that is deployed with that commit's example. */
export function releasedJar(commit: string): string {
  const assembly = releasedAssembly(commit);
  const { files } = JSON.parse(readFileSync(join(assembly, 'Scram.assets.json'), 'utf8'));
  const paths = Object.values<any>(files).map(({ source }) => join(assembly, source.path));
  return paths.find((path) => path.endsWith('.jar'))!;
}

/** A file of that commit's examples, running on today's library. */
export function releasedExample(commit: string, file: string): any {
  return jest.requireActual(join(release(commit), 'examples', file));
}

/** An entry point of that commit's library, such as `kubernetes`. */
export function releasedLibrary(commit: string, entryPoint: string): any {
  return jest.requireActual(join(release(commit), 'dist', entryPoint));
}

function release(commit: string): string {
  return cached(`release-${commit}`, commit, (target) => {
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
}
