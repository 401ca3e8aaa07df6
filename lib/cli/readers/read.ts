import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ACCESS_METADATA_FILE } from '../../core/access/access-metadata';
import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';
import { Json } from '../expressions/value';
import { readAssembly } from './cdk';
import { readJson } from './json-file';
import { accessOf, merge, Output } from './model';
import { readStack } from './terraform';

const USUAL_FOLDERS = ['cdk.out', 'cdktf.out', 'yarn.out'];

type Synthesised =
  | { readonly kind: 'cdk' | 'yarn'; readonly folder: string; readonly manifest: Json }
  | { readonly kind: 'terraform'; readonly files: string[] };

export function readOutput(folder: string): Output {
  const read = (output: Synthesised): Output => {
    if (output.kind === 'terraform') return merge(output.files.map(readStack));
    return output.kind === 'cdk' ? readAssembly(output.folder, output.manifest) : readBundles(output.folder);
  };
  return merge(findOutputs(folder).map(read));
}

/** Takes the output of a synthesis, or a folder that holds those of several under their usual names. */
export function findOutputs(folder: string): Synthesised[] {
  const inner = USUAL_FOLDERS.map((name) => join(folder, name)).filter((path) =>
    existsSync(join(path, 'manifest.json')),
  );
  if (inner.length > 0) return inner.flatMap(findOutputs);
  if (existsSync(join(folder, 'cdk.tf.json'))) return [{ kind: 'terraform', files: [join(folder, 'cdk.tf.json')] }];
  const manifest = existsSync(join(folder, 'manifest.json')) ? readJson(join(folder, 'manifest.json')) : {};
  if (manifest.artifacts || manifest.yarnBundles)
    return [{ kind: manifest.artifacts ? 'cdk' : 'yarn', folder, manifest }];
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
  const { notes, jobs } = readJson(join(folder, ACCESS_METADATA_FILE));
  const stack = 'YARN';
  return merge([
    {
      accesses: notes.map((entry: Json) => accessOf(stack, entry)),
      stateful: jobs.map(({ path, ...identity }: Json) => ({
        kind: 'job',
        stack,
        address: identity.jobName,
        name: path,
        identity,
        fate: 'is not stopped',
      })),
    },
  ]);
}
