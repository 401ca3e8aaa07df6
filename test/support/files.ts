import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function tempFolder(): string {
  folders.push(mkdtempSync(join(tmpdir(), 'secure-kafka-test-')));
  return folders.at(-1)!;
}

export function tempFile(name: string, content: string | Buffer): string {
  const path = join(tempFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Two of the certificates that Node itself trusts. */
export const CERTIFICATES = rootCertificates.slice(0, 2).map((pem) => `${pem}\n`);
