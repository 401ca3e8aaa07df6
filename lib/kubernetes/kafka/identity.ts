import * as security from '../../core/client-properties/security';
import { KafkaShading } from '../../core/client-properties/shading';
import { storeTypeOfName } from '../../core/readers/truststore-reader';
import { httpsPort } from '../../core/validation/addresses';
import { Owner } from '../../core/validation/errors';
import { checkGiven } from '../../core/validation/values';
import { jaasConfig } from '../../core/writers/jaas-writer';
import { SecretKey } from '../shared/secret-key';
import { CertificateOptions, Choice, OAuthOptions, PasswordOptions } from './authentication';
import { SecretFiles } from './secret-files';

export interface IdentityContext {
  readonly job: Owner;
  readonly files: SecretFiles;
  /** What the names of this cluster's files start with. */
  readonly prefix: string;
  readonly shading: KafkaShading;
  /** The user, if the cluster makes its credentials. */
  readonly user?: { readonly username: string; readonly secretName?: string };
}

// Only its references to Kafka are shaded, never its own name.
const STRIMZI_HANDLER = 'io.strimzi.kafka.oauth.client.JaasClientOauthLoginCallbackHandler';

/** The client properties for authentication. What they refer to is mounted on the way. */
export function identityFor(
  context: IdentityContext,
  choice: Exclude<Choice, { kind: 'iam' }>,
): Record<string, string> {
  const { files, prefix } = context;
  const { username = '', secretName = '' } = context.user ?? {};
  switch (choice.kind) {
    case 'plaintext':
      return { 'security.protocol': 'PLAINTEXT' };
    case 'tls':
      return { 'security.protocol': 'SSL' };
    case 'scram':
      return withPassword(context, 'SCRAM-SHA-512', { username, password: { secretName, key: 'password' } });
    case 'existingScram':
      return withPassword(context, choice.sha256 ? 'SCRAM-SHA-256' : 'SCRAM-SHA-512', choice);
    case 'plain':
      return withPassword(context, 'PLAIN', choice);
    case 'mutualTls':
      // PEM, since an administrator can turn Strimzi's PKCS12 files off.
      return withCertificate(context, { secretName, certificateKey: 'user.crt', privateKeyKey: 'user.key' });
    case 'certificate':
      return withCertificate(context, choice);
    case 'keystore':
      return security.mutualTlsProperties({
        location: files.path(`${prefix}-keystore`, 'keystore', choice.keystore),
        type: storeTypeOfName(choice.keystore.key, 'PKCS12'),
        password: files.token(`${prefix}-password`, 'password', choice.password, ''),
      });
    case 'oauth':
      return withToken(context, choice);
  }
}

export function trust({ files, prefix }: IdentityContext, certificates: SecretKey): Record<string, string> {
  const location = files.path(`${prefix}-ca`, 'trustedCertificates', certificates);
  return security.storeProperties('truststore', { type: /\.jks$/i.test(certificates.key) ? 'JKS' : 'PEM', location });
}

function withPassword(
  { job, files, prefix, shading }: IdentityContext,
  mechanism: security.PasswordMechanism,
  options: PasswordOptions,
): Record<string, string> {
  const username = checkGiven(job, 'username', options.username, 'Give the name to authenticate with.');
  const password = files.token(`${prefix}-password`, 'password', options.password, username);
  return security.passwordProperties(mechanism, { username, password }, shading);
}

function withCertificate({ files, prefix }: IdentityContext, options: CertificateOptions): Record<string, string> {
  const { secretName, certificateKey = 'tls.crt', privateKeyKey = 'tls.key' } = options;
  const token = (file: string, key: string): string =>
    files.token(`${prefix}-${file}`, `the ${file}`, { secretName, key });
  return {
    'security.protocol': 'SSL',
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.certificate.chain': token('certificate', certificateKey),
    'ssl.keystore.key': token('key', privateKeyKey),
  };
}

function withToken({ job, files, prefix, shading }: IdentityContext, options: OAuthOptions): Record<string, string> {
  const { tokenEndpoint, trustedCertificates } = options;
  httpsPort(job, 'tokenEndpoint', tokenEndpoint);
  const location = trustedCertificates && files.path(`${prefix}-issuer-ca`, 'trustedCertificates', trustedCertificates);
  const jaas = jaasConfig(shading.className(security.OAUTH_LOGIN_MODULE), {
    'oauth.token.endpoint.uri': tokenEndpoint,
    'oauth.client.id': checkGiven(job, 'clientId', options.clientId, "Give the OAuth client's id."),
    'oauth.client.secret': files.token(`${prefix}-client-secret`, 'clientSecret', options.clientSecret, ''),
    'oauth.scope': options.scope,
    'oauth.audience': options.audience,
    'oauth.ssl.truststore.location': location,
    'oauth.ssl.truststore.type': location && 'PEM',
  });
  return { ...security.saslProperties('OAUTHBEARER', jaas), 'sasl.login.callback.handler.class': STRIMZI_HANDLER };
}
