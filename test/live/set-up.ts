import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fetchSoftware from './harness/fetch-software';
import { QUICK_JVM } from './harness/tools/workspace';

export default function setUp(): void {
  fetchSoftware();
  const env = { ...process.env, MAVEN_OPTS: `${QUICK_JVM.join(' ')} ${process.env.MAVEN_OPTS ?? ''}` };
  // In a process of its own, since Jest maps no module names here.
  execFileSync(process.execPath, ['--import', 'tsx', join(__dirname, 'build-jars.ts')], { env, stdio: 'inherit' });
}
