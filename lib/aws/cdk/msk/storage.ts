import { Size, SizeRoundingBehavior } from 'aws-cdk-lib';
import * as scaling from 'aws-cdk-lib/aws-applicationautoscaling';
import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { CLUSTER_DEFAULTS, Storage } from '../../rules/msk/cluster-shape';
import { STORAGE_SCALING } from '../../rules/resources/common-settings';
import { MskClusterProps } from './cluster-props';

export function storageOf(props: MskClusterProps): Storage {
  const gibibytes = (size?: Size): number | undefined => size?.toGibibytes({ rounding: SizeRoundingBehavior.NONE });
  const { volumeTargetPercent, volumeThroughput, tieredStorage } = props;
  const [volumeSize, maxVolumeSize] = [props.volumeSize, props.maxVolumeSize].map(gibibytes);
  return { volumeSize, maxVolumeSize, volumeTargetPercent, volumeThroughput, tieredStorage };
}

export function storageInfo({ volumeSize, volumeThroughput }: Storage): msk.CfnCluster.StorageInfoProperty {
  return {
    ebsStorageInfo: {
      volumeSize: volumeSize ?? CLUSTER_DEFAULTS.volumeGiB,
      provisionedThroughput: volumeThroughput === undefined ? undefined : { enabled: true, volumeThroughput },
    },
  };
}

export function scaleStorage(cluster: Construct, clusterArn: string, storage: Storage): void {
  if (storage.maxVolumeSize === undefined) return;
  const target = new scaling.CfnScalableTarget(cluster, 'StorageTarget', {
    ...STORAGE_SCALING.target,
    resourceId: clusterArn,
    maxCapacity: storage.maxVolumeSize,
  });
  new scaling.CfnScalingPolicy(cluster, 'StoragePolicy', {
    policyName: STORAGE_SCALING.policyName,
    policyType: STORAGE_SCALING.policyType,
    scalingTargetId: target.ref,
    targetTrackingScalingPolicyConfiguration: {
      ...STORAGE_SCALING.tracking,
      targetValue: storage.volumeTargetPercent ?? CLUSTER_DEFAULTS.volumeTargetPercent,
    },
  });
}
