import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { AwsError } from '../../../../../lib/rehearsal/aws/gateway';
import { arn } from '../../aws/account';
import { Calls, Query } from '../../aws/api/protocols';
import { Platform } from '../../aws/platform';
import { Stack, StackRequest, Version } from '../stack';
import { Stacks } from '../stacks';
import { invalid } from './errors';
import { checkRules, parametersOf, valuesOf } from './parameters';
import { existing } from './stack-calls';
import { templateOf } from './templates';

interface ChangeSet {
  readonly id: string;
  readonly name: string;
  readonly createdAt: string;
  readonly stack: Stack;
  readonly version: Version & { readonly request: StackRequest };
  /** Absent if it would change nothing. */
  readonly changes?: object[];
}

const NO_CHANGES =
  "The submitted information didn't contain changes. Submit different information to create a change set.";

/** CloudFormation's calls on change sets, through which the CDK CLI makes every deployment. */
export function changeSetCalls(platform: Platform, stacks: Stacks): Calls<Query> {
  const changeSets = new Set<ChangeSet>();
  const find = ({ ChangeSetName, StackName }: Query): ChangeSet | undefined =>
    [...changeSets].find(
      ({ id, name, stack }) => id === ChangeSetName || (name === ChangeSetName && stack === stacks.find(StackName)),
    );
  const get = (input: Query): ChangeSet => {
    const found = find(input);
    if (!found) throw new AwsError('ChangeSetNotFound', `ChangeSet [${input.ChangeSetName}] does not exist`, 404);
    return found;
  };

  return {
    async CreateChangeSet(input, { session }) {
      const { StackName, ChangeSetName: name, RoleARN: roleArn } = input;
      const old = stackToChange(stacks, input);
      if (find(input)) throw new AwsError('AlreadyExistsException', `ChangeSet ${name} already exists.`);
      if (roleArn) {
        platform.iam.check(session, 'iam:PassRole', roleArn);
        platform.iam.assume(roleArn, 'cloudformation.amazonaws.com');
      }
      const template = await templateOf(platform, input, session);
      const parameters = await parametersOf(platform, template, input, old?.request?.parameters ?? [], session);
      const values = valuesOf(template, parameters);
      checkRules(template, values);

      const stack = old ?? stacks.create(StackName);
      const version = { template, parameters: values, request: { template, parameters, roleArn } };
      const changes = isDeepStrictEqual(stack.request, version.request) ? undefined : stack.changesTo(version);
      const id = arn('cloudformation', `changeSet/${name}/${randomUUID()}`);
      changeSets.add({ id, name, createdAt: new Date().toISOString(), stack, version, changes });
      return { Id: id, StackId: stack.id };
    },
    DescribeChangeSet: (input) => describe(get(input)),
    DeleteChangeSet: (input) => void changeSets.delete(find(input)!),
    ExecuteChangeSet(input) {
      const { id, stack, version, changes } = get(input);
      if (!changes) throw new AwsError('InvalidChangeSetStatus', `ChangeSet [${id}] cannot be executed.`);
      // They were all planned against what this one is about to change.
      for (const each of changeSets) if (each.stack === stack) changeSets.delete(each);
      stack.deploy(version).catch((error) => stack.giveUp(error));
    },
  };
}

/** Undefined if the change set makes the stack. */
function stackToChange(stacks: Stacks, { StackName, ChangeSetType = 'UPDATE' }: Query): Stack | undefined {
  if (ChangeSetType === 'CREATE') {
    const stack = stacks.find(StackName);
    if (stack && stack.status !== 'REVIEW_IN_PROGRESS') invalid(`Stack [${StackName}] already exists.`);
    return stack;
  }
  if (ChangeSetType !== 'UPDATE') invalid(`The harness has no change sets of the type ${ChangeSetType}.`);
  const stack = existing(stacks, StackName);
  if (!/^(CREATE|UPDATE|UPDATE_ROLLBACK)_COMPLETE$/.test(stack.status)) {
    invalid(`Stack:${stack.id} is in ${stack.status} state and can not be updated.`);
  }
  return stack;
}

function describe({ id, name, createdAt, stack, version, changes }: ChangeSet): object {
  return {
    ChangeSetId: id,
    ChangeSetName: name,
    CreationTime: createdAt,
    StackId: stack.id,
    StackName: stack.name,
    Parameters: version.request.parameters,
    Changes: changes ?? [],
    ...(changes
      ? { Status: 'CREATE_COMPLETE', ExecutionStatus: 'AVAILABLE' }
      : { Status: 'FAILED', ExecutionStatus: 'UNAVAILABLE', StatusReason: NO_CHANGES }),
  };
}
