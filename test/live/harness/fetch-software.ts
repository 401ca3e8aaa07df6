import { rmSync } from 'node:fs';
import { certificates } from './tools/certificates';
import { FLINK_VERSIONS, flinkClasspath, kafkaClasspath, lambdaNode, motoServer } from './tools/software';
import { RUNS } from './tools/workspace';

/** Fetches everything before the first test, so that no download counts against a test's time limit. */
export default function fetchSoftware(): void {
  rmSync(RUNS, { recursive: true, force: true });
  console.log('\nChecking for Kafka, Flink, moto and Node 24. The first run fetches them.');
  certificates();
  kafkaClasspath();
  Object.keys(FLINK_VERSIONS).forEach(flinkClasspath);
  motoServer();
  lambdaNode();
}
