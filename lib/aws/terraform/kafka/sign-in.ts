import { Annotations, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { AccessRule, formatRule } from '../../../core/access-rule';
import { checkDistinguishedName } from '../../../core/addresses';
import { checkGiven, shown } from '../../../core/input';
import { KafkaShading } from '../../../core/shading';
import { IKafkaCluster } from '../../../terraform/kafka';
import { pathOf } from '../../../terraform/placement';
import { IAM_PROPERTIES, ruleStatements } from '../../rules/kafka-statements';
import * as names from '../../rules/names';
import { certificateSignIn, passwordSignIn } from '../../rules/sign-in-properties';
import { readSecret } from '../../rules/statements';
import { allowByAcls } from '../msk/invocation';
import { MskUser } from '../msk/user';
import { placeOf } from '../shared/declare';
import { attachLastingPolicy, attachPolicy, Role } from '../shared/iam';
import { Choice, ExistingScramOptions, MutualTlsOptions, ScramOptions } from './authentication';
import { allowReading, locate, ProvidedValue, SecretReference } from './provided-value';
import { managerOf, wiringOf } from './wiring';

export interface IdentityContext {
  readonly job: Construct;
  /** The scope of what is made for the job on this cluster. */
  readonly link: Construct;
  readonly cluster: IKafkaCluster;
  readonly role: Role;
  readonly shading?: KafkaShading;
}

/** Who a job is on one cluster. */
export interface Identity {
  /** The client properties for signing in. */
  readonly properties: Record<string, string>;
  /** Absent if it is not known at synthesis. */
  readonly principal?: string;
  readonly secret?: string;
  /** What has to exist for it to sign in. */
  readonly needs: TerraformResource[];
  /** Returns what exists once it has these rights. */
  allow(rules: readonly AccessRule[]): TerraformResource[];
}

export function signIn(context: IdentityContext, choice: Choice): Identity {
  if (choice.method === 'iam') return withRole(context);
  if (choice.method === 'mutualTls') return withCertificate(context, choice);
  return 'secret' in choice ? withExistingSecret(context, choice.secret, choice) : withNewUser(context, choice);
}

export function withRole({
  job,
  link,
  cluster,
  role,
}: Omit<IdentityContext, 'role'> & { role: Pick<Role, 'name'> }): Identity {
  const { identity } = wiringOf(job, cluster);
  const allow = (rule: AccessRule): TerraformResource =>
    attachLastingPolicy(link, [`${rule.operation}${rule.resource}`, rule.name], role, ruleStatements(identity, rule));
  return { properties: IAM_PROPERTIES, principal: 'its role', needs: [], allow: (rules) => rules.map(allow) };
}

function withNewUser({ job, link, cluster, role, shading }: IdentityContext, options: ScramOptions): Identity {
  managerOf(job, cluster, 'a SCRAM user', 'Use KafkaAuthentication.existingScram()');
  // In the address too, so that the new user is made before the job's update, and the old one removed after.
  const suffix = names.generationSuffix(job, options.generation);
  const username = names.username(job, pathOf(job), options.username) + suffix;
  const user = new MskUser(link, `User${suffix}`, { cluster, username });
  const statements = readSecret(placeOf(job).region, user.secretArn, user.credentialsKeyArn);
  return {
    properties: passwordSignIn(job, 'SCRAM-SHA-512', user.secretName, {}, shading),
    principal: username,
    secret: user.secretName,
    needs: [attachPolicy(user, 'ReadPolicy', role, statements, true)],
    allow: (rules) => user._allow(rules),
  };
}

function withExistingSecret(
  context: IdentityContext,
  secret: SecretReference,
  { username }: ExistingScramOptions,
): Identity {
  const { job, role, shading } = context;
  const value = ProvidedValue.fromSecret(secret, names.PASSWORD.passwordField)._bind(job);
  checkGiven(
    job,
    "the secret's encryptionKeyArn",
    secret.encryptionKeyArn,
    "MSK's secrets have a customer key that the job must use.",
  );
  return {
    properties: passwordSignIn(job, 'SCRAM-SHA-512', secret.secretName, {}, shading),
    principal: username,
    secret: secret.secretName,
    needs: allowReading(job, role, [value]),
    allow: aclsFor(context, 'username', username === undefined ? undefined : names.username(job, [], username)),
  };
}

function withCertificate(context: IdentityContext, options: MutualTlsOptions): Identity {
  const { job, role } = context;
  const { keystore, passwordSecret, passwordField = names.PASSWORD.passwordField, distinguishedName } = options;
  if (distinguishedName !== undefined) checkDistinguishedName(job, distinguishedName);
  const values = [ProvidedValue.fromObject(keystore), ProvidedValue.fromSecret(passwordSecret, passwordField)];
  return {
    needs: allowReading(
      job,
      role,
      values.map((value) => value._bind(job)),
    ),
    properties: certificateSignIn(job, locate(job, keystore), passwordSecret.secretName, passwordField),
    principal: distinguishedName,
    secret: passwordSecret.secretName,
    allow: aclsFor(context, 'distinguishedName', distinguishedName),
  };
}

/** Grants by ACL to a principal that exists, named by the option `prop`. Where it cannot, it says what is needed. */
function aclsFor({ job, link, cluster }: IdentityContext, prop: string, name?: string): Identity['allow'] {
  const { provider, claims } = wiringOf(job, cluster);
  if (!provider) {
    return (rules) => {
      const needed = rules.map((rule) => shown(formatRule(rule))).join(', ');
      Annotations.of(job).addWarning(
        `The library does not manage ACLs on ${cluster.node.path}. Its owner has to allow ${needed}.`,
      );
      return [];
    };
  }
  const known = checkGiven(job, prop, name, `The ACLs on ${cluster.node.path} are written for it.`);
  claims.principal(job, known);
  return (rules) => allowByAcls(link, cluster, known, rules);
}
