import { closeSync, openSync, writeFileSync } from 'node:fs';
import { inflateRawSync } from 'node:zlib';
import { Archive, ArchiveChanges, UnreadableArchive } from './archive';
import { chunksOf, damaged, METHODS, readAt, readDirectory, SIGNATURES, SIZES, ZipDirectory } from './zip-directory';
import { ZipWriter } from './zip-writer';

const ENCRYPTED = 1;

/** A jar or zip on disk. Only its directory is held in memory. */
export class ZipArchive implements Archive {
  public readonly names = new Set<string>();
  private readonly directory: ZipDirectory;

  constructor(private readonly path: string) {
    this.directory = withFile(path, 'r', readDirectory);
    for (const { name } of this.directory.entries) if (!name.endsWith('/')) this.names.add(name);
  }

  public read(name: string): Buffer {
    return withFile(this.path, 'r', (file) => {
      const { start, end, isDeflated } = this.dataOf(file, name);
      const bytes = readAt(file, start, end - start);
      return isDeflated ? unlessDamaged(() => inflateRawSync(bytes)) : bytes;
    });
  }

  public extract(name: string, target: string): void {
    // Loaded on first use. Node's own zlib cannot inflate piece by piece without the event loop.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { Inflate } = require('fflate') as typeof import('fflate');
    withFile(this.path, 'r', (file) =>
      withFile(target, 'w', (output) => {
        const { start, end, isDeflated } = this.dataOf(file, name);
        const inflater = new Inflate((bytes) => writeFileSync(output, bytes));
        for (const chunk of chunksOf(file, start, end)) {
          if (isDeflated) unlessDamaged(() => inflater.push(Buffer.from(chunk)));
          else writeFileSync(output, chunk);
        }
        if (isDeflated) unlessDamaged(() => inflater.push(Buffer.alloc(0), true));
      }),
    );
  }

  public copyTo(target: string, { removes, additions }: ArchiveChanges): void {
    const added = new Set(additions.map(({ name }) => name));
    withFile(target, 'w', (output) => {
      const writer = new ZipWriter(output);
      this.copyEntries(writer, (name) => !added.has(name) && !removes?.(name));

      const namesByZip = new Map<ZipArchive, Set<string>>();
      for (const addition of additions) {
        const { name } = addition;
        if ('content' in addition) writer.addContent(name, addition.content);
        else if ('file' in addition) writer.addFile(name, addition.file);
        else if (!(addition.from instanceof ZipArchive)) writer.addContent(name, addition.from.read(name));
        else namesByZip.set(addition.from, (namesByZip.get(addition.from) ?? new Set<string>()).add(name));
      }
      for (const [zip, names] of namesByZip) zip.copyEntries(writer, (name) => names.has(name));
      writer.finish();
    });
  }

  private copyEntries(writer: ZipWriter, keeps: (name: string) => boolean): void {
    withFile(this.path, 'r', (file) => writer.copy(file, this.directory, keeps));
  }

  private dataOf(file: number, name: string): { start: number; end: number; isDeflated: boolean } {
    // Of two entries with one name, Java reads the last.
    const { offset, compressedSize } = this.directory.entries.findLast((entry) => entry.name === name)!;
    const header = readAt(file, offset, SIZES.local);
    if (header.readUInt32LE() !== SIGNATURES.local) throw damaged();
    const method = header.readUInt16LE(8);
    if (header.readUInt16LE(6) & ENCRYPTED) throw new UnreadableArchive('it is encrypted');
    if (method !== METHODS.stored && method !== METHODS.deflated) {
      throw new UnreadableArchive('it is compressed by another method than deflate, which Java cannot read');
    }
    const start = offset + SIZES.local + header.readUInt16LE(26) + header.readUInt16LE(28);
    if (start + compressedSize > this.directory.offset) throw damaged();
    return { start, end: start + compressedSize, isDeflated: method === METHODS.deflated };
  }
}

function withFile<T>(path: string, flags: string, work: (file: number) => T): T {
  const file = openSync(path, flags);
  try {
    return work(file);
  } finally {
    closeSync(file);
  }
}

function unlessDamaged<T>(inflate: () => T): T {
  try {
    return inflate();
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? error : damaged();
  }
}
