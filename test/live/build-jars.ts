// Builds the jobs that the tests deploy, the example job the way that `cdk deploy` does. What is unchanged is skipped.
import '../support/offline';
import { FLINK_VERSIONS } from './harness/tools/software';
import { counterJar, sqlConnectorJar, sqlJar } from './jobs/jars';
import { releasedAssembly } from './releases';
import { completed, relayJar } from './support';

Object.keys(FLINK_VERSIONS).forEach(relayJar);
[counterJar, sqlJar, sqlConnectorJar].forEach((build) => build());
// This builds the config providers and aws-msk-iam-auth.
completed(relayJar('FLINK-1_20'));
releasedAssembly('4449902');
