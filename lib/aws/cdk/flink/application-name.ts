import { CfnResource, Lazy, Stack, Token } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { IConstruct } from 'constructs';
import { propertyOf } from '../shared/overrides';
import { during } from '../shared/phases';

/** The properties through which an application's own role, key, bucket or settings can name it. */
const BEFORE_THE_APPLICATION = /^(\w*policyDocument|keyPolicy|propertyMap)$/i;

/**
 * An application's name. It is a reference, so that what uses it waits for the application. A policy need not wait, and
 * the application may be waiting for it, so there a given name stands for itself.
 */
export function nameOf(application: CfnResource, role: iam.IRole, given?: string): string {
  if (given === undefined) {
    during('check', application, () => cycles(application, role));
    return application.ref;
  }
  const stacks = [Stack.of(application), Stack.of(role)];
  return Lazy.uncachedString({
    produce: ({ scope, documentPath }) =>
      // Other stacks keep their reference: CloudFormation refuses to drop an export that is in use.
      stacks.includes(Stack.of(scope)) && documentPath.some((key) => BEFORE_THE_APPLICATION.test(key))
        ? (currentName(application.node.scope!) ?? application.ref)
        : application.ref,
  });
}

/** The name that a job's resource has been given, also by an aspect or an override. */
export function currentName(job: IConstruct): string | undefined {
  const name = propertyOf(job, 'ApplicationName');
  return name === undefined ? undefined : Token.asString(name);
}

function cycles(application: CfnResource, role: iam.IRole): string[] {
  const stack = Stack.of(application);
  const policy = role.node.tryFindChild('DefaultPolicy') as iam.Policy | undefined;
  if (!policy || Stack.of(policy) !== stack) return [];
  const reference = JSON.stringify(stack.resolve(application.ref));
  if (!JSON.stringify(stack.resolve(policy.document) ?? {}).includes(reference)) return [];
  return [
    `${policy.node.path} names the application, which waits for that policy, and that is a cycle. ` +
      'Put the statement in a new iam.Policy with roles: [job.role]. Or set applicationName, which replaces an application that exists.',
  ];
}
