import { SynthesisedApp } from './types';

/** `taker` is the function or the option that was given the app. */
export function folderOf(app: SynthesisedApp | string, taker: string): string {
  if (typeof app === 'string') return app;
  if (typeof app?.synth !== 'function') throw new Error(`Give ${taker} an App, or the folder of its output.`);
  app.synth();
  return app.outdir;
}
