import { AppautoscalingPolicy } from '@cdktf/provider-aws/lib/appautoscaling-policy';
import { AppautoscalingTarget } from '@cdktf/provider-aws/lib/appautoscaling-target';
import * as msk from '@cdktf/provider-aws/lib/msk-cluster';
import { Construct } from 'constructs';
import { refuse, shown } from '../../../core/validation/errors';
import { CLUSTER_DEFAULTS, Storage } from '../../rules/msk/cluster-shape';
import { STORAGE_SCALING } from '../../rules/resources/common-settings';
import { declare } from '../shared/declare';
import { BrokerLogs, MskClusterProps } from './cluster-props';

export const VOLUME_SIZE = 'broker_node_group_info[0].storage_info[0].ebs_storage_info[0].volume_size';

export function storageOf(props: MskClusterProps): Storage {
  const {
    volumeSizeGiB: volumeSize,
    maxVolumeSizeGiB: maxVolumeSize,
    volumeTargetPercent,
    volumeThroughput,
    tieredStorage,
  } = props;
  return { volumeSize, maxVolumeSize, volumeTargetPercent, volumeThroughput, tieredStorage };
}

export function storageInfo({
  volumeSize = CLUSTER_DEFAULTS.volumeGiB,
  volumeThroughput,
}: Storage): msk.MskClusterBrokerNodeGroupInfoStorageInfo {
  const provisionedThroughput = volumeThroughput === undefined ? undefined : { enabled: true, volumeThroughput };
  return { ebsStorageInfo: { volumeSize, provisionedThroughput } };
}

export function scaleStorage(
  cluster: Construct,
  resourceId: string,
  { maxVolumeSize, volumeTargetPercent }: Storage,
): void {
  if (maxVolumeSize === undefined) return;
  const { target, policyName: name, policyType, tracking } = STORAGE_SCALING;
  const after = [
    declare(AppautoscalingTarget, cluster, 'StorageTarget', { ...target, resourceId, maxCapacity: maxVolumeSize }),
  ];
  const targetValue = volumeTargetPercent ?? CLUSTER_DEFAULTS.volumeTargetPercent;
  const policy = {
    ...target,
    name,
    policyType,
    resourceId,
    targetTrackingScalingPolicyConfiguration: { ...tracking, targetValue },
  };
  declare(AppautoscalingPolicy, cluster, 'StoragePolicy', policy, { after });
}

export function loggingInfo(cluster: Construct, logs: BrokerLogs): msk.MskClusterLoggingInfo | undefined {
  const { logGroupName: logGroup, bucketName: bucket, bucketPrefix: prefix, deliveryStreamName: deliveryStream } = logs;
  if (prefix !== undefined && !bucket) {
    refuse(cluster, `brokerLogs has the bucketPrefix ${shown(prefix)} and no bucketName`, 'Give the bucket too.');
  }
  if (!logGroup && !bucket && !deliveryStream) return undefined;
  return {
    brokerLogs: {
      cloudwatchLogs: { enabled: !!logGroup, logGroup },
      firehose: { enabled: !!deliveryStream, deliveryStream },
      s3: { enabled: !!bucket, bucket, prefix },
    },
  };
}

export function openMonitoring(props: MskClusterProps): msk.MskClusterOpenMonitoring | undefined {
  const { prometheusJmxExporter: jmx = false, prometheusNodeExporter: node = false } = props;
  return jmx || node
    ? { prometheus: { jmxExporter: { enabledInBroker: jmx }, nodeExporter: { enabledInBroker: node } } }
    : undefined;
}
