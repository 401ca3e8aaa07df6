import { PolicyStatement } from '../../lib/rehearsal/aws/policies';
import { eventually } from '../../lib/rehearsal/machine/wait';
import { Inventory } from '../live/harness/aws/account';
import { Query } from '../live/harness/aws/api/protocols';
import { ApiRequest } from '../live/harness/aws/gateway';
import { Iam } from '../live/harness/aws/iam';
import { Operator } from '../live/harness/aws/operator';
import { Platform } from '../live/harness/aws/platform';
import { changeSetCalls } from '../live/harness/cloudformation/api/change-set-calls';
import { stackCalls } from '../live/harness/cloudformation/api/stack-calls';
import { PLAIN_RESOURCES } from '../live/harness/cloudformation/plain-resources';
import { ResourceTypes } from '../live/harness/cloudformation/resource-type';
import { Stacks } from '../live/harness/cloudformation/stacks';

const TYPES: ResourceTypes = { ...PLAIN_RESOURCES, Broken: { create: () => Promise.reject(new Error('No.')) } };
const LOGS = { Type: 'AWS::Logs::LogGroup' };

/** CloudFormation's API, in an account whose only SSM parameter is `/version`. */
function account(permissions?: PolicyStatement[]) {
  const inventory = new Inventory();
  const moto = {
    call: async (_service: string, _name: string, { Name }: Query) =>
      Name === '/version' ? { Parameter: { Value: '5' } } : Promise.reject(new Error('ParameterNotFound')),
    getObject: () => Promise.reject(new Error('NoSuchKey')),
  };
  const platform = { inventory, iam: new Iam(inventory), moto, gateway: { url: 'http://s3' } } as unknown as Platform;
  const operator = new Operator(platform);
  operator.allow(permissions);
  const stacks = new Stacks({ inventory, resourceType: (type) => TYPES[type], importValue() {}, stackOutput() {} });
  const calls = { ...stackCalls(stacks), ...changeSetCalls(platform, stacks) };
  const call = async (name: string, input: Query = {}): Promise<any> =>
    calls[name]({ StackName: 'Shop', ChangeSetName: 'next', ...input }, { session: operator.session } as ApiRequest);

  const plan = async (template?: object, input: Query = {}) => {
    const ChangeSetType = stacks.find('Shop') ? 'UPDATE' : 'CREATE';
    await call('CreateChangeSet', { ChangeSetType, TemplateBody: JSON.stringify(template), ...input });
    return call('DescribeChangeSet');
  };
  const deploy = async (template: object) => {
    await plan(template);
    await call('ExecuteChangeSet');
    await eventually(async () => expect(stacks.find('Shop')!.isBusy).toBe(false));
  };
  return { call, plan, deploy };
}

const role = (Properties: object) => ({ Resources: { Role: { Type: 'AWS::IAM::Role', Properties } } });
const needing = (Default: string, Rules?: object) => ({
  Parameters: { Version: { Type: 'AWS::SSM::Parameter::Value<String>', Default } },
  Rules,
  Resources: { LOGS },
});
const NOT_FIVE = {
  Assertions: [{ Assert: { 'Fn::Not': [{ 'Fn::Contains': [['5'], { Ref: 'Version' }] }] }, AssertDescription: 'Old.' }],
};

test.each<[string, object | undefined, Query]>([
  ['Requires capabilities : [CAPABILITY_IAM]', role({}), {}],
  ['[CAPABILITY_NAMED_IAM]', role({ RoleName: 'a' }), { 'Capabilities.member.1': 'CAPABILITY_IAM' }],
  ['may not exceed 51200 bytes', { Description: 'x'.repeat(51_200), Resources: { LOGS } }, {}],
  ['The specified key does not exist', undefined, { TemplateURL: 'http://s3/assets/template.json' }],
  ['Unable to fetch parameters [/absent]', needing('/absent'), {}],
  ['assertion error: Old.', needing('/version', { NOT_FIVE }), {}],
  ['[Other] do not exist', needing('/version'), { 'Parameters.member.1.ParameterKey': 'Other' }],
  ['may not assume', { Resources: { LOGS } }, { RoleARN: 'arn:aws:iam::123456789012:role/absent' }],
])('a change set is refused with "%s"', async (message, template, input) => {
  await expect(account().plan(template, input)).rejects.toThrow(message);
});

test("an SSM parameter is read with the caller's permissions", async () => {
  expect((await account().plan(needing('/version'))).Parameters[0].ResolvedValue).toBe('5');
  await expect(account([]).plan(needing('/version'))).rejects.toThrow('ssm:GetParameters');
});

test('a change set lists what is added, removed and replaced, and what follows from that', async () => {
  const { deploy, plan } = account();
  const template = (LogGroupName: string, more: object) => ({
    Resources: {
      Alarm: { Type: 'AWS::CloudWatch::Alarm', Properties: { AlarmDescription: { 'Fn::Sub': '${Group.Arn}' } } },
      Group: { ...LOGS, Properties: { LogGroupName } },
      Same: LOGS,
      ...more,
    },
  });
  await deploy(template('a', { Old: LOGS }));
  const { Changes } = await plan(template('b', { New: LOGS }));
  expect(Changes.map(({ ResourceChange: it }: any) => [it.LogicalResourceId, it.Action, it.Replacement])).toEqual([
    ['Alarm', 'Modify', 'False'],
    ['Group', 'Modify', 'True'],
    ['Old', 'Remove', undefined],
    ['New', 'Add', undefined],
  ]);
});

test('a change set with no changes fails, and cannot be executed', async () => {
  const { call, deploy, plan } = account();
  await deploy({ Resources: { LOGS } });
  expect((await plan({ Resources: { LOGS } })).Status).toBe('FAILED');
  await expect(call('ExecuteChangeSet')).rejects.toThrow('cannot be executed');
});

test('a failure is in the events with its reason, and leaves a stack that can only be deleted', async () => {
  const { call, deploy, plan } = account();
  await deploy({ Resources: { It: { Type: 'Broken' } } });
  const { StackEvents } = await call('DescribeStackEvents');
  expect(StackEvents.slice(0, 3)).toMatchObject([
    { LogicalResourceId: 'Shop', ResourceStatus: 'ROLLBACK_COMPLETE' },
    { LogicalResourceId: 'Shop', ResourceStatus: 'ROLLBACK_IN_PROGRESS' },
    { LogicalResourceId: 'It', ResourceStatus: 'CREATE_FAILED', ResourceStatusReason: 'No.' },
  ]);
  await expect(plan({ Resources: { LOGS } })).rejects.toThrow('can not be updated');

  await call('DeleteStack');
  await eventually(() => expect(call('DescribeStacks')).rejects.toThrow('does not exist'));
  const { Stacks: found } = await call('DescribeStacks', { StackName: StackEvents[0].StackId });
  expect(found[0].StackStatus).toBe('DELETE_COMPLETE');
});
