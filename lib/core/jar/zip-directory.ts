import { fstatSync, readSync } from 'node:fs';
import { UnreadableArchive } from './archive';

// Synthesis is synchronous and a jar can have 500 MB. The zip libraries on npm are asynchronous or hold the whole file
// in memory, so the format (PKWARE's APPNOTE) is read and written here.

export const SIGNATURES = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, end64: 0x06064b50 };
export const LOCATOR_64 = 0x07064b50;
export const METHODS = { stored: 0, deflated: 8 };
export const SIZES = { local: 30, central: 46, end: 22, end64: 56, locator64: 20 };
/** In a field of 32 bits, says that the value is in the zip64 extra field. */
export const IN_ZIP64 = 0xffffffff;

const ZIP64_EXTRA = 1;
const CHUNK_BYTES = 1 << 20;

export interface ZipEntry {
  readonly name: string;
  /** Where its record starts in the central directory. */
  readonly record: number;
  readonly size: number;
  readonly compressedSize: number;
  /** Where its local header starts in the file. */
  readonly offset: number;
}

export interface ZipDirectory {
  readonly bytes: Buffer;
  /** Where it starts in the file, which is where the last entry ends. */
  readonly offset: number;
  readonly entries: readonly ZipEntry[];
}

export function readDirectory(file: number): ZipDirectory {
  const { offset, size, shift } = locate(file);
  const bytes = readAt(file, offset, size);
  const entries: ZipEntry[] = [];
  for (let record = 0; record < size;) {
    if (record + SIZES.central > size || bytes.readUInt32LE(record) !== SIGNATURES.central) throw damaged();
    const extraStart = record + SIZES.central + bytes.readUInt16LE(record + 28);
    const extraEnd = extraStart + bytes.readUInt16LE(record + 30);
    let wide: number | undefined;
    const field = (at: number): number => {
      const value = bytes.readUInt32LE(record + at);
      if (value !== IN_ZIP64) return value;
      wide = wide === undefined ? zip64Values(bytes, extraStart, extraEnd) : wide + 8;
      if (wide + 8 > size) throw damaged();
      return Number(bytes.readBigUInt64LE(wide));
    };
    const name = bytes.toString('utf8', record + SIZES.central, extraStart);
    // In the order in which the zip64 field has them.
    entries.push({ name, record, size: field(24), compressedSize: field(20), offset: field(42) + shift });
    record = extraEnd + bytes.readUInt16LE(record + 32);
  }
  return { bytes, offset, entries };
}

export function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  if (readSync(file, bytes, 0, length, position) !== length) throw damaged();
  return bytes;
}

/** A range of a file, piece by piece. Each piece is overwritten by the next. */
export function* chunksOf(file: number, start: number, end: number): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - start));
  for (let position = start; position < end;) {
    const length = readSync(file, buffer, 0, Math.min(buffer.length, end - position), position);
    if (length === 0) throw damaged();
    position += length;
    yield buffer.subarray(0, length);
  }
}

export function damaged(): UnreadableArchive {
  return new UnreadableArchive('it is damaged or cut short');
}

/** `shift` is the length of what stands before the zip, such as a launch script, where its offsets leave that out. */
function locate(file: number): { offset: number; size: number; shift: number } {
  const fileSize = fstatSync(file).size;
  const tailStart = Math.max(0, fileSize - 0xffff - SIZES.end - SIZES.locator64 - SIZES.end64);
  const tail = readAt(file, tailStart, fileSize - tailStart);
  // The comment that may follow can hold the signature too, so each find is checked.
  for (let end = tail.length - SIZES.end; end >= 0; end--) {
    if (tail.readUInt32LE(end) !== SIGNATURES.end) continue;
    const end64 = end - SIZES.locator64 - SIZES.end64;
    const [last, size, declared] =
      end64 >= 0 && tail.readUInt32LE(end64) === SIGNATURES.end64
        ? [end64, Number(tail.readBigUInt64LE(end64 + 40)), Number(tail.readBigUInt64LE(end64 + 48))]
        : [end, tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
    const offset = tailStart + last - size;
    if (offset < declared) continue;
    if (size === 0 ? offset === 0 : readAt(file, offset, 4).readUInt32LE() === SIGNATURES.central) {
      return { offset, size, shift: offset - declared };
    }
  }
  const start = readAt(file, 0, Math.min(fileSize, 64)).toString('latin1');
  if (start.startsWith('version https://git-lfs')) throw new UnreadableArchive('it is a Git LFS pointer');
  if (start.startsWith('PK\x03\x04')) throw damaged();
  throw new UnreadableArchive(fileSize === 0 ? 'it is empty' : 'it is not a zip file');
}

function zip64Values(bytes: Buffer, start: number, end: number): number {
  for (let at = start; at + 4 <= Math.min(end, bytes.length); at += 4 + bytes.readUInt16LE(at + 2)) {
    if (bytes.readUInt16LE(at) === ZIP64_EXTRA) return at + 4;
  }
  throw damaged();
}
