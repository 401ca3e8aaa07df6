import { randomBytes } from 'node:crypto';
import { ACCOUNT, AwsError, Inventory } from './account';
import { Placement } from './network';

export interface Session {
  readonly accessKey: string;
  readonly roleArn: string;
  /** Set if the caller runs in a VPC. */
  readonly placement?: Placement;
}

type Context = Record<string, string>;

/** Judges calls by the roles' inline policies, as they stand at the moment of the call. */
export class Iam {
  private readonly sessions = new Map<string, Session>();

  constructor(private readonly inventory: Inventory) {}

  /** `by` is a service's name or a role's ARN, which the role has to trust. */
  public assume(roleArn: string, by: string, placement?: Placement, claims: Context = {}): Session {
    const trust = this.inventory.find('AWS::IAM::Role', roleArn)?.properties.AssumeRolePolicyDocument;
    const trusts = (statement: any): boolean =>
      Object.values(statement.Principal).flat().includes(by) &&
      holds(statement, { 'aws:SourceAccount': ACCOUNT, ...claims });
    if (!trust?.Statement.some(trusts)) throw new AwsError('AccessDenied', `${by} may not assume ${roleArn}`, 403);

    const session = { accessKey: `ASIA${randomBytes(8).toString('hex').toUpperCase()}`, roleArn, placement };
    this.sessions.set(session.accessKey, session);
    return session;
  }

  public session(accessKey: string): Session {
    const session = this.sessions.get(accessKey);
    if (!session) throw new AwsError('UnrecognizedClientException', 'The access key is not known.', 403);
    return session;
  }

  public allows({ roleArn }: Session, action: string, resource: string, context: Context = {}): boolean {
    const effects = this.statementsOf(roleArn)
      .filter((s) => matches(s.Action, action) && matches(s.Resource, resource) && holds(s, context))
      .map((statement) => statement.Effect);
    return effects.includes('Allow') && !effects.includes('Deny');
  }

  public check(session: Session, action: string, resource: string, context?: Context): void {
    if (!this.allows(session, action, resource, context)) {
      const message = `${session.roleArn} is not authorized to perform: ${action} on resource: ${resource}`;
      throw new AwsError('AccessDeniedException', message, 403);
    }
  }

  private statementsOf(roleArn: string): any[] {
    const role = this.inventory.find('AWS::IAM::Role', roleArn);
    const attached = this.inventory
      .ofType('AWS::IAM::Policy')
      .map((policy) => policy.properties)
      .filter((policy) => policy.Roles?.includes(role?.id));
    return [...(role?.properties.Policies ?? []), ...attached].flatMap((policy) => policy.PolicyDocument.Statement);
  }
}

function matches(patterns: string | string[], value: string): boolean {
  return [patterns].flat().some((pattern) => {
    const escaped = pattern.replace(/[.+^${}()|[\]\\]/g, '\\$&');
    return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`).test(value);
  });
}

function holds(statement: any, context: Context): boolean {
  return Object.entries<Context>(statement.Condition ?? {}).every(([operator, tests]) =>
    Object.entries(tests).every(([key, expected]) => {
      if (operator === 'StringEquals') return [expected].flat().includes(context[key]);
      if (operator === 'StringLike' || operator === 'ArnLike') return key in context && matches(expected, context[key]);
      throw new Error(`The harness does not know the condition operator ${operator}.`);
    }),
  );
}
