import { KerberosIdentity } from '../kerberos/identity';
import { ClusterInternals } from './yarn-internals';

/** Who a job is on one cluster. */
export interface Identity {
  /** The client properties for authentication, short of the login, which each engine passes in its own way. */
  readonly properties: Record<string, string>;
  readonly principal: string;
  /** Where its keytab comes from. */
  readonly secret: string;
}

export function identityFor(cluster: ClusterInternals, { principal, keytab }: KerberosIdentity): Identity {
  return { properties: kerberosProperties(cluster), principal, secret: keytab._secret.reference };
}

export function kerberosProperties({
  props: { tls = true, serviceName = 'kafka' },
}: ClusterInternals): Record<string, string> {
  return {
    'security.protocol': tls ? 'SASL_SSL' : 'SASL_PLAINTEXT',
    'sasl.mechanism': 'GSSAPI',
    'sasl.kerberos.service.name': serviceName,
  };
}
