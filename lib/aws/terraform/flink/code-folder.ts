import { statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { App } from 'cdktf';
import { Construct } from 'constructs';
import { FolderArchive } from '../../../core/jar/folder-archive';
import { stableName } from '../../../core/naming/stable-name';
import { refuse, shown } from '../../../core/validation/errors';
import { MAX_ZIP_ENTRIES, writeZip, zipOf } from '../shared/zip';

/** Returns the path of the zip. */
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
  const entries = names.map((name) => ({
    name,
    content: folder.read(name),
    isExecutable: (statSync(join(path, name)).mode & 0o100) !== 0,
  }));
  const target = join(outdir, 'folders', stableName([application.node.path], 100), 'code.zip');
  writeZip(target, zipOf(entries));
  return target;
}
