import { closeSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { buf as crc32 } from 'crc-32';
import { UnreadableArchive } from './archive';
import { chunksOf, IN_ZIP64, LOCATOR_64, METHODS, SIGNATURES, SIZES, ZipDirectory, ZipEntry } from './zip-directory';

const UTF8_NAME = 0x800;
/** 1 February 1980: a fixed date, so that the same input gives the same bytes. */
const DOS_DATE = (2 << 5) | 1;
const MAX_ENTRIES = 0xffff;

/** Writes a zip from the entries of others, which are not unpacked, and from new content. */
export class ZipWriter {
  private readonly records: Buffer[] = [];
  private count = 0;
  private position = 0;

  constructor(private readonly target: number) {}

  public copy(source: number, directory: ZipDirectory, keeps: (name: string) => boolean): void {
    const inFileOrder = [...directory.entries].sort((a, b) => a.offset - b.offset);
    const offsets = new Map<ZipEntry, number>();
    // An entry reaches to the next, so its header and its data descriptor need not be read. Neighbours go in one piece.
    let [start, end] = [0, 0];
    inFileOrder.forEach((entry, index) => {
      if (!keeps(entry.name)) return;
      if (entry.offset !== end) {
        this.copyRange(source, start, end);
        start = entry.offset;
      }
      offsets.set(entry, this.position + entry.offset - start);
      end = inFileOrder[index + 1]?.offset ?? directory.offset;
    });
    this.copyRange(source, start, end);

    const records = Buffer.allocUnsafe(directory.bytes.length);
    let length = 0;
    for (const entry of directory.entries.filter((each) => offsets.has(each))) {
      const { record } = entry;
      const recordLength = SIZES.central + directory.bytes.readUInt16LE(record + 28);
      directory.bytes.copy(records, length, record, record + recordLength);
      records.writeUInt32LE(narrow(entry.compressedSize), length + 20);
      records.writeUInt32LE(narrow(entry.size), length + 24);
      // No extra field, which could hold the old offset, and no comment.
      records.fill(0, length + 30, length + 36);
      records.writeUInt32LE(narrow(offsets.get(entry)!), length + 42);
      length += recordLength;
    }
    this.records.push(records.subarray(0, length));
    this.count += offsets.size;
  }

  public addContent(name: string, content: Buffer): void {
    this.add(name, content.length, () => [content]);
  }

  public addFile(name: string, path: string): void {
    const file = openSync(path, 'r');
    try {
      const { size } = fstatSync(file);
      this.add(name, size, () => chunksOf(file, 0, size));
    } finally {
      closeSync(file);
    }
  }

  public finish(): void {
    const offset = narrow(this.position);
    this.write(Buffer.concat(this.records));
    const size = this.position - offset;
    if (this.count >= MAX_ENTRIES) {
      const end64 = this.position;
      this.write(fields([4, SIGNATURES.end64], [8, SIZES.end64 - 12], [2, 45], [2, 45], [8, 0]));
      this.write(fields([8, this.count], [8, this.count], [8, size], [8, offset]));
      this.write(fields([4, LOCATOR_64], [4, 0], [8, end64], [4, 1]));
    }
    const count = Math.min(this.count, MAX_ENTRIES);
    this.write(fields([4, SIGNATURES.end], [4, 0], [2, count], [2, count], [4, size], [4, offset], [2, 0]));
  }

  // Not compressed: what is added is a few classes, or a jar.
  private add(name: string, size: number, chunks: () => Iterable<Buffer>): void {
    let checksum = 0;
    for (const chunk of chunks()) checksum = crc32(chunk, checksum);
    const nameBytes = Buffer.from(name);
    const shared = Buffer.concat([
      fields([2, 10], [2, UTF8_NAME], [2, METHODS.stored], [2, 0], [2, DOS_DATE], [4, checksum >>> 0]),
      fields([4, narrow(size)], [4, size], [2, nameBytes.length], [2, 0]),
    ]);
    const rest = fields([2, 0], [2, 0], [2, 0], [4, 0], [4, narrow(this.position)]);
    this.records.push(fields([4, SIGNATURES.central], [2, 10]), shared, rest, nameBytes);
    this.count++;
    this.write(Buffer.concat([fields([4, SIGNATURES.local]), shared, nameBytes]));
    for (const chunk of chunks()) this.write(chunk);
  }

  private copyRange(source: number, start: number, end: number): void {
    for (const chunk of chunksOf(source, start, end)) this.write(chunk);
  }

  private write(bytes: Buffer): void {
    writeFileSync(this.target, bytes);
    this.position += bytes.length;
  }
}

/** Little-endian numbers, each as its width in bytes and its value. */
function fields(...values: [number, number][]): Buffer {
  return Buffer.concat(
    values.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, Math.min(width, 6));
      return bytes;
    }),
  );
}

function narrow(value: number): number {
  if (value >= IN_ZIP64) throw new UnreadableArchive('it has 4 GB or more');
  return value;
}
