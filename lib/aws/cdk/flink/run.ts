import { CfnResource, Lazy, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { RunSettings } from '../../rules/flink/run-properties';
import { operateStateKey } from '../../rules/flink/state-key';
import { anySnapshotArn, applicationArn, operateApplication } from '../../rules/iam/flink-statements';
import { placeOf } from '../shared/construct-ids';
import { acknowledge } from '../shared/cdk-nag';
import { providedResource } from '../shared/handler-function';
import { documentOf } from '../shared/policy';
import { guardRevocation } from '../shared/removal';
import { Runner } from './runner';
import { TrackedApplication } from './tracked-application';

export interface RunProps extends RunSettings {
  readonly application: TrackedApplication;
  readonly revision: string;
  /** The logging option: adding it to a running application would restart that. */
  readonly after: CfnResource;
  readonly stateKeyArn?: string;
}

/** Starts an application, checks its health after each update, and stops it before it loses its user and its role. */
export class Run extends Construct {
  constructor(scope: Construct, id: string, props: RunProps) {
    super(scope, id);
    const { application } = props;
    const runner = Runner.of(this);
    const place = placeOf(this);
    const arn = applicationArn(place, application.ref);
    const resources = Lazy.uncachedList({
      produce: (context) => (application.snapshotMode(context) ? [arn, anySnapshotArn(place)] : [arn]),
    });

    // A role for each application. One shared policy would outgrow IAM's size limit, and would drop the name of a
    // removed application before that has been stopped.
    const permissions = [
      operateApplication(resources),
      ...(props.stateKeyArn ? [operateStateKey(Stack.of(this).region, props.stateKeyArn)] : []),
    ];
    const operator = new iam.Role(this, 'Operator', {
      assumedBy: new iam.ArnPrincipal(runner.role.roleArn),
      inlinePolicies: { Operate: documentOf(permissions) },
    });
    acknowledge(
      operator,
      'IAM5',
      "An enhanced snapshot belongs to the account, and the job's latest can have any name.",
    );

    const RestoreType = props.restore.restoreType;
    const SnapshotMode = Lazy.uncachedString({ produce: (context) => application.snapshotMode(context) });
    runner.repairBeforeUpdate(application, operator, { RestoreType, SnapshotMode, Revision: props.revision });
    const run = providedResource(this, 'Default', runner, 'Custom::FlinkRun', {
      ApplicationName: application.ref,
      OperatorRoleArn: operator.roleArn,
      Running: props.running,
      RestoreType,
      SnapshotName: props.restore.snapshotName,
      SnapshotMode,
      AllowNonRestoredState: props.allowNonRestoredState,
      HealthCheckSeconds: props.healthCheckSeconds,
      Revision: props.revision,
    });
    run.node.addDependency(props.after);
    guardRevocation(run, 'a job that is removed or renamed is not stopped');
  }
}
