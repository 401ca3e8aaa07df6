import { eventually as repeatUntil } from '../../../../lib/rehearsal/machine/wait';

/** Every wait ends on its condition. This limit is only for a test that is failing, so it is far above any real need. */
export const PATIENCE_SECONDS = 420;

/** Repeats `attempt` until it stops throwing. */
export const eventually = <T>(attempt: () => T | Promise<T>): Promise<T> => repeatUntil(attempt, PATIENCE_SECONDS);
