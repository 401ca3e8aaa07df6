import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ACCESS_METADATA_FILE } from '../../core/access/access-metadata';
import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';
import { Json } from '../expressions/value';
import { AssemblyStack, stacksIn } from './assembly';
import { readAssembly } from './cdk';
import { readJson } from './json-file';
import { accessOf, merge, Output } from './model';
import { readStack } from './terraform';

/** A YARN app has no stacks, so all of it counts as this one. */
export const YARN_STACK = 'YARN';
const USUAL_FOLDERS = ['cdk.out', 'cdktf.out', 'yarn.out'];

export type Synthesised =
  | { readonly kind: 'cdk'; readonly folder: string; stacks(): AssemblyStack[] }
  | { readonly kind: 'yarn'; readonly folder: string }
  | { readonly kind: 'terraform'; readonly files: string[] };

export function readOutput(outputs: Synthesised[]): Output {
  const read = (output: Synthesised): Output => {
    if (output.kind === 'terraform') return merge(output.files.map(readStack));
    return output.kind === 'cdk' ? readAssembly(output.stacks()) : readBundles(output.folder);
  };
  return merge(outputs.map(read));
}

/** Takes the output of a synthesis, or a folder that holds those of several under their usual names. */
export function findOutputs(folder: string): Synthesised[] {
  const inner = USUAL_FOLDERS.map((name) => join(folder, name)).filter((path) =>
    existsSync(join(path, 'manifest.json')),
  );
  if (inner.length > 0) return inner.flatMap(findOutputs);
  if (existsSync(join(folder, 'cdk.tf.json'))) return [{ kind: 'terraform', files: [join(folder, 'cdk.tf.json')] }];
  const manifest = existsSync(join(folder, 'manifest.json')) ? readJson(join(folder, 'manifest.json')) : {};
  let stacks: AssemblyStack[] | undefined;
  if (manifest.artifacts) return [{ kind: 'cdk', folder, stacks: () => (stacks ??= stacksIn(folder, manifest)) }];
  if (manifest.yarnBundles) return [{ kind: 'yarn', folder }];
  if (manifest.stacks) {
    return [
      {
        kind: 'terraform',
        files: Object.values<Json>(manifest.stacks).map((it) => join(folder, it.synthesizedStackPath)),
      },
    ];
  }
  throw new UsageError(
    `${shown(folder)} holds no synthesised output. Synthesise first, or name a folder such as cdk.out.`,
  );
}

function readBundles(folder: string): Output {
  const { notes, topics, accepted } = readJson(join(folder, ACCESS_METADATA_FILE));
  const accesses = notes.map((entry: Json) => accessOf(YARN_STACK, entry));
  return merge([{ accesses, topics, stacks: [YARN_STACK], accepted }]);
}
