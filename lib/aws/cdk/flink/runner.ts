import { CfnResource, CustomResource, Lazy, RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { sortedEntries } from '../../../core/ordering/sorted-entries';
import { readStackResources, readStackStatus } from '../../rules/iam/handler-statements';
import { checkSameHandler } from '../../rules/resources/handler-options';
import { RUNNER_DESCRIPTION } from '../../rules/resources/handler-settings';
import { providedResource, ProviderFunction } from '../shared/handler-function';
import { HandlerOptions, plainOption } from '../shared/handler-options';

const ID = 'SecureKafkaFlinkRunner';

/** The function that starts and stops the applications of one stack. */
export class Runner extends ProviderFunction {
  public static of(scope: Construct): Runner {
    const stack = Stack.of(scope);
    return childOf(stack, ID, (id) => new Runner(stack, id));
  }

  public static configure(job: Construct, options: HandlerOptions = {}): void {
    const stack = Stack.of(job);
    const { first } = childOf(stack, ID, (id) => new Runner(stack, id, { job, options }));
    if (first) checkSameHandler(first, { job, options }, plainOption);
  }

  private readonly repair: CustomResource;
  private readonly entries = new Map<CfnResource, () => object>();

  private constructor(
    stack: Stack,
    id: string,
    private readonly first?: { job: Construct; options: HandlerOptions },
  ) {
    const statements = [readStackStatus(stack.stackId), readStackResources(stack.stackId)];
    super(stack, id, { ...first?.options, bundle: 'flink-runner', description: RUNNER_DESCRIPTION, statements });

    // One for the stack, so that a job adds no resource for it.
    this.repair = providedResource(this, 'Repair', this, 'Custom::FlinkRepair', {
      Applications: Lazy.uncachedAny({
        produce: () =>
          sortedEntries(
            [...this.entries]
              .filter(([application]) => isIn(stack, application))
              .map(([application, entry]) => [application.node.path, entry()]),
          ).map(([, entry]) => entry),
      }),
    });
    // It stands for nothing that could be deleted. And a rollback to a release without it would send its Delete to a
    // function that does not know it.
    this.repair.applyRemovalPolicy(RemovalPolicy.RETAIN);
  }

  /** Has a failing job stopped before its application is updated, since the service would refuse the update. */
  public repairBeforeUpdate(application: CfnResource, operator: iam.Role, state: Record<string, unknown>): void {
    application.node.addDependency(this.repair);
    this.entries.set(application, () => {
      const role = operator.node.defaultChild as iam.CfnRole | undefined;
      const { partition, account } = Stack.of(this);
      return {
        Application: application.logicalId,
        Operator: role?.logicalId,
        OperatorArn: role ? `arn:${partition}:iam::${account}:role${role.path ?? '/'}` : operator.roleArn,
        ...state,
      };
    });
  }
}

// A user can take a construct out of the tree again.
function isIn(stack: Stack, construct: Construct): boolean {
  const { scope, id } = construct.node;
  return construct === stack || (scope?.node.tryFindChild(id) === construct && isIn(stack, scope));
}
