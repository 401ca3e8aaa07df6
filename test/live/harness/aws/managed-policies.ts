const READ_STACKS = ['cloudformation:Describe*', 'cloudformation:Get*', 'cloudformation:List*'];

/** Of AWS's managed policies, those that CDK's bootstrap roles rely on, cut down to the services that the CLI reads. */
const ACTIONS: Record<string, string[]> = {
  'arn:aws:iam::aws:policy/AWSCloudFormationReadOnlyAccess': READ_STACKS,
  'arn:aws:iam::aws:policy/ReadOnlyAccess': [...READ_STACKS, 's3:Get*', 's3:List*', 'ssm:Get*'],
};

export function awsManagedStatements(policyArns: string[] = []): object[] {
  return policyArns.flatMap((id) => (ACTIONS[id] ? [{ Effect: 'Allow', Action: ACTIONS[id], Resource: '*' }] : []));
}
