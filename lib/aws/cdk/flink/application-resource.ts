import { IResolvable } from 'aws-cdk-lib';
import * as flink from 'aws-cdk-lib/aws-kinesisanalyticsv2';
import { Construct } from 'constructs';
import { isDeferred } from '../../../core/input';
import { digest } from '../../../core/stable-name';
import { APPLICATION_DEFAULTS } from '../../rules/application-settings';
import { ClientNetwork } from '../network/client-network';
import { FlinkApplicationProps } from './application-props';
import { CodeLocation } from './code';
import { Run } from './run';

export interface ApplicationParts {
  readonly code: CodeLocation;
  readonly network: ClientNetwork;
  readonly roleArn: string;
  readonly logStreamArn: string;
  readonly environmentProperties: IResolvable;
}

export function checkpointTimes(
  props: FlinkApplicationProps,
): Record<'checkpointIntervalMs' | 'minPauseBetweenCheckpointsMs', number> {
  return {
    checkpointIntervalMs:
      props.checkpointInterval?.toMilliseconds({ integral: false }) ?? APPLICATION_DEFAULTS.checkpointIntervalMs,
    minPauseBetweenCheckpointsMs:
      props.minPauseBetweenCheckpoints?.toMilliseconds({ integral: false }) ??
      APPLICATION_DEFAULTS.minPauseBetweenCheckpointsMs,
  };
}

/** The application, its logging option, and what runs it. */
export function createApplicationResource(
  scope: Construct,
  props: FlinkApplicationProps,
  parts: ApplicationParts,
): flink.CfnApplication {
  const { code, network } = parts;
  const snapshotsEnabled = props.snapshotsEnabled ?? true;
  const restoreType = snapshotsEnabled ? 'RESTORE_FROM_LATEST_SNAPSHOT' : 'SKIP_RESTORE_FROM_SNAPSHOT';
  const allowNonRestoredState = props.allowNonRestoredState ?? false;

  const application = new flink.CfnApplication(scope, 'Resource', {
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
      environmentProperties: parts.environmentProperties,
      flinkApplicationConfiguration: flinkConfiguration(props),
      vpcConfigurations: [
        {
          subnetIds: network.subnets.subnetIds,
          securityGroupIds: network.securityGroups.map((group) => group.securityGroupId),
        },
      ],
    },
    // This applies to updates of a running application. A start is told the same by Run.
    runConfiguration: {
      applicationRestoreConfiguration: { applicationRestoreType: restoreType },
      flinkRunConfiguration: { allowNonRestoredState },
    },
  });

  const logging = new flink.CfnApplicationCloudWatchLoggingOption(scope, 'Logging', {
    applicationName: application.ref,
    cloudWatchLoggingOption: { logStreamArn: parts.logStreamArn },
  });
  new Run(scope, runId(props.applicationName), { application, after: logging, restoreType, allowNonRestoredState });
  return application;
}

// A new name replaces the application. A new Run with it leaves the old Run the right to stop the old application.
function runId(applicationName?: string): string {
  return applicationName === undefined || isDeferred(applicationName)
    ? 'Run'
    : `Run${digest(applicationName).slice(0, 8)}`;
}

function flinkConfiguration(props: FlinkApplicationProps): flink.CfnApplication.FlinkApplicationConfigurationProperty {
  const times = checkpointTimes(props);
  return {
    checkpointConfiguration: {
      configurationType: 'CUSTOM',
      checkpointingEnabled: props.checkpointingEnabled ?? true,
      checkpointInterval: times.checkpointIntervalMs,
      minPauseBetweenCheckpoints: times.minPauseBetweenCheckpointsMs,
    },
    monitoringConfiguration: {
      configurationType: 'CUSTOM',
      logLevel: props.logLevel ?? APPLICATION_DEFAULTS.logLevel,
      metricsLevel: props.metricsLevel ?? APPLICATION_DEFAULTS.metricsLevel,
    },
    parallelismConfiguration: {
      configurationType: 'CUSTOM',
      autoScalingEnabled: props.autoScalingEnabled ?? true,
      parallelism: props.parallelism ?? APPLICATION_DEFAULTS.parallelism,
      parallelismPerKpu: props.parallelismPerKpu ?? APPLICATION_DEFAULTS.parallelismPerKpu,
    },
  };
}
