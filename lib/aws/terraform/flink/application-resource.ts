import { CloudwatchLogStream } from '@cdktf/provider-aws/lib/cloudwatch-log-stream';
import type { CloudwatchMetricAlarm } from '@cdktf/provider-aws/lib/cloudwatch-metric-alarm';
import { Kinesisanalyticsv2Application as Application } from '@cdktf/provider-aws/lib/kinesisanalyticsv2-application';
import { Construct } from 'constructs';
import { pathOf } from '../../../cdktf-shared/construct-ids';
import { verbatimDeep } from '../../../cdktf-shared/escaping';
import { addressOf } from '../../../cdktf-shared/moves';
import { guardResource } from '../../../cdktf-shared/protection';
import { requireProvider } from '../../../cdktf-shared/provider-version';
import { warn } from '../../../cdktf-shared/warn';
import { stableName } from '../../../core/naming/stable-name';
import { isDeferred } from '../../../core/tokens/deferred';
import { checkKnown } from '../../../core/validation/known-values';
import { CheckpointTimes, flinkConfiguration, restoreWarning } from '../../rules/flink/application-configuration';
import { APPLICATION_DEFAULTS, restoreOf } from '../../rules/flink/application-settings';
import { PropertyGroups } from '../../rules/flink/property-groups';
import { healthCheckSeconds } from '../../rules/flink/run-properties';
import { FlinkRuntime } from '../../rules/flink/runtime';
import { snapshotSchedule } from '../../rules/monitoring/snapshot-schedule';
import { checkStateKeySupport } from '../../rules/flink/state-key';
import * as statements from '../../rules/iam/flink-statements';
import { bucketArnOf } from '../kafka/provided-value';
import { declare, placeOf } from '../shared/declare';
import { attachPolicy, createRole, existingRole, Role } from '../shared/iam';
import { checkKeyArn, createLogGroup } from '../shared/stores';
import { FlinkApplicationProps } from './application-props';
import { CodeLocation } from './code';
import { keepCodeReadable } from './code-policy';
import { Placement } from './placement';
import { Run } from './run';
import { Runner } from './runner';
import { intervalMinutes, scheduleSnapshots } from './scheduled-snapshots';

export interface ApplicationParts {
  readonly code: CodeLocation;
  readonly role: Role;
  readonly logGroupName: string;
  readonly placement?: Placement;
}

export function checkpointTimes(props: FlinkApplicationProps): CheckpointTimes {
  return {
    checkpointIntervalMs: props.checkpointIntervalMs ?? APPLICATION_DEFAULTS.checkpointIntervalMs,
    minPauseBetweenCheckpointsMs:
      props.minPauseBetweenCheckpointsMs ?? APPLICATION_DEFAULTS.minPauseBetweenCheckpointsMs,
  };
}

export function roleOf(job: Construct, arn?: string): Role {
  if (arn !== undefined) return existingRole(arn);
  return createRole(job, {
    principal: { Service: statements.FLINK_SERVICE },
    conditions: statements.onlyFromAccount(placeOf(job).account),
  });
}

export function logGroupOf(job: Construct, props: FlinkApplicationProps): string {
  return props.logGroupName ?? createLogGroup(job, 'LogGroup', props.deletionProtection ?? true).name;
}

/** The application, with its log stream, the permissions that the service tries as it creates it, and what runs it. */
export function createApplicationResource(
  job: Construct,
  props: FlinkApplicationProps,
  parts: ApplicationParts,
): { resource: Application; run: Run; snapshotAlarm?: CloudwatchMetricAlarm } {
  const { code, role, logGroupName, placement } = parts;
  const { snapshotsEnabled = true, allowNonRestoredState = false, running = true, dependsOn = [] } = props;
  const place = placeOf(job);
  const restore = restoreOf(job, props);
  const warning = restoreWarning(props, restore);
  if (warning) warn(job, 'restore', warning);
  checkRuntime(job, props.runtime);

  const stream = declare(CloudwatchLogStream, job, 'LogStream', { logGroupName, name: stableName(pathOf(job), 100) });
  const bucketArn = bucketArnOf(job, code.bucketName);
  const readCode = statements.readCode(place.region, `${bucketArn}/${code.key}`, code.encryptionKeyArn);
  const permissions = [
    ...readCode,
    ...statements.writeLogs(place, logGroupName, stream.name),
    ...(placement ? [statements.JOIN_VPC] : []),
  ];
  const runConfiguration = {
    applicationRestoreConfiguration: {
      applicationRestoreType: restore.restoreType,
      snapshotName: restore.snapshotName,
    },
    flinkRunConfiguration: { allowNonRestoredState },
  };
  const applicationName = props.applicationName ?? stableName(pathOf(job), 128);
  const config = {
    name: applicationName,
    description: props.description,
    runtimeEnvironment: props.runtime.name,
    serviceExecutionRole: role.arn,
    cloudwatchLoggingOptions: { logStreamArn: statements.logStreamArn(place, logGroupName, stream.name) },
    applicationConfiguration: {
      applicationCodeConfiguration: {
        codeContentType: 'ZIPFILE',
        codeContent: { s3ContentLocation: { bucketArn, fileKey: code.key, objectVersion: code.version } },
      },
      applicationSnapshotConfiguration: { snapshotsEnabled },
      flinkApplicationConfiguration: flinkConfiguration(props, checkpointTimes(props)),
      // The service has none for a job that is stopped, so it would be a change in every plan.
      runConfiguration: running ? runConfiguration : undefined,
      vpcConfiguration: placement && {
        subnetIds: placement.vpc.subnetIds,
        securityGroupIds: placement.securityGroupIds,
      },
    },
    // An update stops the job with a snapshot and starts it again, which can take longer than the provider's ten minutes.
    timeouts: { create: '30m', update: '60m', delete: '30m' },
  };
  const codePolicy = keepCodeReadable(job, role, code, readCode);
  const after = [attachPolicy(job, 'Policy', role, permissions), codePolicy, ...dependsOn];
  const isProtected = props.deletionProtection ?? true;
  // An application that an earlier release had the provider start would be stopped for the loss of that argument.
  const ignoreChanges = ['description', 'start_application'];
  const application = declare(Application, job, 'Resource', config, { after, isProtected, ignoreChanges });
  if (props.encryptionKeyArn !== undefined) encryptState(job, application, props);

  Runner.configure(job, props.handler);
  checkKnown(job, 'snapshotInterval', props.snapshotInterval, 'the period of its alarm');
  const schedule = snapshotSchedule(job, intervalMinutes(job, props.snapshotInterval), props);
  const run = new Run(job, 'Run', {
    application,
    applicationName,
    running,
    restore,
    allowNonRestoredState,
    healthCheckSeconds: healthCheckSeconds(
      job,
      'healthCheckPeriodSeconds',
      props.healthCheckEnabled,
      props.healthCheckPeriodSeconds,
    ),
    stateKeyArn: props.encryptionKeyArn,
    hasSchedule: !!schedule,
  });
  guardResource(application, 'job', { held: isProtected, after: () => addressOf(run.settled) });
  return { resource: application, run, snapshotAlarm: schedule && scheduleSnapshots(job, run, schedule) };
}

// The provider checks the runtime against its own list.
function checkRuntime(job: Construct, runtime: FlinkRuntime): void {
  const { name } = runtime;
  if (isDeferred(name) || name.startsWith('FLINK-1_')) return;
  requireProvider(job, { provider: 'aws', what: `The runtime ${name}`, version: '6.42.0' });
  if (name === FlinkRuntime.FLINK_2_2.name) return;
  warn(
    job,
    'newRuntime',
    `The runtime ${name} may be unknown to version 6.42.0 of the AWS provider. Choose a version that knows it.`,
  );
}

// The bindings are older than this argument.
function encryptState(
  job: Construct,
  application: Application,
  { encryptionKeyArn, runtime }: FlinkApplicationProps,
): void {
  const key = checkKeyArn(job, 'encryptionKeyArn', encryptionKeyArn!);
  checkStateKeySupport(job, runtime);
  requireProvider(job, { provider: 'aws', what: 'encryptionKeyArn', version: '6.42.0' });
  const block = { key_type: 'CUSTOMER_MANAGED_KEY', key_id: key };
  application.addOverride('application_configuration.application_encryption_configuration', block);
}

export function putGroups(application: Application, groups: PropertyGroups): void {
  const propertyGroup = groups.sorted().map(([propertyGroupId, propertyMap]) => ({ propertyGroupId, propertyMap }));
  application.applicationConfiguration.putEnvironmentProperties(verbatimDeep({ propertyGroup }));
}
