import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Construct } from 'constructs';
import { FlinkVersion } from 'secure-kafka-constructs';
import * as yarn from 'secure-kafka-constructs/yarn';
import { tempFolder } from './files';

export const identity = { principal: 'totals@A.COM', keytab: yarn.SecretSource.fromFile('/keys/totals.keytab') };
export const guest = { principal: 'guest@B.COM', keytab: yarn.SecretSource.fromSecretsManager('streams/guest') };
const jar = yarn.JobFile.fromGateway('/jars/totals.jar');

/** An app with a cluster `Kafka` and two topics. */
export function kerberos(
  props: Partial<yarn.KerberosKafkaClusterProps> = {},
  app: Construct = new yarn.YarnApp({ outdir: tempFolder() }),
) {
  const cluster = new yarn.KerberosKafkaCluster(app, 'Kafka', { bootstrapBrokers: 'kafka.b.com:9093', ...props });
  const [orders, totals] = ['orders', 'totals'].map((name) => cluster.addTopic(name));
  const common = { identity, jobName: 'totals' };
  const flink = (own: Partial<yarn.FlinkJobProps> = {}, id = 'Totals') =>
    new yarn.FlinkJob(app, id, {
      ...common,
      jar,
      flinkVersion: FlinkVersion.V1_20,
      stateDirectory: 'hdfs:///state',
      ...own,
    });
  const spark = (own: Partial<yarn.SparkJobProps> = {}) =>
    new yarn.SparkJob(app, 'Totals', { ...common, application: jar, ...own });
  const envelope = (own: Partial<yarn.EnvelopeJobProps> = {}) =>
    new yarn.EnvelopeJob(app, 'Totals', {
      ...common,
      application: jar,
      pipeline: yarn.JobFile.fromGateway('a.conf'),
      ...own,
    });
  return { app: app as yarn.YarnApp, cluster, orders, totals, flink, spark, envelope };
}

export function filesIn(folder: string): Record<string, string> {
  const names = (readdirSync(folder, { recursive: true }) as string[]).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

export function bundleOf(job: yarn.IYarnJob) {
  const folder = tempFolder();
  job.writeBundle(folder);
  const files = filesIn(folder);
  const lines = [...(files['files/job.properties'] ?? '').matchAll(/^(.*?)=(.*)$/gm)];
  const properties = Object.fromEntries(lines.map(([, key, value]) => [key, value]));
  const [, command] = /^arguments=\(\n(.*?)^\)/ms.exec(files['submit.sh'])!;
  return {
    folder,
    files,
    properties,
    command: command.replace(/\$?'/g, '').replace(/\s+/g, ' '),
    submit: files['submit.sh'],
  };
}
