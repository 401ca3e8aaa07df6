import { shown } from '../validation/errors';
import { Archive } from './archive';
import { javaVersionOf, textsOf } from './class-file';

export const MANIFEST = 'META-INF/MANIFEST.MF';

const KAFKA_CLIENT =
  /\/(clients\/(consumer\/KafkaConsumer|producer\/KafkaProducer)|config\/provider\/ConfigProvider)\.class$/;
const CONNECTOR =
  /\/(connector\/kafka\/(source\/KafkaSource|sink\/Kafka(Sink|Writer))|connectors\/kafka\/FlinkKafka(Consumer|Producer)|beam\/sdk\/io\/kafka\/KafkaIO)\.class$/;
// What a connector, a config provider or a callback handler cannot do without.
const KAFKA_TYPE =
  /\/(clients\/(consumer|producer)\/|common\/config\/(ConfigData|provider\/)|common\/security\/auth\/)/;

export interface JavaClass {
  readonly name: string;
  /** Undefined if its file is not one of a class. */
  readonly javaVersion?: number;
  /** False if it is built on a copy of Kafka's client in another package than the job's. */
  readonly fitsKafka: boolean;
}

/** What is on a job's class path, as far as Kafka is concerned. */
export class JobJar {
  /** Where the connector's Kafka client is, such as `org.apache.kafka`. Undefined if the jar has none. */
  public readonly kafkaPackage?: string;
  /** A class of Flink's Kafka connector, or of Beam's. */
  public readonly connector?: JavaClass;
  public readonly mainClass?: JavaClass;
  private readonly mainClassName?: string;

  /** The job's jar comes first. */
  constructor(private readonly classPath: readonly Archive[]) {
    const [packages, connectors] = [new Set<string>(), new Set<string>()];
    for (const { names } of classPath) {
      for (const name of names) {
        if (!(name.includes('/Kafka') || /(FlinkKafka\w+|\/ConfigProvider)\.class$/.test(name))) continue;
        if (/^(META|BOOT)-INF\//.test(name)) continue;
        if (KAFKA_CLIENT.test(name)) packages.add(name.replace(/\/(clients|common)(\/\w+){2,3}\.class$/, ''));
        else if (CONNECTOR.test(name)) connectors.add(name);
      }
    }
    // A jar can hold several copies of the client: a CDC connector brings its own.
    const uses = [...connectors].flatMap((name) => kafkaTypesIn(this.read(name)!));
    const candidates = [...packages].sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
    this.kafkaPackage = candidates.find((each) => uses.length === 0 || namesPackage(uses, each))?.replaceAll('/', '.');

    const [connector] = connectors;
    this.connector = connector === undefined ? undefined : this.find(connector.slice(0, -6).replaceAll('/', '.'));
    this.mainClassName = mainClassOf(classPath[0]);
    this.mainClass = this.mainClassName === undefined ? undefined : this.find(this.mainClassName);
  }

  /** A warning if the job has no class to start with. `given` is one that is named in place of the manifest's. */
  public mainClassWarning(given?: string): string | undefined {
    const name = given ?? this.mainClassName;
    if (name === undefined) {
      return "The jar's manifest has no Main-Class, so the job cannot start. Name the class with main() there, as the Maven Shade plugin's ManifestResourceTransformer does.";
    }
    if (this.find(name.replaceAll('/', '.'))) return undefined;
    return `The job's main class ${shown(name)} is not in its jar. Correct the name${given ? '' : " in the jar's manifest"}, or package that class.`;
  }

  public find(name: string): JavaClass | undefined {
    const bytes = this.read(classFileName(name));
    if (!bytes) return undefined;
    const uses = kafkaTypesIn(bytes);
    const fitsKafka = uses.length === 0 || namesPackage(uses, this.kafkaPackage?.replaceAll('.', '/') ?? '');
    return { name, javaVersion: javaVersionOf(bytes), fitsKafka };
  }

  private read(name: string): Buffer | undefined {
    return this.classPath.find(({ names }) => names.has(name))?.read(name);
  }
}

export function classFileName(className: string): string {
  return `${className.replaceAll('.', '/')}.class`;
}

function kafkaTypesIn(bytes: Buffer): string[] {
  return textsOf(bytes).filter((text) => KAFKA_TYPE.test(text));
}

// A class's name stands alone, or in a signature after an L.
function namesPackage(texts: string[], folder: string): boolean {
  return texts.some((text) => text.startsWith(`${folder}/`) || text.includes(`L${folder}/`));
}

function rank(folder: string): number {
  return folder.endsWith('org/apache/kafka') ? folder.length : Number.MAX_SAFE_INTEGER;
}

function mainClassOf(jar: Archive): string | undefined {
  if (!jar.names.has(MANIFEST)) return undefined;
  // A line that starts with a space continues the one before.
  const manifest = jar
    .read(MANIFEST)
    .toString()
    .replace(/(\r\n?|\n) /g, '');
  // Flink asks for its own attribute first.
  return (/^program-class: *(\S+)/im.exec(manifest) ?? /^Main-Class: *(\S+)/im.exec(manifest))?.[1];
}
