/** A jar, a zip, or a folder that stands for one. */
export interface Archive {
  /** The paths of its files, with '/' between the parts. */
  readonly names: ReadonlySet<string>;
  read(name: string): Buffer;
  /** One of its files, as a file on disk. */
  extract(name: string, target: string): void;
  /** Writes a copy of the same kind, with these changes. */
  copyTo(target: string, changes: ArchiveChanges): void;
}

export interface ArchiveChanges {
  readonly removes?: (name: string) => boolean;
  /** Each takes the place of a file of the same name. */
  readonly additions: readonly Addition[];
}

/** A file to add: new content, a file on disk, or a file of another archive. */
export type Addition = { readonly name: string } & (
  { readonly content: Buffer } | { readonly file: string } | { readonly from: Archive }
);

/** The file is not what it was taken for. The message says how, as in "it is not a zip file". */
export class UnreadableArchive extends Error {}
