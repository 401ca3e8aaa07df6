import { Admin } from '@platformatic/kafka';
import { generateAuthTokenFromCredentialsProvider } from 'aws-msk-iam-sasl-signer-js';
import { Credentials } from '../shared/admin-request';

/** A client that authenticates as this SCRAM user, or else with the function's IAM role. */
export function connect(brokers: string, credentials?: Credentials): Admin {
  return new Admin({
    clientId: 'secure-kafka-constructs',
    bootstrapBrokers: brokers.split(','),
    tls: {},
    tlsServerName: true,
    sasl: credentials ? { mechanism: 'SCRAM-SHA-512', ...credentials } : { mechanism: 'OAUTHBEARER', token: iamToken },
    autocreateTopics: false,
    connectTimeout: 5_000,
    requestTimeout: 20_000,
    timeout: 15_000,
    // Enough to follow a redirect to the controller. Longer waits are the caller's.
    retries: 2,
    retryDelay: 250,
  });
}

// Signed locally, with the credentials that Lambda puts in the environment.
async function iamToken(): Promise<string> {
  const { token } = await generateAuthTokenFromCredentialsProvider({
    region: process.env.AWS_REGION!,
    awsCredentialsProvider: async () => ({
      accessKeyId: process.env.AWS_ACCESS_KEY_ID!,
      secretAccessKey: process.env.AWS_SECRET_ACCESS_KEY!,
      sessionToken: process.env.AWS_SESSION_TOKEN,
    }),
  });
  return token;
}
