import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '../../../lib/cli/command-line';
import { UsageError } from '../../../lib/cli/errors/usage-error';
import { tempFile, tempFolder } from '../../support/files';
import * as jars from '../../support/jars';
import { IAM_HANDLER, jarFile, job, OWN_PROVIDER, PLAIN, SHADED, unzip, zip } from '../../support/jars';

const tools = jars.useBuildTools();

function complete(input: string, ...options: string[]) {
  const out = join(tempFolder(), 'new/out.jar');
  return { out, printed: runCommand(['jar', input, '--out', out, ...options]) };
}

describe('with Maven', () => {
  beforeEach(() => tools.install('mvn'));

  test.each([
    [[], [true, true], 'the config providers and aws-msk-iam-auth'],
    [['--only', 'providers'], [true, false], 'the config providers'],
    [['--only', 'iam'], [false, true], 'aws-msk-iam-auth'],
  ])('with %j, it adds what the jar lacks', (options, expected, titles) => {
    const { out, printed } = complete(jarFile(job()), ...options);
    expect([OWN_PROVIDER, IAM_HANDLER].map((name) => name in unzip(out))).toEqual(expected);
    expect(printed).toBe(`Wrote ${out}, with ${titles} added.\n`);
  });

  test('the same jar gives the same bytes, and its copy lacks nothing', () => {
    const [first, second] = [1, 2].map(() => complete(jarFile(job(SHADED))).out);
    const again = complete(first);
    expect(readFileSync(second)).toEqual(readFileSync(first));
    expect(readFileSync(again.out)).toEqual(readFileSync(first));
    expect(again.printed).toContain('It lacked nothing.');
  });

  test.each([
    [job(SHADED), 'kafkaShading: KafkaShading.FLINK_SQL_CONNECTOR.'],
    [job('my/org/apache/kafka'), "KafkaShading.of('my')"],
    [job('my/k'), "KafkaShading.relocatedTo('my.k')"],
    [job(PLAIN, 17), 'compiled for Java 17'],
  ])('it says what the stack has to know (%#)', (files, advice) => {
    expect(complete(jarFile(files)).printed).toContain(advice);
  });

  test("of two jars in a Python job's zip, one has to be named", () => {
    const path = jarFile({ 'main.py': '', 'a.jar': zip(job()), 'b.jar': zip(job()) }, 'job.zip');
    expect(() => complete(path)).toThrow('Name one with --jar-file');
    const files = unzip(complete(path, '--jar-file', 'b.jar').out);
    expect(['a.jar', 'b.jar'].map((name) => OWN_PROVIDER in unzip(files[name]))).toEqual([false, true]);
  });

  test('it does not write over its input, by whatever name', () => {
    const [path, link] = [jarFile(job()), join(tempFolder(), 'link.jar')];
    symlinkSync(path, link);
    expect(() => runCommand(['jar', link, '--out', path])).toThrow('is the jar itself');
  });
});

test.each<[() => string[], string]>([
  [() => [], 'Name the jar and its copy'],
  [() => ['missing.jar'], "'missing.jar' is not a file"],
  [() => [tempFile('a.jar', '<html>')], 'it is not a zip file'],
  [() => [jarFile({ a: '' })], 'has no Kafka connector'],
  [() => [jarFile(job()), '--only', 'scram'], 'Use providers or iam'],
  [() => [jarFile(job())], 'Install Maven'],
])('bad input is a usage error, and writes nothing (%#)', (args, message) => {
  const out = join(tempFolder(), 'out.jar');
  const run = () => runCommand(['jar', ...args(), '--out', out]);
  expect(run).toThrow(UsageError);
  expect(run).toThrow(message);
  expect(existsSync(out)).toBe(false);
});
