// Copies the built CDKTF layers for CDKTF's fork cdktn, whose packages have the same API under other names.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Each copy is as deep as its original, so that it finds the shared layers and the handlers by the same paths. */
const FOLDERS = { 'aws/terraform': 'aws/cdktn', kubernetes: 'kubernetes-cdktn', 'cdktf-shared': 'cdktn-shared' };
const MODULE = /((?:from |require\(|import\(|import )['"])(cdktf(?=['"/])|@cdktf(?=\/)|[./]+\/cdktf-shared(?=\/))/g;

export function copyForCdktn(dist) {
  for (const [from, to] of Object.entries(FOLDERS)) {
    for (const file of readdirSync(join(dist, from), { recursive: true }).filter((it) => /\.[jt]s$/.test(it))) {
      const text = readFileSync(join(dist, from, file), 'utf8');
      mkdirSync(dirname(join(dist, to, file)), { recursive: true });
      writeFileSync(
        join(dist, to, file),
        text.replace(MODULE, (_, start, name) => start + name.replace('cdktf', 'cdktn')),
      );
    }
  }
}
