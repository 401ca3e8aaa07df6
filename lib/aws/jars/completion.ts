import { renameSync, rmSync } from 'node:fs';
import { KAFKA_PACKAGE } from '../../core/client-properties/shading';
import { Addition } from '../../core/jar/archive';
import { relocate } from '../../core/jar/class-file';
import { JobCode } from '../../core/jar/job-code';
import { classFileName, JavaClass } from '../../core/jar/job-jar';
import { ZipArchive } from '../../core/jar/zip-archive';
import { digest } from '../../core/naming/stable-name';
import { DEFAULT_PROVIDER_CLASSES } from '../rules/client-properties/config-providers';
import { builtJar } from './build';
import { CodeContents } from './contents';
import { DEPENDENCIES, hashOf, LIBRARIES, Library, OWN_S3_PROVIDER } from './libraries';

/** Raise it when the same input would give a jar that behaves differently, so that the new one is uploaded. */
const REVISION = 1;

/**
 * The hash of the providers' sources, and the one that they had before they could read a whole secret. A job that reads none
 * keeps the older, so that an upgrade does not restart it. The next change to the sources ends that.
 */
const BEFORE_WHOLE_SECRETS: Record<string, string> = {
  '41e1bbaa7ceb2e7eea3cffae6e20c7d7e469cd79354ea68c53b37b259a20b395':
    'fb63687d60a4c5ec3ea3e091aaeb2c6597dec5623c1ba3566c93110f1d424b37',
};

export interface Needs {
  /** The classes that the job's client properties name. */
  readonly classes: readonly string[];
  /** The Java that runs the job, if that is known. */
  readonly javaVersion?: number;
  /** Whether the job reads two S3 objects with one base name, which AWS's provider mixes up. */
  readonly sharesFileName?: boolean;
  /** Whether a token has the field `*`. */
  readonly readsWholeSecret?: boolean;
}

/** The libraries that a job's code lacks, and the copy of the code that has them. */
export class Completion {
  public readonly libraries: readonly Library[];

  constructor(
    private readonly contents: CodeContents,
    private readonly needs: Needs,
  ) {
    const lacks = (name: string): boolean => needs.classes.includes(name) && !this.serves(name);
    // Without Kafka's client nothing could use them, and the file may be a test's placeholder.
    this.libraries = contents.kafkaPackage ? LIBRARIES.filter(({ classes }) => classes.some(lacks)) : [];
  }

  /** What is added, as a message names it. */
  public get titles(): string {
    return this.libraries.map(({ title }) => title).join(' and ');
  }

  /** The hash of the copy, from that of the code. It is known without building anything. */
  public hash(codeHash: string): string {
    const { jarFile, kafkaPackage } = this.contents;
    const known = (hash: string): string => (this.needs.readsWholeSecret ? hash : (BEFORE_WHOLE_SECRETS[hash] ?? hash));
    const libraries = this.libraries.map((library) => [known(hashOf(library)), this.classesKept(library)]);
    return digest(JSON.stringify([REVISION, codeHash, jarFile, kafkaPackage, libraries]));
  }

  /** The target appears whole, or not at all. */
  public write(target: string): void {
    const additions = this.libraries.flatMap((library) => this.filesOf(library));
    const partial = `${target}.${process.pid}.partial`;
    try {
      JobCode.use(this.contents.path, this.contents.jarFile, (code) => code.copyTo(partial, additions));
      renameSync(partial, target);
    } finally {
      rmSync(partial, { recursive: true, force: true });
    }
  }

  private serves(name: string): boolean {
    const { classes } = this.contents;
    if (this.needs.sharesFileName && name === DEFAULT_PROVIDER_CLASSES.s3 && !classes.get(OWN_S3_PROVIDER))
      return false;
    const found = classes.get(name);
    return found !== undefined && found.fitsKafka && !isTooNew(found, this.needs.javaVersion);
  }

  private classesKept({ classes, isDivisible }: Library): string[] {
    return isDivisible ? classes.filter((name) => this.serves(name)) : [];
  }

  private filesOf(library: Library): Addition[] {
    const from = new ZipArchive(builtJar(library));
    const kafkaPackage = this.contents.kafkaPackage!;
    const kept = this.classesKept(library).map(classFileName);
    return [...from.names]
      .filter((name) => !kept.includes(name) && !/^META-INF\/(MANIFEST\.MF|maven\/)/.test(name))
      .map((name) =>
        kafkaPackage === KAFKA_PACKAGE || DEPENDENCIES.test(name)
          ? { name, from }
          : { name, content: relocate(from.read(name), KAFKA_PACKAGE, kafkaPackage) },
      );
  }
}

export function isTooNew({ javaVersion }: JavaClass, available?: number): boolean {
  return javaVersion !== undefined && available !== undefined && javaVersion > available;
}

/** The classes that Kafka's client loads for these properties, as far as it has none of its own for the purpose. */
export function classesNamedIn(groups: Iterable<Record<string, string>>): string[] {
  const names = [...groups]
    .flatMap(Object.entries<string>)
    .filter(([key]) => /(^|\.)(config\.providers\.[^.]+|sasl\.(client|login)\.callback\.handler)\.class$/.test(key));
  return [...new Set(names.map(([, name]) => name.trim()))].sort();
}
