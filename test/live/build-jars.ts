// Builds the example job for each runtime, the way that `cdk deploy` does. CDK skips a jar whose source is unchanged.
import '../support/offline';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { FlinkApplication, FlinkRuntime } from 'secure-kafka-constructs/aws-cdk';
import { relayJob } from '../../examples/shared/relay-job';
import { CACHE, FLINK_VERSIONS } from './harness/tools/software';

const stack = new Stack(new App({ outdir: join(CACHE, 'jars'), autoSynth: false }));
for (const runtime of Object.keys(FLINK_VERSIONS)) {
  new FlinkApplication(stack, runtime, relayJob(FlinkRuntime.of(runtime)));
}
