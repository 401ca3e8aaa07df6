import { isUtf8 } from 'node:buffer';

/** Decodes a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1. */
export function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  // TextDecoder's latin1 is Windows-1252 on some versions of Node.
  const text = encoding === 'latin1' ? bytes.toString(encoding) : new TextDecoder(encoding).decode(bytes);
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}

/** Where the text of `decodeText` is garbled, because it was read as Latin-1 and is not; else -1. */
export function garbledAt(bytes: Buffer): number {
  // Codes that Latin-1 has no letter for, a word of another script, or a letter in UTF-8.
  const foreign = /[\x80-\x9f]|[\xa0-\xff]{4}|[\xc2\xc3][\xa0-\xbf]/;
  return encodingOf(bytes) === 'latin1' ? decodeText(bytes).search(foreign) : -1;
}

export function encodingOf(bytes: Buffer): 'utf-16le' | 'utf-16be' | 'utf-8' | 'latin1' {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'latin1';
}
