import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { digest } from '../naming/stable-name';
import { cacheFolder } from './build-tools';

/** Ours name their owner. The other forms are those of earlier releases. */
const SCRATCH =
  /^(?:build|.+-partial)-(\w{6})\.(\d+)-\w{6}$|^build-\w{6}$|-[\da-f]{12}(?:-partial-\w{6}|\.jsa\.\d+\.partial)$/;
/** No download or build takes this long, so a scratch folder of another machine or release is dead by then. */
const LONGEST_WORK_MS = 6 * 3_600_000;

const thisMachine = (): string => digest(hostname()).slice(0, 6);

/** A folder in the cache for work under way. Its name says which process owns it. */
export function newScratch(prefix: string): string {
  mkdirSync(cacheFolder(), { recursive: true });
  return mkdtempSync(join(cacheFolder(), `${prefix}-${thisMachine()}.${process.pid}-`));
}

/** Removes the scratch folders of runs that were killed. */
export function sweepCache(): void {
  try {
    for (const name of readdirSync(cacheFolder()).filter((each) => SCRATCH.test(each))) {
      const path = join(cacheFolder(), name);
      const [, machine, pid] = SCRATCH.exec(name)!;
      const isOrphan = machine === thisMachine() && !isRunning(Number(pid));
      if (isOrphan || Date.now() - statSync(path).mtimeMs > LONGEST_WORK_MS)
        rmSync(path, { recursive: true, force: true });
    }
  } catch {
    // The cache may be missing or read-only, or another run may be sweeping it.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
