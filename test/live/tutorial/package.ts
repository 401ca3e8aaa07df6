import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../harness/tools/software';

const ROOT = join(__dirname, '../../..');

/** Packs a copy without its scripts. npm 10 runs `prepare` whatever it is told, and would rebuild what other suites use. */
export function packLibrary(scratch: string, destination: string): void {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const path of manifest.files) cpSync(join(ROOT, path), join(scratch, path), { recursive: true });
  writeFileSync(join(scratch, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  run('npm', ['pack', '--pack-destination', destination], scratch);
}
