import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { KAFKA_PACKAGE, KafkaShading } from '../client-properties/shading';
import { shown } from '../validation/errors';
import { Archive, ArchiveChanges, UnreadableArchive } from './archive';
import { FolderArchive } from './folder-archive';
import { JobJar, MANIFEST } from './job-jar';
import { ZipArchive } from './zip-archive';

const SIGNATURE = /^META-INF\/([^/]+\.(SF|RSA|DSA|EC)|SIG-[^/]+)$/i;
const VERSIONED = /^META-INF\/versions\/\d+\//;

/** A Python job's zip has more than one jar with Kafka's client, and none was named. */
export class AmbiguousJar extends UnreadableArchive {}

/** Where a jar keeps Kafka's classes. One that cannot be read is taken to relocate nothing. */
export function shadingOf(path: string): KafkaShading {
  try {
    return KafkaShading.relocatedTo(JobCode.use(path, undefined, ({ jar }) => jar.kafkaPackage ?? KAFKA_PACKAGE));
  } catch (error) {
    if (error instanceof UnreadableArchive) return KafkaShading.NONE;
    throw error;
  }
}

/** A job's code: a jar, or a Python job's zip with a jar inside. A folder can stand for either. */
export class JobCode {
  /** `jarFile` is the jar's path in a Python job's zip. Without it, that is the zip's one jar with Kafka's client. */
  public static use<T>(path: string, jarFile: string | undefined, work: (code: JobCode) => T): T {
    const code = new JobCode(statSync(path).isDirectory() ? new FolderArchive(path) : new ZipArchive(path));
    try {
      code.open(jarFile);
      return work(code);
    } finally {
      if (code.scratch) rmSync(code.scratch, { recursive: true, force: true });
    }
  }

  public jar!: JobJar;
  /** Set for a Python job. */
  public jarFile?: string;
  private archive: Archive;
  private scratch?: string;
  private scratchFiles = 0;

  private constructor(private readonly outer: Archive) {
    this.archive = outer;
  }

  /** Writes a copy of the code in which the jar has these files too. */
  public copyTo(target: string, additions: ArchiveChanges['additions']): void {
    const added = new Set(additions.map(({ name }) => name));
    // A signature would no longer hold, and a multi-release jar's own version of a class would hide the new one.
    const removes = (name: string): boolean => SIGNATURE.test(name) || added.has(name.replace(VERSIONED, ''));
    if (this.jarFile === undefined) return this.archive.copyTo(target, { removes, additions });
    const file = this.scratchFile();
    this.archive.copyTo(file, { removes, additions });
    this.outer.copyTo(target, { additions: [{ name: this.jarFile, file }] });
  }

  private open(jarFile?: string): void {
    const { names } = this.outer;
    const isPython = jarFile !== undefined || (!names.has(MANIFEST) && [...names].some((name) => name.endsWith('.py')));
    if (!isPython) return void (this.jar = this.withLibraries(this.outer));

    const jars = [...names].filter((name) => name.endsWith('.jar') && !name.startsWith('__MACOSX/')).sort();
    const wanted = jarFile === undefined ? jars : [posix.normalize(jarFile)];
    if (jarFile !== undefined && !names.has(wanted[0])) {
      const has = jars.length > 0 ? `, only ${jars.slice(0, 5).map(shown).join(', ')}` : '';
      throw new UnreadableArchive(`it has no ${shown(jarFile)}${has}`);
    }
    const found = wanted
      .map((name) => ({ name, archive: this.nested(this.outer, name) }))
      .map((each) => ({ ...each, jar: this.withLibraries(each.archive) }))
      .filter(({ jar }) => wanted.length === 1 || jar.kafkaPackage !== undefined);
    if (found.length === 0) throw new UnreadableArchive("it has Python code, and no jar with Kafka's client");
    if (found.length > 1) {
      const candidates = found.map(({ name }) => shown(name)).join(', ');
      throw new AmbiguousJar(`it has several jars with Kafka's client (${candidates})`);
    }
    [{ name: this.jarFile, archive: this.archive, jar: this.jar }] = found;
  }

  // Flink puts the jars in a jar's `lib` folder on the class path.
  private withLibraries(jar: Archive): JobJar {
    const libraries = [...jar.names].filter((name) => name.startsWith('lib/') && name.endsWith('.jar'));
    return new JobJar([jar, ...libraries.sort().map((name) => this.nested(jar, name))]);
  }

  private nested(parent: Archive, name: string): Archive {
    const file = this.scratchFile();
    parent.extract(name, file);
    try {
      return new ZipArchive(file);
    } catch (error) {
      if (!(error instanceof UnreadableArchive)) throw error;
      throw new UnreadableArchive(error.message.replace(/^it/, () => `its ${shown(name)}`));
    }
  }

  private scratchFile(): string {
    this.scratch ??= mkdtempSync(join(tmpdir(), 'secure-kafka-'));
    return join(this.scratch, `${this.scratchFiles++}.jar`);
  }
}
