import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { Cloud } from './harness/cloud';
import { KafkaClient } from './harness/kafka/client';
import { CACHE } from './harness/tools/software';
import { RUNS } from './harness/tools/workspace';
import { eventually } from './harness/tools/wait';

const { context } = JSON.parse(readFileSync(join(__dirname, '../../cdk.json'), 'utf8'));

/** Synthesises an app and returns its folder. That starts with the jars which set-up.ts built, so CDK skips Maven. */
export function synthesise(build: (app: App) => unknown): string {
  const outdir = join(RUNS, `cdk-${process.pid}.out`);
  if (!existsSync(outdir)) cpSync(join(CACHE, 'jars'), outdir, { recursive: true });
  const app = new App({ outdir, context });
  build(app);
  return app.synth().directory;
}

/** A cloud for the tests of one `describe` block, which build on each other. */
export function useCloud(): Cloud {
  const cloud = {} as Cloud;
  beforeAll(async () => void Object.setPrototypeOf(cloud, await Cloud.start()));
  afterAll(() => cloud.stop());
  return cloud;
}

/** Distinct values, already sorted. */
export function records(from: number, to: number): string[] {
  return Array.from({ length: to - from }, (_, index) => `record-${String(from + index).padStart(6, '0')}`);
}

/** Waits until the client reads as many records as expected, and then demands those very ones. */
export async function expectToArrive(client: KafkaClient, topic: string, expected: string[]): Promise<void> {
  await eventually(async () => expect((await client.read(topic)).length).toBeGreaterThanOrEqual(expected.length));
  expect(await client.read(topic)).toEqual(expected);
}
