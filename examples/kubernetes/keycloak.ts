import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { SecretKey } from 'secure-kafka-constructs/kubernetes';
import { PrivateCa } from './private-ca';
import { NAMESPACE, object, server } from './supporting-objects';

export interface Keycloak {
  readonly issuer: string;
  readonly clientSecret: SecretKey;
  readonly trustedCertificates: SecretKey;
  readonly ready: ITerraformDependable;
}

const HOST = `keycloak.${NAMESPACE}.svc`;

/** Keycloak with no administrator. You make its clients' Secret first: see docs/kubernetes/strimzi.md. */
export function keycloak(scope: Construct, clientIds: string[]): Keycloak {
  const clientSecret = { secretName: 'sales-oauth', key: 'client-secret' };
  const ca = new PrivateCa(scope, 'keycloak-ca');
  const certificate = ca.issue('keycloak-tls', { commonName: 'keycloak', dnsNames: [HOST] });

  // Keycloak fills the secret in from its environment. The second `$` is for Terraform.
  const client = { secret: '$${CLIENT_SECRET}', serviceAccountsEnabled: true, standardFlowEnabled: false };
  const realm = JSON.stringify({
    realm: 'kafka',
    enabled: true,
    clients: clientIds.map((clientId) => ({ clientId, ...client })),
  });
  const realms = object(scope, 'v1 ConfigMap', 'keycloak-realms', { data: { 'kafka-realm.json': realm } });

  const container = {
    image: 'quay.io/keycloak/keycloak:26.4.7',
    port: 8443,
    args: [
      'start',
      '--import-realm',
      '--db=dev-mem',
      '--cache=local',
      `--hostname=https://${HOST}:8443`,
      '--https-certificate-file=/mnt/tls/tls.crt',
      '--https-certificate-key-file=/mnt/tls/tls.key',
    ],
    env: [
      { name: 'CLIENT_SECRET', valueFrom: { secretKeyRef: { name: clientSecret.secretName, key: clientSecret.key } } },
    ],
    volumes: {
      '/mnt/tls': { secret: { secretName: 'keycloak-tls' } },
      '/opt/keycloak/data/import': { configMap: { name: 'keycloak-realms' } },
    },
  };
  const ready = server(scope, 'keycloak', container, [certificate, realms]);
  return { issuer: `https://${HOST}:8443/realms/kafka`, clientSecret, trustedCertificates: ca.certificate, ready };
}
