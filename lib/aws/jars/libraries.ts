import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../core/naming/stable-name';
import { IAM_CLASSES } from '../rules/client-properties/authentication';
import { DEFAULT_PROVIDER_CLASSES } from '../rules/client-properties/config-providers';

/** Java code that a job's jar is given if its client properties name a class that it lacks. */
export interface Library {
  /** Its folder in `lib/aws/providers`. */
  readonly module: string;
  readonly title: string;
  /** The classes that client properties name. */
  readonly classes: readonly string[];
  /** Whether each of those stands alone, so that the ones which a jar has can stay. */
  readonly isDivisible: boolean;
}

export const CONFIG_PROVIDERS: Library = {
  module: 'config-providers',
  title: 'the config providers',
  classes: Object.values(DEFAULT_PROVIDER_CLASSES),
  isDivisible: true,
};

export const MSK_IAM_AUTH: Library = {
  module: 'msk-iam-auth',
  title: 'aws-msk-iam-auth',
  classes: Object.values(IAM_CLASSES),
  isDivisible: false,
};

export const LIBRARIES = [CONFIG_PROVIDERS, MSK_IAM_AUTH];

/** The class that shows a jar's S3 provider to be ours. */
export const OWN_S3_PROVIDER = 'securekafka.providers.S3Provider';

/** The libraries' relocated dependencies, which do not use Kafka. */
export const DEPENDENCIES = /^(securekafka\/\w+\/shaded|META-INF)\//;

// The same folder from `lib` and from `dist`.
const SOURCES = join(__dirname, '../providers');

/** The files that a library is built from, by their paths. Line endings do not count, since git may change them. */
export function sourcesOf({ module }: Library): [string, string][] {
  const own = readdirSync(join(SOURCES, module), { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /^(pom\.xml|src\/.*\.java)$/.test(path))
    .map((path) => `${module}/${path}`);
  return ['pom.xml', ...own.sort()].map((path) => [
    path,
    readFileSync(join(SOURCES, path), 'utf8').replaceAll('\r\n', '\n'),
  ]);
}

/** Of the sources, and not of the built jar: that needs Java, and differs with the compiler. */
export function hashOf(library: Library): string {
  return digest(JSON.stringify(sourcesOf(library)));
}
