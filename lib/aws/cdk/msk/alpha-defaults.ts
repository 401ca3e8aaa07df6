import { Size } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { checkGiven } from '../../../core/validation/values';
import { BrokerSize } from '../../rules/msk/broker-size';
import { kindOf } from '../../rules/msk/cluster-shape';
import { MskClusterProps } from './cluster-props';

/** A changed description would replace the group, and with it the cluster. */
export const ALPHA_GROUP_DESCRIPTION = 'MSK security group';

/** The props with the defaults of `@aws-cdk/aws-msk-alpha` filled in. */
export function withAlphaDefaults(cluster: Construct, props: MskClusterProps): MskClusterProps {
  checkGiven(cluster, 'clusterName', props.clusterName, 'With movedFromAlpha, give the name that the cluster has.');
  const brokerSize = props.brokerSize ?? BrokerSize.of('kafka.m5.large');
  return {
    ...props,
    brokerSize,
    volumeSize: props.volumeSize ?? (kindOf(brokerSize) === 'express' ? undefined : Size.gibibytes(1000)),
    vpcSubnets: props.vpcSubnets ?? {},
    brokerLogs: props.brokerLogs ?? {},
  };
}
