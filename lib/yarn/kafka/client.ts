import { storeProperties } from '../../core/client-security';
import { Owner, refuse, shown } from '../../core/input';
import { DIRECTORY_PROVIDER, providerAliases, providerToken } from '../../core/provider-token';
import { KafkaShading } from '../../core/shading';
import { checkIsTopic } from '../../core/tree';
import { Staging } from '../bundle/staging';
import { IKerberosTopic, KerberosKafkaCluster, NO_KERBEROS_ON_MSK } from './cluster';
import { stageTruststore } from './truststore';

const ALIAS = 'dir';

export function clusterOf(job: Owner, topic: IKerberosTopic): KerberosKafkaCluster {
  checkIsTopic(job, topic);
  if (!topic.cluster._claims) {
    const problem = `topic ${shown(topic.topicName)} is on ${topic.cluster.node.path}, which is not a KerberosKafkaCluster`;
    refuse(job, problem, `A job on YARN signs in with Kerberos, and ${NO_KERBEROS_ON_MSK}`);
  }
  return topic.cluster;
}

/** The client properties for a cluster, short of the login. What they refer to is staged on the way. */
export function clientProperties(job: Owner, staging: Staging, cluster: KerberosKafkaCluster): Record<string, string> {
  const { tls = true, serviceName = 'kafka', truststore } = cluster._props;
  const connection = {
    'bootstrap.servers': cluster.bootstrapBrokers,
    'security.protocol': tls ? 'SASL_SSL' : 'SASL_PLAINTEXT',
    'sasl.mechanism': 'GSSAPI',
    'sasl.kerberos.service.name': serviceName,
  };
  if (!truststore) return connection;
  const [location, what] = [`${cluster._id}.truststore`, `the truststore of ${cluster.node.path}`];
  const type = stageTruststore(job, staging, location, what, truststore);
  const file =
    truststore.password &&
    staging.password(truststorePasswordFile(cluster), `the password of ${what}`, truststore.password);
  return { ...connection, ...storeProperties('truststore', { type, location, password: file && shippedToken(file) }) };
}

export function truststorePasswordFile(cluster: KerberosKafkaCluster): string {
  return `${cluster._id}.truststore.password`;
}

/** What Kafka's client replaces with the content of a shipped file. */
export function shippedToken(file: string): string {
  return providerToken(ALIAS, '.', file);
}

/** The properties with the `config.providers` settings that their tokens need. */
export function withProviders(
  job: Owner,
  properties: Record<string, string>,
  shading: KafkaShading,
): Record<string, string> {
  const aliases = providerAliases(job, properties, ALIAS);
  if (aliases.length === 0) return properties;
  const ours = aliases.includes(ALIAS) && {
    [`config.providers.${ALIAS}.class`]: shading.className(DIRECTORY_PROVIDER),
  };
  return { 'config.providers': aliases.join(','), ...ours, ...properties };
}
