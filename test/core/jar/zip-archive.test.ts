import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { UnreadableArchive } from '../../../lib/core/jar/archive';
import { ZipArchive } from '../../../lib/core/jar/zip-archive';
import { tempFile, tempFolder } from '../../support/files';
import { jarFile, unzip, zip } from '../../support/jars';

const open = (bytes: Buffer | string) => new ZipArchive(tempFile('a.zip', bytes));

function copyOf(archive: ZipArchive, changes: Partial<Parameters<ZipArchive['copyTo']>[1]> = {}) {
  const target = join(tempFolder(), 'copy.zip');
  archive.copyTo(target, { additions: [], ...changes });
  return target;
}

test('a copy has what was kept and what was added, whatever the names and the contents', () => {
  const name = fc.stringMatching(/^[a-cé語 ]{1,3}(\/[a-c]{1,2})?$/);
  const files = fc.dictionary(name, fc.uint8Array({ maxLength: 300 }).map(Buffer.from), { noNullPrototype: true });
  fc.assert(
    fc.property(files, files, files, fc.constantFrom<0 | 6>(0, 6), (own, fresh, other, level) => {
      const from = open(zip(other));
      const copied = Object.keys(other).filter((each) => !(each in fresh) && each.length > 2);
      const copy = copyOf(open(zip(own, level)), {
        removes: (each) => each.startsWith('a'),
        additions: [
          ...Object.entries(fresh).map(([each, content]) => ({ name: each, content })),
          ...copied.map((each) => ({ name: each, from })),
        ],
      });
      const expected = {
        ...Object.fromEntries(Object.entries(own).filter(([each]) => !each.startsWith('a'))),
        ...fresh,
        ...Object.fromEntries(copied.map((each) => [each, other[each]])),
      };
      expect(unzip(copy)).toEqual(expected);
      const again = new ZipArchive(copy);
      expect(Object.fromEntries([...again.names].map((each) => [each, again.read(each)]))).toEqual(expected);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a copy that passes 65,535 entries is written as zip64, and read again', () => {
  const many = Object.fromEntries(Array.from({ length: 65_530 }, (_, index) => [`f${index}`, '']));
  const additions = Array.from({ length: 10 }, (_, index) => ({ name: `new${index}`, content: Buffer.from('x') }));
  const copy = copyOf(open(zip(many, 0)), { additions });

  expect(Object.keys(unzip(copy))).toHaveLength(65_540);
  expect(new ZipArchive(copy).names.size).toBe(65_540);
  expect(new ZipArchive(copy).read('new9').toString()).toBe('x');
});

test('sizes and offsets are read from a zip64 extra field', () => {
  const plain = zip({ a: 'first' }, 0);
  const [central, end] = [plain.indexOf('PK\x01\x02'), plain.indexOf('PK\x05\x06')];
  const record = Buffer.from(plain.subarray(central, end));
  const extra = Buffer.from(`01001800${'0500000000000000'.repeat(2)}${'00'.repeat(8)}`, 'hex');
  [20, 24, 42].forEach((at) => record.writeUInt32LE(0xffffffff, at));
  record.writeUInt16LE(extra.length, 30);
  const tail = Buffer.from(plain.subarray(end));
  tail.writeUInt32LE(record.length + extra.length, 12);
  const archive = open(Buffer.concat([plain.subarray(0, central), record, extra, tail]));

  expect(archive.read('a').toString()).toBe('first');
  expect(unzip(copyOf(archive)).a.toString()).toBe('first');
});

test('a launch script before the zip and a comment after it are passed over', () => {
  const bytes = zip({ a: 'first' });
  const comment = Buffer.from(`PK\x05\x06${'\0'.repeat(30)}`);
  bytes.writeUInt16LE(comment.length, bytes.length - 2);
  const archive = open(Buffer.concat([Buffer.from('#!/bin/sh\nexec java -jar "$0"\n'), bytes, comment]));

  expect(archive.read('a').toString()).toBe('first');
  expect(unzip(copyOf(archive)).a.toString()).toBe('first');
});

test('a large entry is extracted whole', () => {
  const content = Buffer.from(Array.from({ length: 900_000 }, (_, index) => (index * 2654435761) % 1e9).join());
  const target = join(tempFolder(), 'inner');
  new ZipArchive(jarFile({ inner: content })).extract('inner', target);
  expect(readFileSync(target).equals(content)).toBe(true);
});

test.each([
  ['', 'it is empty'],
  ['PK', 'it is not a zip file'],
  ['version https://git-lfs.github.com/spec/v1\n', 'it is a Git LFS pointer'],
  [zip({ a: 'first' }).subarray(0, 40), 'it is damaged or cut short'],
])('%j is unreadable', (content, message) => {
  expect(() => open(content)).toThrow(new UnreadableArchive(message));
});

test('a damaged zip is read or called unreadable, and never crashes the reader', () => {
  const whole = zip({ a: 'first'.repeat(20), 'b/c': 'second' });
  const outcomes = new Set<string>();
  for (let at = 0; at < whole.length; at++) {
    try {
      const archive = open(Buffer.from(whole).fill(0xff, at, Math.min(at + 4, whole.length)));
      archive.names.forEach((name) => archive.read(name));
      outcomes.add('read');
    } catch (error) {
      outcomes.add(error instanceof UnreadableArchive ? 'unreadable' : `${at}: ${error}`);
    }
  }
  expect([...outcomes].sort()).toEqual(['read', 'unreadable']);
});
