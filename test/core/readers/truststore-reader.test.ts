import { X509Certificate } from 'node:crypto';
import { readTruststore } from '../../../lib/core/readers/truststore-reader';
import { CERTIFICATES, tempFile, tempFolder } from '../../support/files';
import { owner } from '../../support/owner';

const read = (content: string | Buffer) => readTruststore(owner, tempFile('store', content));
const pem = CERTIFICATES.join('');
const clean = CERTIFICATES.map((text) => new X509Certificate(text).toString());

test.each([
  ['as it is', pem],
  ['with a BOM', `\uFEFF${pem}`],
  ['with CRLF', pem.replaceAll('\n', '\r\n')],
  ['with blank lines and comments', `# Réseau\n\n${CERTIFICATES.join('\nsubject=x\n\n')}`],
  ['in Latin-1', Buffer.from(`# Réseau\n${pem}`, 'latin1')],
  ['in UTF-16', Buffer.from(`\uFEFF${pem}`, 'utf16le')],
  ['in big-endian UTF-16 with no BOM', Buffer.from(pem, 'utf16le').swap16()],
])('PEM saved %s reads like a clean file', (_, content) => {
  expect(read(content)).toEqual({ type: 'PEM', bytes: Buffer.from(clean.join('')), needsPassword: false });
});

test('a DER certificate becomes PEM', () => {
  expect(read(new X509Certificate(CERTIFICATES[0]).raw).bytes.toString()).toBe(clean[0]);
});

test.each([
  ['feedfeed00000002', 'JKS', false],
  ['30820400020103aabb', 'PKCS12', false],
  ['30820400020103aa2a864886f70d010706', 'PKCS12', true],
])('a file that starts %s is %s', (hex, type, needsPassword) => {
  expect(read(Buffer.from(hex, 'hex'))).toMatchObject({ type, needsPassword });
});

test.each([
  ['', 'is neither JKS, PKCS12, PEM nor DER'],
  [`${pem}-----BEGIN PRIVATE KEY-----\n`, 'holds a private key'],
  [pem.slice(0, -200), 'certificate 2 of truststore'],
  [Buffer.alloc(6 * 1024 * 1024), 'over the limit of 5 MiB'],
])('bad content is refused with its cause (%#)', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('a folder is refused', () => {
  expect(() => readTruststore(owner, tempFolder())).toThrow('is not a file');
});
