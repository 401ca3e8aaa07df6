// Synthesises the Scram example with its jar, and writes two records for it, and a million.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { ScramStack } from '../examples/scram-stack';

const outdir = process.argv[2];
const app = new App({ outdir, context: JSON.parse(readFileSync('cdk.json', 'utf8')).context });
new ScramStack(app, 'Scram');
app.synth();
writeFileSync(join(outdir, 'orders.jsonl'), '{"order":1}\n{"order":2}\n');
const line = (_: unknown, order: number) => `${JSON.stringify({ order, note: 'x'.repeat(180) })}\n`;
writeFileSync(join(outdir, 'million.jsonl'), Array.from({ length: 1_000_000 }, line).join(''));
