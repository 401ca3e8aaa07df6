import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { KafkaAuthentication, StrimziListener } from 'secure-kafka-constructs/kubernetes';
import { keycloak } from './keycloak';
import { PrivateCa } from './private-ca';

export type Mode = (stack: Construct) => {
  readonly listener: StrimziListener;
  readonly signIn: (client: string) => KafkaAuthentication;
  readonly dependsOn?: ITerraformDependable[];
};

/** The names of the two jobs, where a mode needs them beforehand. */
const CLIENTS = ['shop', 'sales'];

export const MODES: Record<string, Mode> = {
  Plaintext: () => ({ listener: StrimziListener.plaintext(), signIn: () => KafkaAuthentication.plaintext() }),

  Tls: () => ({ listener: StrimziListener.tls(), signIn: () => KafkaAuthentication.tls() }),

  MutualTls: () => ({ listener: StrimziListener.mutualTls(), signIn: () => KafkaAuthentication.mutualTls() }),

  Scram: () => ({ listener: StrimziListener.scram(), signIn: () => KafkaAuthentication.scram() }),

  OAuth: (stack) => {
    const { issuer, clientSecret, trustedCertificates, ready } = keycloak(stack, CLIENTS);
    const endpoints = `${issuer}/protocol/openid-connect`;
    return {
      listener: StrimziListener.oauth({ issuer, jwksUri: `${endpoints}/certs`, trustedCertificates }),
      signIn: (clientId) =>
        KafkaAuthentication.oauth({
          tokenEndpoint: `${endpoints}/token`,
          clientId,
          clientSecret,
          trustedCertificates,
        }),
      // The brokers fetch Keycloak's keys as they start.
      dependsOn: [ready],
    };
  },

  Custom: (stack) => {
    const ca = new PrivateCa(stack, 'clients-ca');
    return {
      listener: StrimziListener.custom({ clientCa: ca.certificate }),
      signIn: (commonName) => KafkaAuthentication.certificate({ secretName: `${commonName}-certificate`, commonName }),
      dependsOn: CLIENTS.map((commonName) =>
        ca.issue(`${commonName}-certificate`, { commonName, usages: ['client auth'] }),
      ),
    };
  },
};
