import { UnreadableArchive } from '../../core/jar/archive';
import { JobCode } from '../../core/jar/job-code';
import { JavaClass } from '../../core/jar/job-jar';
import { LIBRARIES, OWN_S3_PROVIDER } from './libraries';

/** What a job's code was found to hold. */
export interface CodeContents {
  readonly path: string;
  /** Set for a Python job. */
  readonly jarFile?: string;
  readonly kafkaPackage?: string;
  readonly connector?: JavaClass;
  readonly mainClass?: JavaClass;
  /** Set for a Java job that has no class to start with. */
  readonly mainClassWarning?: string;
  /** Each class that was looked for, and undefined for those that are missing. */
  readonly classes: ReadonlyMap<string, JavaClass | undefined>;
}

/** Looks for the libraries' classes, and for `moreClasses`. */
export function readContents(
  path: string,
  jarFile?: string,
  moreClasses: readonly string[] = [],
): CodeContents | UnreadableArchive {
  const names = [...LIBRARIES.flatMap(({ classes }) => classes), OWN_S3_PROVIDER, ...moreClasses];
  try {
    return JobCode.use(path, jarFile, ({ jar, jarFile: found }) => {
      const { kafkaPackage, connector, mainClass } = jar;
      const classes = new Map(names.map((name) => [name, jar.find(name)]));
      const mainClassWarning = found === undefined ? jar.mainClassWarning() : undefined;
      return { path, jarFile: found, kafkaPackage, connector, mainClass, mainClassWarning, classes };
    });
  } catch (error) {
    if (error instanceof UnreadableArchive) return error;
    throw error;
  }
}
