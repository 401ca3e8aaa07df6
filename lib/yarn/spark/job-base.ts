import { sortedEntries } from '../../core/ordering/sorted-entries';
import { shown, warn } from '../../core/validation/errors';
import { checkNotDerived, checkProperties } from '../../core/validation/property-checks';
import { checkOneOf } from '../../core/validation/values';
import { checkText } from '../bundle/folder';
import { words } from '../bundle/shell';
import { checkVersion, isOlder } from '../bundle/versions';
import { Engine, Launch, YarnJobBase } from '../job/job-base';
import { fileOfToken } from '../kafka/config-providers';
import { keytabLogin } from '../kerberos/identity';
import { DeployMode, SparkJobOptions } from './options';

/** What a kind of Spark job adds to the command. */
export interface SparkProgram {
  readonly mainClass?: string;
  readonly args: string[];
  /** The settings for Kafka's delegation tokens. Without any, each JVM logs in to Kafka from a keytab. */
  readonly tokenSettings?: Record<string, string>;
  readonly oldestSpark: string;
  readonly afterStaging: string[];
}

const DERIVED = {
  'spark.master': 'Leave it out.',
  'spark.submit.deployMode': 'Use deployMode.',
  'spark.kerberos.keytab': 'Use identity.',
  'spark.kerberos.principal': 'Use identity.',
  'spark.files': 'Use files.',
  'spark.yarn.dist.files': 'Use files.',
  'spark.yarn.tags': 'Leave it out. It follows from jobName, and under a new jobName a job starts without its state.',
  'spark.yarn.submit.waitAppCompletion': 'Use longRunning.',
};

/** What plain Spark jobs and Envelope's share. */
export abstract class SparkJobBase extends YarnJobBase {
  /**
   * Whether its Kafka client is older than 2.7, and so reads neither PEM nor a folder of passwords.
   * @internal
   */
  protected _hasOldClient = false;

  private spark!: SparkJobOptions;
  private application!: string;
  private jars!: string[];

  /** @internal */
  protected get _engine(): Engine {
    const { deployMode, longRunning = true, sparkVersion } = this.spark;
    const isClient = deployMode === DeployMode.CLIENT;
    return {
      name: 'Spark',
      version: sparkVersion,
      isDetached: longRunning && !isClient,
      neverReturns: longRunning && isClient,
    };
  }

  /**
   * `bundledSpark` is the Spark whose Kafka client the job has.
   * @internal
   */
  protected _declareSpark(options: SparkJobOptions, bundledSpark = options?.sparkVersion): void {
    checkVersion(this, 'sparkVersion', options?.sparkVersion, '2.4');
    this._declare(options, !isOlder(bundledSpark, '3.0'));
    this._hasOldClient = isOlder(bundledSpark, '3.2');
    const { jars = [], hbaseClasspath = [], sparkConfiguration = {} } = options;
    checkOneOf(this, 'deployMode', options.deployMode, Object.values(DeployMode), "the job's script");
    checkProperties(this, 'sparkConfiguration', sparkConfiguration, { allowEmpty: true });
    checkNotDerived(this, 'sparkConfiguration', sparkConfiguration, DERIVED);
    Object.keys(sparkConfiguration).forEach((key) =>
      checkText(this, 'setting', key, /^spark\.[^\s=]+$/, 'spark.executor.memory'),
    );
    hbaseClasspath.forEach((path) =>
      checkText(this, 'entry of hbaseClasspath', path, /^\/[\w./*+@-]*$/, '/etc/hbase/conf'),
    );
    this.spark = options;
    this.application = this._staging.file('the application', options.application, false);
    this.jars = jars.map((jar, index) => this._staging.file(`entry ${index + 1} of jars`, jar, false));
  }

  /** @internal */
  protected _checkTruststore(id: string, client: Record<string, string>): void {
    if (!this._hasOldClient || client['ssl.truststore.type'] !== 'PEM') return;
    const message = `The truststore of ${shown(id)} is PEM, which Kafka's clients read only from 2.7 on, and this job's is probably older. Use a JKS file.`;
    warn(this, 'pemOnOldClient', message);
  }

  /**
   * Takes the passwords out of the settings of an old client. `adding` has `submit.sh` put each into its private copy.
   * @internal
   */
  protected _splitPasswords<Value>(
    settings: Record<string, Value>,
    adding: (key: string) => string[],
  ): { settings: Record<string, Value>; afterStaging: string[] } {
    const fileOf = (value: Value): string | undefined => (this._hasOldClient ? fileOfToken(String(value)) : undefined);
    const entries = sortedEntries(Object.entries(settings));
    return {
      settings: Object.fromEntries(entries.filter(([, value]) => !fileOf(value))),
      afterStaging: entries
        .filter(([, value]) => fileOf(value))
        .map(([key, value]) => words(...adding(key), fileOf(value)!)),
    };
  }

  /** @internal */
  protected _submit({ mainClass, args, tokenSettings, oldestSpark, afterStaging }: SparkProgram): Launch {
    const {
      deployMode = DeployMode.CLUSTER,
      longRunning = true,
      hbaseClasspath = [],
      sparkVersion,
      queue,
    } = this.spark;
    const detached = this._engine.isDetached;
    const classpath = [...this._siteClasspath, ...hbaseClasspath];
    const usesJaas = !tokenSettings && this._flows.clusters.size > 0;
    if (usesJaas) {
      this._shipKafkaKeytab();
      this._staging.content(
        'jaas.conf',
        'jaas.conf',
        `KafkaClient {\n  ${keytabLogin(this._kafkaIdentity.principal)}\n};\n`,
      );
    }
    const krb5 = this._hasKrb5Conf ? ['-Djava.security.krb5.conf=krb5.conf'] : [];
    const javaOptions = [...(usesJaas ? ['-Djava.security.auth.login.config=jaas.conf'] : []), ...krb5];

    const settings: Record<string, string> = { ...this.spark.sparkConfiguration, ...tokenSettings };
    const extendsSite: string[] = [];
    const add = (key: string, ours: string[], separator: string): void => {
      if (ours.length === 0) return;
      // The user's own setting takes the place of the site's, as it does without this library.
      if (!Object.hasOwn(settings, key)) extendsSite.push(key);
      settings[key] = [...(settings[key] ? [settings[key]] : []), ...ours].join(separator);
    };
    for (const role of ['driver', 'executor']) {
      add(`spark.${role}.extraJavaOptions`, javaOptions, ' ');
      add(`spark.${role}.extraClassPath`, classpath, ':');
    }
    if (deployMode === DeployMode.CLIENT) add('spark.yarn.am.extraJavaOptions', krb5, ' ');
    if (detached) settings['spark.yarn.submit.waitAppCompletion'] = 'false';
    settings['spark.yarn.tags'] = this._tag;

    const { shipped, folders } = this._staging;
    const files = [...shipped.filter((name) => !folders.includes(name)), ...(krb5.length > 0 ? ['krb5.conf'] : [])];
    if (files.length > 0) extendsSite.push('spark.files');
    if (this.jars.length > 0) extendsSite.push('spark.jars');
    const flags = {
      '--queue': queue,
      '--class': mainClass,
      '--files': files.join(),
      '--archives': folders.map((name) => `_${name}.tgz#${name}`).join(),
      '--jars': this.jars.join(),
    };
    return {
      variables: {
        long_running: longRunning,
        detached,
        classpath: classpath.join(':'),
        spark_major: sparkVersion?.split('.')[0] ?? '',
        oldest_spark: oldestSpark,
        extends_site: extendsSite.join(' '),
        folders: folders.join(' '),
      },
      afterStaging,
      arguments: [
        words('--master', 'yarn', '--deploy-mode', deployMode, '--name', this.jobName),
        ...Object.entries(flags).flatMap(([flag, value]) => (value ? [words(flag, value)] : [])),
        ...sortedEntries(Object.entries(settings)).map(([key, value]) => words('--conf', `${key}=${value}`)),
        words(this.application, ...args, ...(this.spark.args ?? [])),
      ],
    };
  }
}
