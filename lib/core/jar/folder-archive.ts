import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Archive, ArchiveChanges } from './archive';

/** A folder that is zipped when it is uploaded. */
export class FolderArchive implements Archive {
  public readonly names: ReadonlySet<string>;

  constructor(private readonly folder: string) {
    this.names = new Set(filesIn(folder, ''));
  }

  public read(name: string): Buffer {
    return readFileSync(join(this.folder, name));
  }

  public extract(name: string, target: string): void {
    copyFileSync(join(this.folder, name), target);
  }

  public copyTo(target: string, { removes, additions }: ArchiveChanges): void {
    const place = (name: string): string => {
      mkdirSync(dirname(join(target, name)), { recursive: true });
      return join(target, name);
    };
    const added = new Set(additions.map(({ name }) => name));
    for (const name of [...this.names].filter((each) => !added.has(each) && !removes?.(each))) {
      this.extract(name, place(name));
      chmodSync(join(target, name), statSync(join(this.folder, name)).mode);
    }
    for (const addition of additions) {
      const { name } = addition;
      if ('file' in addition) copyFileSync(addition.file, place(name));
      else writeFileSync(place(name), 'content' in addition ? addition.content : addition.from.read(name));
    }
  }
}

// Links are followed, as they are when the folder is zipped.
function filesIn(root: string, folder: string): string[] {
  return readdirSync(join(root, folder)).flatMap((entry) => {
    const stats = statSync(join(root, folder, entry), { throwIfNoEntry: false });
    if (stats?.isDirectory()) return filesIn(root, `${folder}${entry}/`);
    return stats?.isFile() ? [folder + entry] : [];
  });
}
