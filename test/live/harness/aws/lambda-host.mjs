// Calls a function's handler as Lambda's runtime does. Arguments: the module's file and the name of its export.
import { pathToFileURL } from 'node:url';

const LONGEST_PAUSE_MS = 500;

// The harness moves the handler's clock ahead: see runner-clock.ts.
const realNow = Date.now;
let aheadMs = 0;
Date.now = () => realNow() + aheadMs;

// A handler backs off for up to 20 s between attempts, by handing a promise's own `resolve` to a timer. Only such pauses
// are cut short. A time-out has a callback of its own, and keeps its length.
const realSetTimeout = setTimeout;
const isPause = (callback) => callback.name === '' && String(callback).includes('[native code]');
globalThis.setTimeout = (callback, ms, ...others) =>
  realSetTimeout(callback, isPause(callback) ? Math.min(ms, LONGEST_PAUSE_MS) : ms, ...others);

const [file, name] = process.argv.slice(2);
const loading = import(pathToFileURL(file));

process.on('disconnect', () => process.exit());
process.on('message', async ({ skippedMs, id, event, invokedFunctionArn, deadline }) => {
  if (skippedMs) return void (aheadMs += skippedMs);
  // A new call from Terraform compares its clock with the service's.
  if (event.Type && !event.Previous?.Unfinished) aheadMs = 0;
  const context = { invokedFunctionArn, getRemainingTimeInMillis: () => deadline - realNow() };
  try {
    process.send({ id, result: (await (await loading)[name](event, context)) ?? null });
  } catch (error) {
    console.error(error);
    process.send({ id, failed: true, result: { errorMessage: error.message } });
  }
});
