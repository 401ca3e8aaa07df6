// Calls a function's handler as Lambda's runtime does. Arguments: the module's file and the name of its export.
import { pathToFileURL } from 'node:url';

const [file, name] = process.argv.slice(2);
const loading = import(pathToFileURL(file));

process.on('disconnect', () => process.exit());
process.on('message', async ({ id, event, invokedFunctionArn, deadline }) => {
  const context = { invokedFunctionArn, getRemainingTimeInMillis: () => deadline - Date.now() };
  try {
    process.send({ id, result: (await (await loading)[name](event, context)) ?? null });
  } catch (error) {
    console.error(error);
    process.send({ id, failed: true, result: { errorMessage: error.message } });
  }
});
