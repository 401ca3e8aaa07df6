import { Annotations, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct, IDependable } from 'constructs';
import { AccessRule, formatRule } from '../../../core/access-rule';
import { checkGiven } from '../../../core/input';
import { KafkaShading } from '../../../core/shading';
import { stableName } from '../../../core/stable-name';
import { childOf } from '../../../core/tree';
import { Acls } from '../msk/acls';
import { Firewall } from '../network/firewall';
import { IKafkaCluster } from './interfaces';
import { wiringOf } from './wiring';

/** A job, or any other client with a role. */
export interface Client {
  /** Named in errors, and the scope of all that is made for the client. */
  readonly scope: Construct;
  readonly role: iam.IRole;
  readonly firewall?: Firewall;
  readonly shading?: KafkaShading;
}

export interface IdentityContext extends Client {
  readonly cluster: IKafkaCluster;
  /** The scope of what is made for the client on this cluster. */
  readonly link: Construct;
}

/** Who a client is on one cluster. */
export interface Identity {
  /** The client properties for signing in. */
  readonly properties: Record<string, string>;
  /** Absent if it is not known at synthesis. */
  readonly principal?: string;
  readonly secret?: secretsmanager.ISecret;
  /** What has to exist for it to sign in. */
  readonly needs: IDependable[];
  /** Returns what exists once it has these rights. */
  allow(rules: readonly AccessRule[]): IDependable[];
}

/** Grants by ACL to a principal that exists, named by the option `prop`. Where it cannot, it says what is needed. */
export function aclsFor(context: IdentityContext, prop: string, name?: string): Identity['allow'] {
  const { scope, link, cluster } = context;
  const { msk, claims } = wiringOf(scope, cluster);
  if (!msk?.provider) return (rules) => (askOwner(context, rules), []);

  const known = checkGiven(scope, prop, name, `The ACLs on ${cluster.node.path} are written for it.`);
  claims.principal(scope, known);
  const props = {
    cluster,
    principal: `User:${known}`,
    name: /^[\w.-]+$/.test(known) ? known : stableName([known], 64),
  };
  // Another principal is another resource, so that the old one's ACLs stay until the update has succeeded.
  const acls = childOf(link, `Acls-${stableName([known], 40)}`, (id) => new Acls(link, id, props));
  return (rules) => (acls.add(rules), [acls.granted]);
}

function askOwner({ scope, cluster }: IdentityContext, rules: readonly AccessRule[]): void {
  const needed = rules.map((rule) => JSON.stringify(Stack.of(scope).resolve(formatRule(rule)))).join(', ');
  Annotations.of(scope).addWarningV2(
    'secure-kafka:unmanagedAcls',
    `The library does not manage ACLs on ${cluster.node.path}. Its owner has to allow ${needed}.`,
  );
}
