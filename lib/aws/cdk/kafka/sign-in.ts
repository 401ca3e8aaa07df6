import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { checkDistinguishedName, httpsPort } from '../../../core/addresses';
import { oauthProperties } from '../../../core/client-security';
import { checkGiven, refuse } from '../../../core/input';
import { KafkaShading } from '../../../core/shading';
import { IAM_PROPERTIES, ruleStatements } from '../../rules/kafka-statements';
import * as names from '../../rules/names';
import { certificateSignIn, passwordSignIn } from '../../rules/sign-in-properties';
import { IMskCluster } from '../msk/interfaces';
import { MskUser } from '../msk/user';
import { pathOf } from '../shared/identity';
import { attachLastingPolicy, attachPolicy } from '../shared/policy';
import { Choice, MutualTlsOptions, OAuthOptions, PasswordChoice, ScramOptions } from './authentication';
import { aclsFor, Identity, IdentityContext } from './identity';
import { allowReading, bindObject, BoundValue, ProvidedValue } from './provided-value';
import { providerOf, wiringOf } from './wiring';

export function signIn(context: IdentityContext, choice: Choice): Identity {
  if (choice.method === 'iam') return withRole(context);
  if (choice.method === 'mutualTls') return withCertificate(context, choice);
  if (choice.method === 'oauth') return withToken(context, choice);
  return 'secret' in choice ? withExistingSecret(context, choice) : withNewUser(context, choice);
}

function withNewUser(context: IdentityContext, { credentialsKey, ...options }: ScramOptions): Identity {
  const { scope, link, role } = context;
  providerOf(scope, context.cluster, 'a SCRAM user', 'Use KafkaAuthentication.existingScram()');
  // In the id too: CloudFormation then creates the new user before the client's update, and deletes the old one after.
  const suffix = names.generationSuffix(scope, options.generation);
  const username = names.username(scope, pathOf(scope), options.username) + suffix;
  const user = new MskUser(link, `User${suffix}`, {
    cluster: context.cluster as IMskCluster,
    username,
    credentialsKey,
  });

  const { properties, value } = password(context, { method: 'scram', secret: user.secret });
  const needs = [attachPolicy(user, 'ReadPolicy', role, value.statements)];
  return { properties, principal: username, secret: user.secret, needs, allow: (rules) => user._allow(rules) };
}

function withExistingSecret(context: IdentityContext, choice: PasswordChoice): Identity {
  const { scope, role, cluster } = context;
  const { properties, value } = password(context, choice);
  const { secret, username } = choice;
  if (wiringOf(scope, cluster).msk) {
    if (choice.sha256) refuse(scope, 'sha256 is true, and MSK has only SCRAM-SHA-512', 'Leave it out.');
    if (!secret.encryptionKey) {
      const problem = `secret ${secret.node.path} names no key, but MSK's secrets have a customer key that the client must use`;
      refuse(scope, problem, 'Import it with Secret.fromSecretAttributes(), and give its encryptionKey.');
    }
  }
  const allow = aclsFor(context, 'username', username === undefined ? undefined : names.username(scope, [], username));
  return { properties, principal: username, secret, needs: allowReading(scope, role, [value]), allow };
}

function withRole({ scope, link, role, cluster }: IdentityContext): Identity {
  const { identity } = wiringOf(scope, cluster).msk!;
  return {
    properties: IAM_PROPERTIES,
    principal: `role ${role.node.path}`,
    needs: [],
    allow: (rules) =>
      rules.map((rule) => {
        const label = `${rule.operation}${rule.resource}`;
        return attachLastingPolicy(link, [label, rule.name], role, ruleStatements(identity, rule));
      }),
  };
}

function withCertificate(context: IdentityContext, options: MutualTlsOptions): Identity {
  const { scope, role } = context;
  const { key, passwordSecret: secret, passwordField = names.PASSWORD.passwordField, distinguishedName } = options;
  if (distinguishedName !== undefined) checkDistinguishedName(scope, distinguishedName);
  const file = bindObject(scope, checkGiven(scope, 'bucket', options.bucket, 'Pass that of the keystore.'), key);
  const value = field(context, secret, passwordField);
  return {
    properties: certificateSignIn(scope, file.object, secret.secretName, passwordField),
    principal: distinguishedName,
    secret,
    needs: allowReading(scope, role, [file, value]),
    allow: aclsFor(context, 'distinguishedName', distinguishedName),
  };
}

function withToken(context: IdentityContext, options: OAuthOptions): Identity {
  const { scope, role, firewall, shading = KafkaShading.NONE } = context;
  const { tokenEndpoint, secret, clientIdField = 'clientId', clientSecretField = 'clientSecret' } = options;
  const port = httpsPort(scope, 'tokenEndpoint', tokenEndpoint);
  const [id, value] = [clientIdField, clientSecretField].map((name) => field(context, secret, name));
  const credentials = { tokenEndpoint, scope: options.scope, clientId: id.token, clientSecret: value.token };
  return {
    properties: oauthProperties(credentials, shading),
    secret,
    needs: [...allowReading(scope, role, [value]), ...(firewall?.allowOut(port) ?? [])],
    allow: aclsFor(context, 'clientId'),
  };
}

function password(
  context: IdentityContext,
  choice: PasswordChoice,
): Pick<Identity, 'properties'> & { value: BoundValue } {
  const { secret, passwordField = names.PASSWORD.passwordField } = choice;
  const mechanism = choice.method === 'plain' ? 'PLAIN' : choice.sha256 ? 'SCRAM-SHA-256' : 'SCRAM-SHA-512';
  const value = field(context, secret, passwordField);
  return { properties: passwordSignIn(context.scope, mechanism, secret.secretName, choice, context.shading), value };
}

function field({ scope }: IdentityContext, secret: secretsmanager.ISecret, name: string): BoundValue {
  return ProvidedValue.fromSecret(secret, name)._bind(scope);
}
