import { App } from 'aws-cdk-lib';
import { ScramStack } from './scram-stack';

/** Adds every example to an app. */
export function addExamples(app: App): App {
  new ScramStack(app, 'Scram');
  return app;
}
