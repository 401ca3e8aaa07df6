import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { YarnApp } from 'secure-kafka-constructs/yarn';
import { addYarnExamples } from '../../examples/yarn/jobs';
import { words } from '../../lib/yarn/bundle/shell';
import { awkwardText } from '../support/awkward-text';
import { tempFile, tempFolder } from '../support/files';
import { SEEDED } from '../support/owner';
import { streams } from '../support/streams';
import { filesIn, kerberos } from '../support/yarn';

function synthesise(outdir: string, ...names: string[]) {
  const { app, flink } = kerberos({}, new YarnApp({ outdir }));
  names.forEach((jobName, index) => flink({ jobName }, `Job${index}`));
  app.synth();
  return readdirSync(outdir).filter((name) => !/^(Kafka-|manifest|secure-kafka)/.test(name));
}

test("a synthesis removes the last one's bundles and nothing else, and one that fails removes none", () => {
  const outdir = tempFolder();
  mkdirSync(join(outdir, 'mine'));
  expect(synthesise(outdir, 'a')).toEqual(['a', 'mine']);
  expect(() => synthesise(outdir, 'b', 'B')).toThrow("Job1: 'B' is also the name of Job0");
  expect(() => synthesise(outdir, 'mine')).toThrow('exists, and no app wrote it');
  expect(readdirSync(outdir)).toContain('a');
  expect(synthesise(outdir, 'b')).toEqual(['b', 'mine']);
});

test('a job that has left the app is told of', () => {
  const outdir = tempFolder();
  synthesise(outdir, 'a', 'b');
  const printed = jest.spyOn(process.stderr, 'write').mockImplementation(() => true);
  synthesise(outdir, 'b');
  const lines = printed.mock.calls.flat();
  printed.mockRestore();
  expect(lines).toEqual([expect.stringContaining("The job 'a' has left the app, which does not stop it")]);
});

test("another framework's folder is left alone", () => {
  const outdir = tempFolder();
  writeFileSync(join(outdir, 'manifest.json'), '{}');
  expect(() => synthesise(outdir)).toThrow('another kind of app');
});

test('the examples keep their names, files and commands', () => {
  const app = addYarnExamples(new YarnApp({ outdir: tempFolder() }));
  app.synth();
  const files = Object.entries(filesIn(app.outdir)).filter(([name]) => !/\.py$|pipeline|secure-kafka/.test(name));
  expect(files.map(([name]) => name).filter((name) => name.endsWith('submit.sh'))).toHaveLength(4);
  // Less the part that is the same for every job.
  expect(
    Object.fromEntries(files.map(([name, text]) => [name, text.split("\nwork='' child=''")[0]])),
  ).toMatchSnapshot();
});

test('Kerberos against MSK is refused', () => {
  const brokers = 'b-1.demo.abc123.c2.kafka.eu-west-1.amazonaws.com:9096';
  expect(() => kerberos({ bootstrapBrokers: brokers })).toThrow('MSK has no Kerberos');
  const { cluster, orders } = streams();
  expect(() => kerberos({ bootstrapBrokers: cluster.bootstrapBrokers })).toThrow('no Kerberos');
  expect(() =>
    kerberos()
      .flink()
      .addSource('In', orders as any),
  ).toThrow('MSK has no Kerberos');
  expect(() =>
    kerberos()
      .spark()
      .addSource('In', orders as any),
  ).toThrow('cluster.grant()');
});

test('bash reads back every word as it was written', () => {
  const texts = [...fc.sample(awkwardText, SEEDED), '', '~', 'a=b', '!a', '*'];
  const output = execFileSync('bash', [tempFile('words.sh', `printf '%s\\0' ${words(...texts)}`)], {
    env: { LC_ALL: 'C' },
  });
  expect(output.toString().split('\0').slice(0, -1)).toEqual(texts);
});
