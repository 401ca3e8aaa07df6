import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { App } from 'cdktf';
import { Construct } from 'constructs';
import { zipSync } from 'fflate';
import { FolderArchive } from '../../../core/jar/folder-archive';
import { stableName } from '../../../core/naming/stable-name';
import { refuse, shown } from '../../../core/validation/errors';

/** More would need Zip64. */
const MAX_ZIP_ENTRIES = 65_535;

/**
 * Returns the path of a zip that has the same bytes on every machine. cdktf's own archives hold the files' times, and
 * fail on a path with a space.
 */
export function zipFolder(application: Construct, path: string): string {
  const outdir = resolve(App.of(application).outdir);
  const folder = new FolderArchive(path);
  // The app's output may be inside the folder, and would change the zip at each synthesis.
  const isOutput = (name: string): boolean => resolve(path, name).startsWith(outdir + sep);
  const holdsOutput = outdir.startsWith(resolve(path) + sep);
  const names = [...folder.names].filter((name) => !(holdsOutput && isOutput(name))).sort();
  if (names.length === 0 || names.length > MAX_ZIP_ENTRIES) {
    const problem = `the folder ${shown(path)} has ${names.length} files, and code needs 1 to ${MAX_ZIP_ENTRIES}`;
    refuse(application, problem, 'Check the path, or give a zip of your own.');
  }
  const files = names.map((name) => {
    const isExecutable = (statSync(join(path, name)).mode & 0o100) !== 0;
    return [name, [folder.read(name), { attrs: (isExecutable ? 0o100755 : 0o100644) * 2 ** 16 }]];
  });
  const target = join(outdir, 'folders', stableName([application.node.path], 100), 'code.zip');
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1), os: 3 }));
  return target;
}
