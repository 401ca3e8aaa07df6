import { ClientDescription } from '../../core/access/access-metadata';
import { storeProperties } from '../../core/client-properties/security';
import { Connection } from '../../core/flows/add-flow';
import { brokerPorts } from '../../core/validation/addresses';
import { Owner } from '../../core/validation/errors';
import { Staging } from '../bundle/staging';
import { KerberosIdentity } from '../kerberos/identity';
import { shippedToken } from './config-providers';
import { identityFor } from './identity';
import { stageTruststore } from './truststore';
import { ClusterInternals } from './yarn-internals';

/** A job's identity on one cluster, and its trust in the brokers. What they refer to is staged on the way. */
export function connect(job: Owner, staging: Staging, cluster: ClusterInternals, as: KerberosIdentity): Connection {
  const { properties } = identityFor(cluster, as);
  return {
    properties: { 'bootstrap.servers': cluster.bootstrapBrokers, ...properties, ...trust(job, staging, cluster) },
    description: describeClient(job, cluster, as),
  };
}

export function describeClient(job: Owner, cluster: ClusterInternals, as: KerberosIdentity): ClientDescription {
  const { principal, secret } = identityFor(cluster, as);
  return { principal, authentication: 'Kerberos', secret, ports: brokerPorts(job, cluster.bootstrapBrokers) };
}

export function truststorePasswordFile({ id }: ClusterInternals): string {
  return `${id}.truststore.password`;
}

function trust(job: Owner, staging: Staging, cluster: ClusterInternals): Record<string, string> {
  const { truststore } = cluster.props;
  if (!truststore) return {};
  const [location, what] = [`${cluster.id}.truststore`, `the truststore of ${cluster.node.path}`];
  const type = stageTruststore(job, staging, location, what, truststore);
  const file =
    truststore.password &&
    staging.password(truststorePasswordFile(cluster), `the password of ${what}`, truststore.password);
  return storeProperties('truststore', { type, location, password: file && shippedToken(file) });
}
