import { AccessRule, covers, literal, Operation, ResourceType, withImplied } from '../../core/access/access-rule';
import { Decision } from '../kafka/witness';

/** A request to a broker, in the words of access rules. */
export interface Request {
  readonly operation: Operation;
  readonly resource: ResourceType;
  readonly name: string;
  readonly allowed: boolean;
}

const IAM_OPERATIONS: Record<string, Operation> = {
  ReadData: 'Read',
  WriteData: 'Write',
  AlterGroup: 'Read',
  AlterTransactionalId: 'Write',
};

/** `TransactionalId` as Kafka's enums spell it: `TRANSACTIONAL_ID`. */
export function inCapitals(word: string): string {
  return word.replace(/(?<=.)[A-Z]/g, '_$&').toUpperCase();
}

function inMixedCase(word: string): string {
  return word.toLowerCase().replace(/(?:^|[_-])(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function requestOf({ operation, resource, name, allowed }: Decision): Request {
  return {
    name,
    allowed,
    operation: inMixedCase(operation) as Operation,
    resource: inMixedCase(resource) as ResourceType,
  };
}

export function grants(
  rule: AccessRule,
  { operation, resource, name }: Pick<Request, 'operation' | 'resource' | 'name'>,
): boolean {
  return rule.resource === resource && withImplied(rule.operation).includes(operation) && covers(rule, literal(name));
}

/** For a role whose policies are not known: whether the derived rules would allow an action of `kafka-cluster`. */
export function iamAllowsBy(rules: AccessRule[], action: string, type: string, name: string): boolean {
  if (action === 'Connect' || action === 'WriteDataIdempotently') return true;
  const verb = `${/^[A-Z][a-z]+/.exec(action)}${action.endsWith('Configuration') ? 'Configs' : ''}`;
  const request = {
    operation: IAM_OPERATIONS[action] ?? verb,
    resource: inMixedCase(type || 'cluster') as ResourceType,
    name,
  };
  return rules.some((rule) => grants(rule, request));
}
