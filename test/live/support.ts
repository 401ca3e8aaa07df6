import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { Cloud } from './harness/cloud';
import { KafkaClient } from './harness/kafka/client';
import { CACHE } from './harness/tools/software';
import { eventually } from './harness/tools/wait';

const { context } = JSON.parse(readFileSync(join(__dirname, '../../cdk.json'), 'utf8'));

/** Synthesises an app, jars included, and returns its folder. It is always the same one, so each jar is built once. */
export function synthesise(build: (app: App) => unknown): string {
  const app = new App({ outdir: join(CACHE, 'cdk.out'), context });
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
