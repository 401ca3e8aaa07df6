import { Stack, Token } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { IConstruct } from 'constructs';
import { knownToDiffer } from '../../../core/tokens/deferred';

// What can be told of a VPC or a security group that others own. CDK exports neither of the classes named here.

export function isImported(resource: IConstruct): boolean {
  return !resource.node.defaultChild;
}

export function isLookedUp(vpc: ec2.IVpc): boolean {
  return vpc.constructor.name.startsWith('LookedUpVpc');
}

/** Whether it was imported with `mutable: false`. */
export function isImmutable(group: ec2.ISecurityGroup): boolean {
  return group.constructor.name.startsWith('ImmutableImport');
}

/** Whether a lookup found that another account owns the VPC, and shares its subnets. */
export function isShared(vpc: ec2.IVpc): boolean {
  return isLookedUp(vpc) && knownToDiffer(vpc.env.account, Stack.of(vpc).account);
}

/** The same for every import of one VPC or group, in any stack or stage of the app. */
export function identityInApp(resource: IConstruct, id: string): string {
  if (!Token.isUnresolved(id)) return id;
  const stack = Stack.of(resource);
  // An export or an SSM parameter is the same throughout an account's region. Anything else, only in its own stack.
  const text = JSON.stringify(stack.resolve(id));
  const isRegional = /"Fn::ImportValue"|"Ref":"SsmParameterValue/.test(text);
  return `${isRegional ? stack.environment : stack.node.path} ${text}`;
}
