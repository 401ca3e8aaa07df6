import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fetchSoftware from './harness/fetch-software';

export default function setUp(): void {
  fetchSoftware();
  // In a process of its own, since Jest maps no module names here.
  execFileSync(process.execPath, ['--import', 'tsx', join(__dirname, 'build-jars.ts')], { stdio: 'inherit' });
}
