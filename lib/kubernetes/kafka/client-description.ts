import { ClientDescription } from '../../core/access/access-metadata';
import { Choice } from './authentication';
import { Listener } from './kubernetes-internals';

const METHODS: Record<Choice['kind'], string> = {
  scram: 'SCRAM-SHA-512',
  existingScram: 'SCRAM-SHA-512',
  plain: 'PLAIN',
  oauth: 'OAUTHBEARER',
  iam: 'AWS_MSK_IAM',
  mutualTls: 'mTLS',
  certificate: 'mTLS',
  keystore: 'mTLS',
  tls: 'TLS',
  plaintext: 'plaintext',
};

export function describeClient(
  choice: Choice,
  { brokers, port }: Listener,
  aclsEnabled?: boolean,
  user?: { username: string; secretName?: string },
): ClientDescription {
  const given = choice as Partial<Record<'username' | 'commonName' | 'clientId' | 'secretName', string>> &
    Partial<Record<'password' | 'clientSecret', { secretName: string }>>;
  const authentication = 'sha256' in choice && choice.sha256 ? 'SCRAM-SHA-256' : METHODS[choice.kind];
  const isAnonymous = choice.kind === 'tls' || choice.kind === 'plaintext';
  const name = user?.username ?? given.username ?? given.commonName ?? given.clientId;
  const otherwise =
    choice.kind === 'iam' ? (choice.assumeRoleArn ?? "its service account's role") : 'the one in its secret';
  return {
    authentication,
    principal: isAnonymous
      ? undefined
      : name === undefined
        ? otherwise
        : authentication === 'mTLS'
          ? `CN=${name}`
          : name,
    secret: user?.secretName ?? given.secretName ?? (given.password ?? given.clientSecret)?.secretName,
    ports: port ? [port] : (brokers.match(/(?<=:)\d+(?=,|$)/) ?? undefined),
    needsNoGrant: isAnonymous || aclsEnabled === false,
  };
}
