import { Lazy } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { sortedEntries } from '../../../core/ordering/sorted-entries';
import { refuse } from '../../../core/validation/errors';
import { checkClusterPolicySize, PrincipalPolicy } from '../../rules/iam/cross-account';
import { during } from '../shared/phases';
import { IMskCluster } from './interfaces';

/** A cluster has one policy, which holds the user's own statements and those of every principal. */
export class ClusterPolicy extends Construct {
  public static of(cluster: IMskCluster): ClusterPolicy {
    return childOf(cluster, 'Policy', (id) => new ClusterPolicy(cluster, id));
  }

  private readonly own: iam.PolicyStatement[] = [];
  private readonly principals = new Map<string, PrincipalPolicy>();

  private constructor(
    private readonly cluster: IMskCluster,
    id: string,
  ) {
    super(cluster, id);
    const produce = (): object => ({
      Version: '2012-10-17',
      Statement: [
        ...this.own.map((statement) => statement.toStatementJson()),
        ...sortedEntries(this.principals).flatMap(([, principal]) => principal.statements),
      ],
    });
    new msk.CfnClusterPolicy(this, 'Resource', {
      clusterArn: cluster.clusterArn,
      policy: Lazy.uncachedAny({ produce }),
    });
    during('check', this, () => checkClusterPolicySize(this.cluster, [...this.principals.values()]));
  }

  public addStatement(given: iam.PolicyStatement): void {
    const statement = given.hasResource ? given : given.copy({ resources: [this.cluster.clusterArn] });
    const [problem] = statement.validateForResourcePolicy();
    if (problem) {
      refuse(this.cluster, `a statement for its policy is not valid: ${problem.replace(/\.$/, '')}`, 'Complete it.');
    }
    this.own.push(statement);
  }

  public addPrincipal(id: string, principal: PrincipalPolicy): void {
    this.principals.set(id, principal);
  }
}
