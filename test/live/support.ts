import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { App, AssetStaging, Stack } from 'aws-cdk-lib';
import { App as TerraformApp, TerraformStack } from 'cdktf';
import { FlinkApplication, FlinkRuntime } from 'secure-kafka-constructs/aws-cdk';
import { relayJob } from '../../examples/shared/relay-job';
import { Cloud, CloudOptions } from './harness/cloud';
import { KafkaClient } from './harness/kafka/client';
import { RUNS } from './harness/tools/runs';
import { CACHE } from './harness/tools/software';
import { eventually } from './harness/tools/wait';

export const COMMAND = join(__dirname, '../../dist/cli/main.js');
const { context } = JSON.parse(readFileSync(join(__dirname, '../../cdk.json'), 'utf8'));

/** Synthesises an app and returns its folder. That starts with the jars which set-up.ts built, so CDK skips Maven. */
export function synthesise(build: (app: App) => unknown): string {
  const outdir = join(RUNS, `cdk-${process.pid}.out`);
  if (!existsSync(outdir) && existsSync(join(CACHE, 'jars'))) cpSync(join(CACHE, 'jars'), outdir, { recursive: true });
  const app = new App({ outdir, context });
  build(app);
  return app.synth().directory;
}

/** Synthesises a CDKTF stack and returns its folder. */
export function synthesiseStack(build: (app: TerraformApp) => TerraformStack): string {
  const app = new TerraformApp({ outdir: mkdtempSync(join(RUNS, 'cdktf-')) });
  const { id } = build(app).node;
  app.synth();
  return join(app.outdir, 'stacks', id);
}

/** The example job's jar for a runtime. */
export function relayJar(runtime: string): string {
  const app = new App({ outdir: join(CACHE, 'jars'), autoSynth: false });
  const job = new FlinkApplication(new Stack(app), runtime, relayJob(FlinkRuntime.of(runtime)));
  return (job.node.findChild('Code').node.findChild('Stage') as AssetStaging).absoluteStagedPath;
}

/** A copy of a jar from `secure-kafka jar`. */
export function completed(jar: string, ...options: string[]): string {
  mkdirSync(RUNS, { recursive: true });
  const out = join(mkdtempSync(join(RUNS, 'jar-')), basename(jar));
  execFileSync(process.execPath, [COMMAND, 'jar', jar, '--out', out, ...options], { env: process.env });
  return out;
}

/** A harness for the tests of one `describe` block, which build on each other. */
export function use<T extends { stop(): unknown }>(start: () => Promise<T>): T {
  const harness = {} as T;
  beforeAll(async () => void Object.setPrototypeOf(harness, await start()));
  afterAll(() => harness.stop());
  return harness;
}

export const useCloud = (options?: CloudOptions) => use(() => Cloud.start(options));

/** Distinct values, already sorted. */
export function records(from: number, to: number): string[] {
  return Array.from({ length: to - from }, (_, index) => `record-${String(from + index).padStart(6, '0')}`);
}

/** Waits until the client reads as many records as expected, and then demands those very ones. */
export async function expectToArrive(client: KafkaClient, topic: string, expected: string[]): Promise<void> {
  await eventually(async () => expect((await client.read(topic)).length).toBeGreaterThanOrEqual(expected.length));
  expect(await client.read(topic)).toEqual(expected);
}
