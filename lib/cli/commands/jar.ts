import { copyFileSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { BuildError } from '../../aws/jars/build';
import { Completion } from '../../aws/jars/completion';
import { CodeContents, readContents } from '../../aws/jars/contents';
import { connectorFindings, javaFindings, mainClassFindings } from '../../aws/jars/findings';
import { CONFIG_PROVIDERS, LIBRARIES, MSK_IAM_AUTH } from '../../aws/jars/libraries';
import { KAFKA_PACKAGE, KafkaShading } from '../../core/client-properties/shading';
import { UnreadableArchive } from '../../core/jar/archive';
import { AmbiguousJar } from '../../core/jar/job-code';
import { shown } from '../../core/validation/errors';
import { UsageError } from '../errors/usage-error';

export interface JarOptions {
  readonly out?: string;
  readonly only?: string;
  readonly 'jar-file'?: string;
}

const CHOICES = new Map([
  ['providers', CONFIG_PROVIDERS],
  ['iam', MSK_IAM_AUTH],
]);
const OLDEST_JAVA = 11;

/** Writes the copy, and returns what is to be printed. */
export function jar(input: string, { out, only, 'jar-file': jarFile }: JarOptions): string {
  if (!input || !out) throw new UsageError('Name the jar and its copy, as in: secure-kafka jar job.jar --out copy.jar');
  if (only !== undefined && !CHOICES.has(only)) {
    throw new UsageError(`--only ${shown(only)} is not known. Use ${[...CHOICES.keys()].join(' or ')}.`);
  }
  checkPaths(input, out);
  const contents = readContents(input, jarFile);
  if (contents instanceof UnreadableArchive) {
    const fix = contents instanceof AmbiguousJar ? ' Name one with --jar-file.' : '';
    throw new UsageError(`${shown(input)} cannot be completed: ${contents.message}.${fix}`);
  }
  if (!contents.kafkaPackage) throw new UsageError(`${shown(input)}: ${connectorFindings(contents)[0].message}`);

  const libraries = only === undefined ? LIBRARIES : [CHOICES.get(only)!];
  const completion = new Completion(contents, {
    classes: libraries.flatMap(({ classes }) => classes),
    // The runtime is not known here, but it can load the job's own classes.
    javaVersion: Math.max(OLDEST_JAVA, contents.mainClass?.javaVersion ?? 0),
  });
  mkdirSync(dirname(out), { recursive: true });
  const added = completion.titles;
  try {
    if (added) completion.write(out);
    else copyFileSync(input, out);
  } catch (error) {
    if (!(error instanceof BuildError || error instanceof UnreadableArchive)) throw error;
    throw new UsageError(`${shown(input)} cannot be completed: ${error.message}`);
  }
  return [
    added ? `Wrote ${out}, with ${added} added.` : `Wrote ${out}. It lacked nothing.`,
    ...advice(contents),
    '',
  ].join('\n');
}

function checkPaths(input: string, out: string): void {
  const [source, target] = [input, out].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (!source?.isFile()) throw new UsageError(`${shown(input)} is not a file.`);
  if (target && !target.isFile()) throw new UsageError(`--out ${shown(out)} is not a file. Give the copy a file name.`);
  if (target?.ino === source.ino && target.dev === source.dev) {
    throw new UsageError(`--out ${shown(out)} is the jar itself, which is never changed. Name another file.`);
  }
}

function advice(contents: CodeContents): string[] {
  const findings = [
    ...javaFindings(contents, 'Managed Flink 1.15 to 1.20', OLDEST_JAVA),
    ...mainClassFindings(contents),
    ...connectorFindings(contents),
  ];
  const { kafkaPackage } = contents;
  const shading = `Kafka's classes are relocated in this jar. Give the job kafkaShading: ${shadingCode(kafkaPackage!)}.`;
  return [...findings.map(({ message }) => message), ...(kafkaPackage === KAFKA_PACKAGE ? [] : [shading])];
}

function shadingCode(kafkaPackage: string): string {
  const { packagePrefix } = KafkaShading.relocatedTo(kafkaPackage);
  if (packagePrefix === KafkaShading.FLINK_SQL_CONNECTOR.packagePrefix) return 'KafkaShading.FLINK_SQL_CONNECTOR';
  return packagePrefix ? `KafkaShading.of('${packagePrefix}')` : `KafkaShading.relocatedTo('${kafkaPackage}')`;
}
