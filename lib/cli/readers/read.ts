import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { ACCESS_METADATA_FILE } from '../../core/access/access-metadata';
import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';
import { readAssembly } from './cdk';
import { readJson } from './json-file';
import { accessOf, Json, merge, Output } from './model';
import { readStack, readStacks } from './terraform';

const USUAL_FOLDERS = ['cdk.out', 'cdktf.out', 'yarn.out'];

/** Reads the output of a synthesis, or a folder that holds those of several under their usual names. */
export function readOutput(folder: string): Output {
  const inner = USUAL_FOLDERS.map((name) => join(folder, name)).filter((path) =>
    existsSync(join(path, 'manifest.json')),
  );
  if (inner.length > 0) return merge(inner.map(readOutput));
  if (existsSync(join(folder, 'cdk.tf.json'))) return readStack(basename(resolve(folder)), join(folder, 'cdk.tf.json'));
  const manifest = existsSync(join(folder, 'manifest.json')) ? readJson(join(folder, 'manifest.json')) : {};
  if (manifest.artifacts) return readAssembly(folder, manifest);
  if (manifest.stacks) return readStacks(folder, manifest);
  if (manifest.yarnBundles) return readBundles(folder);
  throw new UsageError(
    `${shown(folder)} holds no synthesised output. Synthesise first, or name a folder such as cdk.out.`,
  );
}

function readBundles(folder: string): Output {
  const { notes, jobs } = readJson(join(folder, ACCESS_METADATA_FILE));
  const stack = 'YARN';
  return merge([
    {
      accesses: notes.map((entry: Json) => accessOf(stack, entry, (value) => [String(value)])),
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
