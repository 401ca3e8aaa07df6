// Builds the example job for each runtime, the way that `cdk deploy` does. CDK skips a jar whose source is unchanged.
import '../support/offline';
import { FLINK_VERSIONS } from './harness/tools/software';
import { relayJar } from './support';

Object.keys(FLINK_VERSIONS).forEach(relayJar);
