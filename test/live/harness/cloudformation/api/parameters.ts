import { evaluate, Scope } from '../../../../../lib/cli/expressions/cloudformation';
import { arn } from '../../aws/account';
import { Query } from '../../aws/api/protocols';
import { Session } from '../../aws/iam';
import { Platform } from '../../aws/platform';
import { invalid } from './errors';

export interface Parameter {
  readonly ParameterKey: string;
  readonly ParameterValue: string;
  /** For one that names an SSM parameter. */
  readonly ResolvedValue?: string;
}

/** A template's parameters, from a request, the deployed stack, their defaults and SSM. */
export async function parametersOf(
  platform: Platform,
  { Parameters = {} }: any,
  input: Query,
  previous: Parameter[],
  caller: Session,
): Promise<Parameter[]> {
  const given = new Map<string, string | undefined>();
  for (const [field, key] of Object.entries(input).filter(([name]) => name.endsWith('.ParameterKey'))) {
    const sibling = (name: string): string => input[field.replace('ParameterKey', name)];
    const old = previous.find(({ ParameterKey }) => ParameterKey === key)?.ParameterValue;
    if (!Parameters[key]) invalid(`Parameters: [${key}] do not exist in the template`);
    given.set(key, sibling('UsePreviousValue') === 'true' ? old : sibling('ParameterValue'));
  }
  return Promise.all(
    Object.entries<any>(Parameters).map(async ([ParameterKey, { Type, Default, AllowedValues }]) => {
      const value = given.get(ParameterKey) ?? Default ?? invalid(`Parameters: [${ParameterKey}] must have values`);
      const ParameterValue = String(value);
      if (AllowedValues?.map(String).includes(ParameterValue) === false) {
        invalid(`Parameter '${ParameterKey}' must be one of AllowedValues`);
      }
      const isInSsm = Type.startsWith('AWS::SSM::Parameter::Value');
      const ResolvedValue = isInSsm ? await fromSsm(platform, ParameterValue, caller) : undefined;
      return { ParameterKey, ParameterValue, ResolvedValue };
    }),
  );
}

/** What `Ref` gives for each. */
export function valuesOf({ Parameters }: any, parameters: Parameter[]): Record<string, unknown> {
  return Object.fromEntries(
    parameters.map(({ ParameterKey, ParameterValue, ResolvedValue: value = ParameterValue }) => [
      ParameterKey,
      Parameters[ParameterKey].Type.includes('List') ? value.split(',') : value,
    ]),
  );
}

/** CDK's templates have one rule, which refuses an old bootstrap stack. */
export function checkRules({ Rules = {} }: any, values: Record<string, unknown>): void {
  const scope = {
    ref: (name: string) => values[name],
    fallBack: (name: string, [list, value]: any) =>
      name === 'Fn::Contains' ? list.includes(value) : invalid(`The harness does not know ${name} in a rule.`),
  } as Scope;
  for (const { RuleCondition = true, Assertions } of Object.values<any>(Rules)) {
    const broken = evaluate(RuleCondition, scope) && Assertions.find((it: any) => !evaluate(it.Assert, scope));
    if (broken) invalid(`Parameter validation failed: assertion error: ${broken.AssertDescription}`);
  }
}

async function fromSsm({ iam, moto }: Platform, Name: string, caller: Session): Promise<string> {
  iam.check(caller, 'ssm:GetParameters', arn('ssm', `parameter/${Name.replace(/^\//, '')}`));
  const missing = () => invalid(`Unable to fetch parameters [${Name}] from parameter store for this account.`);
  return (await moto.call('ssm', 'GetParameter', { Name }).catch(missing)).Parameter.Value;
}
