import { propertiesFile } from '../../core/writers/properties-writer';
import { Files } from '../bundle/folder';
import { assignments, shellFunction } from '../bundle/shell';
import { Staging } from '../bundle/staging';
import { AdminConnection } from '../grants/grant';
import { TICKET_LOGIN } from '../kerberos/identity';
import { kerberosProperties } from './identity';
import { stageTruststore } from './truststore';
import { ClusterInternals } from './yarn-internals';

const STORE = 'truststore';

/** Kafka's tools authenticate with the ticket of whoever runs the script. */
export function adminConnection(cluster: ClusterInternals): AdminConnection {
  const { properties, store, password } = settingsOf(cluster);
  // Jobs' bundles have one folder for the scripts of all their clusters.
  const own = (text: string): string => text.replace(`files/${STORE}`, storeFile(cluster));
  return {
    parts: [
      assignments({ brokers: cluster.bootstrapBrokers, client_properties: propertiesFile(properties) }),
      shellFunction('stage_truststore', store.lines.map(own)),
      shellFunction('stage_truststore_password', password.lines),
    ],
    fixedParts: ['staging', 'kafka-tool'],
    files: Object.fromEntries(Object.entries(store.files).map(([name, content]) => [own(name), content])),
  };
}

/** The same settings, for Kafka's tools when they are run by hand. */
export function clientPropertiesFile(cluster: ClusterInternals): Files {
  const { truststore } = cluster.props;
  const { kind, reference } = truststore?.file._file ?? {};
  const location = kind === 'file' ? reference! : storeFile(cluster);
  const notes = [
    "For Kafka's tools, as --command-config, --producer.config or --consumer.config. Run kinit first.",
    ...(kind === 'asset' ? ['Run them in this folder, which has the truststore.'] : []),
    ...(kind === 's3' ? [`Copy the truststore from S3 to ${location}.`] : []),
    ...(truststore?.password ? ['Unless the truststore is JKS, add ssl.truststore.password to a private copy.'] : []),
  ];
  const { properties, store } = settingsOf(cluster);
  const text = propertiesFile({ ...properties, ...(truststore && { 'ssl.truststore.location': location }) });
  return {
    'kafka.client.properties': notes.map((note) => `# ${note}\n`).join('') + text,
    ...(kind === 'asset' && { [location]: Object.values(store.files)[0] }),
  };
}

function storeFile({ id }: ClusterInternals): string {
  return `${id}.${STORE}`;
}

function settingsOf(cluster: ClusterInternals): {
  properties: Record<string, string>;
  store: Staging;
  password: Staging;
} {
  const { truststore } = cluster.props;
  const [store, password] = [new Staging(cluster), new Staging(cluster)];
  const properties: Record<string, string> = { ...kerberosProperties(cluster), 'sasl.jaas.config': TICKET_LOGIN };
  if (truststore)
    properties['ssl.truststore.type'] = stageTruststore(cluster, store, STORE, 'the truststore', truststore);
  if (truststore?.password) password.password(`${STORE}.password`, "the truststore's password", truststore.password);
  return { properties, store, password };
}
