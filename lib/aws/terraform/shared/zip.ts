import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { ZipOptions, zipSync } from 'fflate';

/** More would need Zip64. */
export const MAX_ZIP_ENTRIES = 65_535;

export interface ZipEntry {
  readonly name: string;
  readonly content: Buffer;
  readonly isExecutable?: boolean;
}

/** The same bytes on every machine. cdktf's own archives hold the files' times, and fail on a path with a space. */
export function zipOf(entries: ZipEntry[], level?: ZipOptions['level']): Uint8Array {
  const files = entries.map(({ name, content, isExecutable }) => [
    name,
    [content, { attrs: (isExecutable ? 0o100755 : 0o100644) * 2 ** 16 }],
  ]);
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1), os: 3, level });
}

export function writeZip(target: string, zip: Uint8Array): void {
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, zip);
}
