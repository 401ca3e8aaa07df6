import { PolicyStatement } from '../../../../lib/rehearsal/aws/policies';
import { arn } from './account';
import { Session } from './iam';
import { Platform } from './platform';

const EVERYTHING = [{ Effect: 'Allow', Action: '*', Resource: '*' }];

/** Whoever runs Terraform or the CDK CLI. */
export class Operator {
  public readonly session: Session;
  private readonly policy = { Statement: EVERYTHING as PolicyStatement[] };

  constructor({ inventory, iam }: Platform) {
    const Arn = arn('iam', 'role/operator');
    const properties = {
      AssumeRolePolicyDocument: { Statement: [{ Principal: { AWS: 'operator' } }] },
      Policies: [{ PolicyDocument: this.policy }],
    };
    inventory.add({ type: 'AWS::IAM::Role', id: 'operator', attributes: { Arn }, properties });
    this.session = iam.assume(Arn, 'operator');
  }

  /** The IAM actions that it needs during `work`, sorted. One that a service takes for it, as `kms:Decrypt`, counts. */
  public async actionsDuring(work: () => Promise<unknown>): Promise<string[]> {
    this.session.actions.clear();
    await work();
    return [...this.session.actions].sort();
  }

  /** Replaces its permissions. */
  public allow(statements: PolicyStatement[] = EVERYTHING): void {
    this.policy.Statement = statements;
  }
}
