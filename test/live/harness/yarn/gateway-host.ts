import { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import {
  flinkHome,
  flinkPlugins,
  hadoopClientClasspath,
  kafkaClasspath,
  sparkHome,
  yarnClasspath,
} from '../tools/software';

export interface Outcome {
  readonly status: number | null;
  readonly output: string;
}

/** Is shown the machine's command lines again and again while a command runs, which takes a good part of a core. */
export type Watcher = (commandLines: string[], command: ChildProcess) => void;

/** A host with the clients of Hadoop, Flink, Spark and Kafka, configured as a site would have them. */
export class GatewayHost {
  /** Its TMPDIR. */
  public readonly temporary: string;
  /** First on its PATH. */
  public readonly bin: string;
  private readonly env: Record<string, string>;

  constructor(
    private readonly workspace: Workspace,
    hadoopConf: string,
    env: Record<string, string>,
  ) {
    const [bin, sparkConf, siteClasses] = ['bin', 'spark-conf', 'site-classes'].map((name) => workspace.folder(name));
    // Maven Central has Hadoop's classes and not its launch scripts.
    const hadoop = [hadoopClientClasspath(), hadoopConf].join(delimiter);
    // A JVM archives no class that follows a folder on its class path.
    const kafka = kafkaClasspath()
      .split(delimiter)
      .filter((entry) => /(\*|\.jar)$/.test(entry))
      .join(delimiter);
    const java = (classpath: string, main: string) =>
      `exec $JAVA_HOME/bin/java $HADOOP_CLIENT_OPTS -cp '${classpath}' ${main} "$@"`;
    const commands = {
      yarn: `[ "$1" != version ] || ${java(hadoop, 'org.apache.hadoop.util.VersionInfo')}\n${java(hadoop, 'org.apache.hadoop.yarn.client.cli.ApplicationCLI')}`,
      hadoop: `[ "$1" = fs ] || exec echo '${hadoop}'\nshift\n${java(hadoop, 'org.apache.hadoop.fs.FsShell')}`,
      fetchdt: java(
        [yarnClasspath(), hadoopConf].join(delimiter),
        'org.apache.hadoop.hdfs.tools.DelegationTokenFetcher',
      ),
      'kafka-acls.sh': java(kafka, '$KAFKA_OPTS kafka.admin.AclCommand'),
      'kafka-topics': java(kafka, '$KAFKA_OPTS org.apache.kafka.tools.TopicCommand'),
    };
    for (const [name, text] of Object.entries(commands))
      writeFileSync(join(bin, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });

    const spark = [
      `yarn.jars local:${sparkHome()}/jars/*`,
      `executor.extraClassPath = ${siteClasses}`,
      'executor.extraJavaOptions:-Dsite=1 \\\n  -Dsite.more=2',
      'executor.instances 1',
      'ui.enabled false',
      'yarn.report.interval 200ms',
    ];
    writeFileSync(join(sparkConf, 'spark-defaults.conf'), spark.map((line) => `spark.${line}\n`).join(''));
    this.bin = bin;
    this.temporary = workspace.folder('gateway-tmp');
    this.env = {
      ...env,
      PATH: [bin, process.env.PATH].join(delimiter),
      TMPDIR: this.temporary,
      HADOOP_CONF_DIR: hadoopConf,
      SPARK_HOME: sparkHome(),
      SPARK_CONF_DIR: sparkConf,
      FLINK_LOG_DIR: join(workspace.logs, 'flink-client.log'),
    };
  }

  /** The variables for a version of Flink, with its stock configuration and a login of someone else's. */
  public flink(version: string, hasReporter = false): Record<string, string> {
    const conf = this.workspace.folder('flink-conf');
    cpSync(join(flinkHome(version), 'conf'), conf, { recursive: true });
    const site = [
      'security: { kerberos: { login: { principal: someone-else } } }',
      'security.kerberos.login.keytab: /nowhere',
      ...['rest.bind-address', 'jobmanager.bind-host', 'taskmanager.bind-host'].map((key) => `${key}: 127.0.0.1`),
      'yarn.heartbeat.container-request-interval: 100',
      'security.kerberos.relogin.period: 5 s',
    ];
    // Each start copies these through HDFS, so they are only what the jobs use.
    const lib = join(this.workspace.root, `flink-${version}/lib`);
    if (!existsSync(lib))
      cpSync(join(flinkHome(version), 'lib'), lib, {
        recursive: true,
        filter: (path) => !/flink-(table|scala|cep)/.test(basename(path)),
      });
    const plugins = hasReporter ? flinkPlugins() : this.workspace.folder('no-plugins');
    appendFileSync(join(conf, 'config.yaml'), site.join('\n'));
    return { FLINK_HOME: flinkHome(version), FLINK_CONF_DIR: conf, FLINK_LIB_DIR: lib, FLINK_PLUGINS_DIR: plugins };
  }

  public async run(
    [command, ...args]: string[],
    env: Record<string, string> = {},
    watcher?: Watcher,
  ): Promise<Outcome> {
    const log = join(this.workspace.logs, `${basename(command)}.log`);
    appendFileSync(log, '');
    const start = readFileSync(log).length;
    const child = this.workspace.start(basename(command), command, args, { env: { ...this.env, ...env } });
    const watch = watcher && setInterval(() => watcher(commandLines(), child), 100);
    const [status] = await once(child, 'exit').finally(() => clearInterval(watch));
    return { status, output: readFileSync(log).subarray(start).toString() };
  }
}

function commandLines(): string[] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        return readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
      } catch {
        return [];
      }
    });
}
