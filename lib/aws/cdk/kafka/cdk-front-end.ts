import { Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Construct, DependencyGroup, IDependable } from 'constructs';
import { ITopicReference, selectionOf } from '../../../core/access/topic-selection';
import { childOf } from '../../../core/naming/child-constructs';
import { checkGiven } from '../../../core/validation/values';
import { Client, FrontEnd } from '../../rules/clients/front-end';
import { isIpv6, Port } from '../../rules/msk/ports';
import { describePrincipal } from '../shared/principals';
import { warn } from '../shared/warn';
import { MutualTlsOptions } from './authentication';
import { Cdk, internalsOf } from './cdk-internals';
import { attachLastingPolicy } from './client-policies';
import { IKafkaTopic } from './interfaces';
import { bindObject, bindValue, ProvidedValue } from './provided-value';

export const CDK: FrontEnd<Cdk> = {
  internalsOf,
  newScope: (parent, id) => childOf(parent, id, () => new Construct(parent, id)),
  regionOf: (scope) => Stack.of(scope).region,
  describeRole: describePrincipal,
  quote: (scope, text) => JSON.stringify(Stack.of(scope).resolve(text)),
  bindValue,
  bindSecret: (scope, secret, field) => ProvidedValue.fromSecret(secret, field)._bind(scope),
  bindKeystore(scope, choice) {
    const { bucket, key } = choice as MutualTlsOptions;
    return bindObject(scope, checkGiven(scope, 'bucket', bucket, 'Pass that of the keystore.'), key);
  },
  attachLastingPolicy,
  openPath,
  declaredTopics,
};

function openPath({ scope, cluster, firewall }: Client<Cdk>, ports: Port[]): IDependable[] {
  const {
    id,
    securityGroup,
    whyUnmanagedNetwork: why,
    ready = [],
    keepIngress,
  } = internalsOf(firewall?.client ?? scope, cluster);
  if (!firewall) return ready;
  if (why) {
    warn(
      scope,
      'unmanagedNetwork',
      `${cluster.node.path} ${why}. Its owner has to admit this client on port ${ports}.`,
    );
  }
  const rules = ports.flatMap((port) =>
    securityGroup ? firewall.allowTo(securityGroup, id, port) : firewall.allowOut(port, !!why && isIpv6(port)),
  );
  for (const rule of rules) if (rule instanceof ec2.CfnSecurityGroupIngress) keepIngress?.(rule);
  return [...ready, ...rules];
}

/** Under a prefix, the client waits only for the topics of its own stack, since others could make a cycle. */
function declaredTopics({ scope, cluster }: Client<Cdk>, topics: readonly ITopicReference[]): IDependable {
  const group = new DependencyGroup();
  for (const { patterns, members } of (topics as IKafkaTopic[]).map(selectionOf)) {
    group.add(...members);
    for (const { name } of patterns.filter(({ pattern }) => pattern === 'Prefixed')) {
      internalsOf(scope, cluster).usedNames.forTopicsUnder(name, (declared) => {
        if (Stack.of(declared as Construct) === Stack.of(scope)) group.add(declared as Construct);
      });
    }
  }
  return group;
}
