import { CfnResource, Lazy, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as flink from 'aws-cdk-lib/aws-kinesisanalyticsv2';
import { Construct } from 'constructs';
import { digest } from '../../../core/stable-name';
import { childOf } from '../../../core/tree';
import { applicationArn, operateApplication } from '../../rules/application-statements';
import { FlinkRestore } from '../../rules/flink-restore';
import { readStackStatus } from '../../rules/handler-statements';
import { operateStateKey } from '../../rules/state-key';
import { providedResource, ProviderFunction } from '../shared/handler-function';
import { placeOf } from '../shared/identity';
import { documentOf } from '../shared/policy';

export interface RunProps {
  readonly application: flink.CfnApplication;
  /** The logging option: adding it to a running application would restart that. */
  readonly after: CfnResource;
  readonly running: boolean;
  readonly restore: FlinkRestore;
  readonly allowNonRestoredState: boolean;
  readonly stateKeyArn?: string;
}

/** Starts an application, watches each update, and stops it before it loses its user and its role. */
export class Run extends Construct {
  constructor(scope: Construct, id: string, props: RunProps) {
    super(scope, id);
    const { application } = props;
    const stack = Stack.of(this);
    const runner = childOf(stack, 'SecureKafkaFlinkRunner', (runnerId) => {
      const description = 'Starts and stops the Managed Flink applications of a stack';
      const statements = [readStackStatus(stack.stackId)];
      return new ProviderFunction(stack, runnerId, { bundle: 'flink-runner', description, statements });
    });

    // A role for each application. One shared policy would outgrow IAM's size limit, and would drop the name of a
    // removed application before that has been stopped.
    const rights = [
      operateApplication(applicationArn(placeOf(this), application.ref)),
      ...(props.stateKeyArn ? [operateStateKey(stack.region, props.stateKeyArn)] : []),
    ];
    const operator = new iam.Role(this, 'Operator', {
      assumedBy: new iam.ArnPrincipal(runner.role.roleArn),
      inlinePolicies: { Operate: documentOf(rights) },
    });

    providedResource(this, 'Default', runner, 'Custom::FlinkRun', {
      ApplicationName: application.ref,
      OperatorRoleArn: operator.roleArn,
      Running: props.running,
      RestoreType: props.restore.restoreType,
      SnapshotName: props.restore.snapshotName,
      AllowNonRestoredState: props.allowNonRestoredState,
      Revision: Lazy.uncachedString({
        produce: (context) => {
          // That pass only looks for references, and finds these in the application itself.
          if (context.preparing) return '';
          const { applicationConfiguration, runConfiguration, runtimeEnvironment, serviceExecutionRole } = application;
          const settings = context.resolve([
            applicationConfiguration,
            runConfiguration,
            runtimeEnvironment,
            serviceExecutionRole,
          ]);
          return digest(JSON.stringify(settings));
        },
      }),
    }).node.addDependency(props.after);
  }
}
