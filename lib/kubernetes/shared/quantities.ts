import { isDeferred } from '../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../core/validation/errors';

export function checkCpu(owner: Owner, what: string, cpu: number | undefined): void {
  if (cpu !== undefined && !isDeferred(cpu) && !(Number.isFinite(cpu) && cpu >= 0.001)) {
    refuse(owner, `${what} is ${shown(cpu)}, but must be a number of cores above 0`, 'Write it as 2 or 0.5.');
  }
}
