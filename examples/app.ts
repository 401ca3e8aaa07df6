// What `cdk deploy` runs.
import { App } from 'aws-cdk-lib';
import { addExamples } from './stacks';

addExamples(new App());
