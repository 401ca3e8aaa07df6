import { App } from 'cdktf';
import { MODES } from './modes';
import { SalesStack } from './sales-stack';

/** Adds the sales job in each mode to an app. */
export function addKubernetesExamples(app: App): App {
  for (const [name, mode] of Object.entries(MODES)) new SalesStack(app, `Sales-${name}`, mode);
  return app;
}
