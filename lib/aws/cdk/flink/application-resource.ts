import { Annotations, Duration, Fn, Token } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import * as flink from 'aws-cdk-lib/aws-kinesisanalyticsv2';
import { Construct } from 'constructs';
import { digest } from '../../../core/naming/stable-name';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuseToken } from '../../../core/validation/known-values';
import { flinkConfiguration, restoreWarning } from '../../rules/flink/application-configuration';
import { APPLICATION_DEFAULTS, restoreOf } from '../../rules/flink/application-settings';
import { healthCheckSeconds } from '../../rules/flink/run-properties';
import { snapshotSchedule } from '../../rules/monitoring/snapshot-schedule';
import { Placement } from '../network/placement';
import { FlinkApplicationProps } from './application-props';
import { CodeLocation } from './code';
import { Run } from './run';
import { RuntimeProperties } from './runtime-properties';
import { scheduleSnapshots } from './scheduled-snapshots';
import { TrackedApplication } from './tracked-application';

export interface ApplicationParts {
  readonly code: CodeLocation;
  readonly placement?: Placement;
  readonly roleArn: string;
  readonly logStreamArn: string;
  readonly groups: RuntimeProperties;
}

export function checkpointTimes(
  props: FlinkApplicationProps,
): Record<'checkpointIntervalMs' | 'minPauseBetweenCheckpointsMs', number> {
  return {
    checkpointIntervalMs: millisecondsOf(props.checkpointInterval) ?? APPLICATION_DEFAULTS.checkpointIntervalMs,
    minPauseBetweenCheckpointsMs:
      millisecondsOf(props.minPauseBetweenCheckpoints) ?? APPLICATION_DEFAULTS.minPauseBetweenCheckpointsMs,
  };
}

function millisecondsOf(duration?: Duration): number | undefined {
  // CloudFormation cannot multiply, but it can append zeros, and it takes a text for a number.
  return duration?.isUnresolved() && duration.unitLabel() === 'seconds'
    ? Token.asNumber(Fn.join('', [Token.asString(duration.toSeconds()), '000']))
    : duration?.toMilliseconds({ integral: false });
}

/** Undefined if the job takes no checkpoints. */
export function activeCheckpointInterval(props: FlinkApplicationProps): number | undefined {
  return props.checkpointingEnabled === false ? undefined : checkpointTimes(props).checkpointIntervalMs;
}

/** The application, its logging option, and what runs it. */
export function createApplicationResource(
  scope: Construct,
  props: FlinkApplicationProps,
  parts: ApplicationParts,
): { resource: flink.CfnApplication; run: Run; snapshotAlarm?: cloudwatch.Alarm } {
  const { code, placement } = parts;
  const { snapshotsEnabled = true, allowNonRestoredState = false, running = true } = props;
  const stateKeyArn = props.encryptionKey?.keyArn;
  const restore = restoreOf(scope, props);
  const warning = restoreWarning(props, restore);
  if (warning) Annotations.of(scope).addWarningV2('secure-kafka:restore', warning);

  const application = new TrackedApplication(scope, 'Resource', {
    applicationName: props.applicationName,
    applicationDescription: props.description,
    runtimeEnvironment: props.runtime.name,
    serviceExecutionRole: parts.roleArn,
    applicationConfiguration: {
      applicationCodeConfiguration: {
        codeContentType: 'ZIPFILE',
        codeContent: {
          s3ContentLocation: { bucketArn: code.bucket.bucketArn, fileKey: code.key, objectVersion: code.version },
        },
      },
      applicationSnapshotConfiguration: { snapshotsEnabled },
      applicationSystemRollbackConfiguration: { rollbackEnabled: props.systemRollbackEnabled ?? true },
      environmentProperties: parts.groups.rendered,
      flinkApplicationConfiguration: flinkConfiguration(props, checkpointTimes(props)),
      applicationEncryptionConfiguration: stateKeyArn
        ? { keyType: 'CUSTOMER_MANAGED_KEY', keyId: stateKeyArn }
        : undefined,
      vpcConfigurations: placement && [
        {
          subnetIds: placement.subnets.subnetIds,
          securityGroupIds: placement.firewall.securityGroups.map((group) => group.securityGroupId),
        },
      ],
    },
    // This applies to updates of a running application. A start is told the same by Run.
    runConfiguration: {
      applicationRestoreConfiguration: {
        applicationRestoreType: restore.restoreType,
        snapshotName: restore.snapshotName,
      },
      flinkRunConfiguration: { allowNonRestoredState },
    },
  });

  const logging = new flink.CfnApplicationCloudWatchLoggingOption(scope, 'LoggingOption', {
    applicationName: application.ref,
    cloudWatchLoggingOption: { logStreamArn: parts.logStreamArn },
  });
  if (props.snapshotInterval?.isUnresolved()) refuseToken(scope, 'snapshotInterval', 'the period of its alarm');
  const schedule = snapshotSchedule(scope, props.snapshotInterval?.toMinutes({ integral: false }), props);
  const run = new Run(scope, runId(props.applicationName), {
    application,
    revision: application.revision(() => [
      code.key,
      code.version ?? '',
      code.bucket.bucketName,
      ...parts.groups.all.flatMap(Object.values<string>),
    ]),
    after: logging,
    running,
    restore,
    allowNonRestoredState,
    healthCheckSeconds: healthCheckSeconds(
      scope,
      'healthCheckPeriod in seconds',
      props.healthCheckEnabled,
      props.healthCheckPeriod?.toSeconds({ integral: false }),
    ),
    stateKeyArn,
    hasSchedule: !!schedule,
  });
  return { resource: application, run, snapshotAlarm: schedule && scheduleSnapshots(scope, run, schedule) };
}

// A new name replaces the application. A new Run with it leaves the old Run the permission to stop the old application.
function runId(applicationName?: string): string {
  return applicationName === undefined || isDeferred(applicationName)
    ? 'Run'
    : `Run${digest(applicationName).slice(0, 8)}`;
}
