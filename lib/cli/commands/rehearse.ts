import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { BuildError } from '../../aws/jars/build';
import { classesNamedIn, Completion } from '../../aws/jars/completion';
import { readContents } from '../../aws/jars/contents';
import { UnreadableArchive } from '../../core/jar/archive';
import { decodeText } from '../../core/readers/text-decoding';
import { shown } from '../../core/validation/errors';
import { RUN_OPTIONS_GROUP } from '../../rehearsal/flink/launch';
import { CannotRehearse } from '../../rehearsal/machine/errors';
import { Workspace } from '../../rehearsal/machine/workspace';
import { Script } from '../../rehearsal/run/observation';
import { PropertyGroups } from '../../rehearsal/run/plan';
import { Rehearsal } from '../../rehearsal/run/rehearsal';
import { NotTested } from '../../rehearsal/run/report';
import { DeployedJob } from '../deployment/deployment';
import { planOf } from '../deployment/job-plan';
import { findJob } from '../deployment/read-deployment';
import { Unknowns } from '../deployment/unknowns';
import { UsageError } from '../errors/usage-error';
import { rehearsalText } from '../formats/rehearsal';
import { readBytes, readRecords } from '../readers/records-file';

export interface RehearseOptions {
  readonly job?: string;
  readonly jar?: string;
  readonly input?: string[];
  readonly expect?: string[];
  readonly value?: string[];
  readonly file?: string[];
  readonly timeout?: string;
  readonly observe?: string;
  readonly strict?: boolean;
  readonly format?: string;
  readonly logs?: string;
  readonly keep?: boolean;
}

const DEFAULT_TIMEOUT_SECONDS = '60';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Prints the report, and returns the exit code. */
export async function rehearse(folder: string, options: RehearseOptions): Promise<number> {
  const { format = 'text', keep, strict = false } = options;
  if (!['text', 'json'].includes(format))
    throw new UsageError(`--format ${shown(format)} is not known. Use text or json.`);
  if (process.platform === 'win32')
    throw new UsageError('A rehearsal needs Linux or macOS. On Windows, run it in WSL.');
  const script = scriptOf(options);
  const unknowns = new Unknowns(new Map(pairs('value', 'NAME=VALUE', options.value)));
  const files = new Map(
    pairs('file', 'NAME=FILE', options.file).map(([name, file]) => [name.replace(/^s3:\/\//, ''), readBytes(file)]),
  );
  const { path, deployment } = findJob(folder, options.job, unknowns);
  const job = deployment.job(path);
  const plan = planOf(path, job, deployment, files);
  const stored: typeof plan.stored = (store, name) => {
    const content = plan.stored(store, name);
    return store !== 'object' && Buffer.isBuffer(content) ? decodeText(content).trimEnd() : content;
  };
  for (const name of unknowns.unasked) say(`--value ${shown(name)} names nothing that the job uses.`);
  const notTested = options.jar === undefined ? newerCode(job) : [];
  for (const { reason } of notTested) say(reason);

  const stopping = new AbortController();
  const workspace = new Workspace(options.logs);
  for (const signal of SIGNALS) process.on(signal, () => (stopping.abort(signal), void workspace.close()));
  workspace.recordsArchives = !keep;
  let rehearsal: Rehearsal | undefined;
  try {
    const code = codeOf(plan.groups, deployment.object(job.code), options.jar, workspace);
    rehearsal = new Rehearsal(workspace, { ...plan, stored, code }, { script, strict, notTested });
    const report = await rehearsal.run({ say, signal: stopping.signal }, keep);
    stopping.signal.throwIfAborted();
    const [seconds, shared] = [process.uptime(), keep ? rehearsal.share() : undefined];
    const json = `${JSON.stringify({ ...report, seconds: Math.round(seconds), ...shared }, null, 2)}\n`;
    process.stdout.write(format === 'json' ? json : rehearsalText(report, seconds));
    if (shared) {
      say(
        [
          `\nFlink's web UI: ${shared.webUi}`,
          ...shared.clientProperties.map((file) => `For Kafka's tools: ${file}`),
          'Ctrl-C ends it.',
        ].join('\n'),
      );
      await once(stopping.signal, 'abort');
    }
    // A run that failed early has loaded too few classes.
    if (report.passed)
      await workspace.saveArchives(() => say('Saving the classes that were loaded, so that later runs start sooner.'));
    return report.passed ? 0 : 2;
  } catch (error) {
    if (stopping.signal.aborted) return 128 + constants.signals[stopping.signal.reason as NodeJS.Signals];
    throw error instanceof CannotRehearse || error instanceof BuildError ? new UsageError(error.message) : error;
  } finally {
    await workspace.close();
    rehearsal?.stop();
  }
}

function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

function scriptOf({ input, expect, timeout = DEFAULT_TIMEOUT_SECONDS, observe = '0' }: RehearseOptions): Script {
  if (!/^[1-9]\d*$/.test(timeout))
    throw new UsageError(`--timeout ${shown(timeout)} is not a whole number of seconds.`);
  if (!/^\d+$/.test(observe)) throw new UsageError(`--observe ${shown(observe)} is not a whole number of seconds.`);
  const files = new Map<string, string[]>();
  for (const [topic, file] of pairs('input', 'TOPIC=FILE', input))
    files.set(topic, [...(files.get(topic) ?? []), file]);
  const inputs = new Map([...files].map(([topic, paths]) => [topic, readRecords(paths, say)]));
  const expected = new Map<string, number>();
  for (const [topic, count] of pairs('expect', 'TOPIC=COUNT', expect)) {
    if (!/^\d+$/.test(count))
      throw new UsageError(`--expect for ${shown(topic)} has ${shown(count)}, which is not a count.`);
    if (expected.has(topic)) throw new UsageError(`--expect names ${shown(topic)} twice. Keep one.`);
    expected.set(topic, Number(count));
  }
  return { inputs, expected, timeoutSeconds: Number(timeout), observeSeconds: Number(observe) };
}

function pairs(flag: string, form: string, given: string[] = []): [string, string][] {
  return given.map((text) => {
    const at = text.indexOf('=');
    // The text is not shown: it may be a value without its name.
    if (at < 1) throw new UsageError(`--${flag} takes ${form}.`);
    return [text.slice(0, at), text.slice(at + 1)];
  });
}

/** The output has a copy of the code, which a build does not renew. */
function newerCode({ origin }: DeployedJob): NotTested[] {
  if (!origin || !existsSync(origin.source)) return [];
  const { source, output } = origin;
  const isFolder = statSync(source).isDirectory();
  const inside = isFolder ? readdirSync(source, { recursive: true, encoding: 'utf8' }) : [];
  // Running a Python job writes its caches, and an app may keep its output in the folder of its code.
  const files = inside
    .filter((file) => !/__pycache__|\.out(\/|$)|(^|\/)\./.test(file))
    .map((file) => join(source, file));
  const synthesisedAt = statSync(output).mtimeMs;
  const newer = [source, ...files].find((file) => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() && stats.mtimeMs > synthesisedAt;
  });
  const reason = `${shown(relative('.', newer ?? ''))} is newer than the synthesised output, whose copy of the code is the one that runs. Synthesise again.`;
  return newer ? [{ subject: `the newer ${isFolder ? 'code' : 'jar'}`, reason }] : [];
}

/** The code as it would be deployed. `asset` is what the deployment would upload. */
function codeOf(
  groups: PropertyGroups,
  asset: string | undefined,
  given: string | undefined,
  workspace: Workspace,
): string {
  if (given === undefined) {
    if (asset && existsSync(asset) && (groups[RUN_OPTIONS_GROUP] || statSync(asset).isFile())) return resolve(asset);
    const problem = asset ? "The job's jar was not built at synthesis" : "The job's code is in a bucket";
    throw new UsageError(`${problem}. Name a local copy with --jar.`);
  }
  if (!existsSync(given)) throw new UsageError(`There is no file ${shown(given)}.`);
  const contents = readContents(given, groups[RUN_OPTIONS_GROUP]?.jarfile);
  if (contents instanceof UnreadableArchive)
    throw new UsageError(`${shown(given)} cannot be run: ${contents.message}.`);
  const completion = new Completion(contents, { classes: classesNamedIn(Object.values(groups)) });
  if (!asset || !completion.titles) return resolve(given);
  const copy = join(workspace.folder('code'), 'job.jar');
  completion.write(copy);
  return copy;
}
