import { Annotations, Tags } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as msk from 'aws-cdk-lib/aws-msk';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { Construct, IDependable } from 'constructs';
import { refuse, shown } from '../../../core/validation/errors';
import { deliverLogs, LOG_DELIVERY_SERVICE } from '../../rules/iam/log-delivery-statements';
import { placeOf } from '../shared/construct-ids';
import { BrokerLogs } from './cluster-props';

export function loggingInfo(cluster: Construct, logs: BrokerLogs): msk.CfnCluster.LoggingInfoProperty {
  const { logGroup, bucket, bucketPrefix, deliveryStream } = logs;
  if (bucketPrefix !== undefined && !bucket) {
    refuse(cluster, `brokerLogs has the bucketPrefix ${shown(bucketPrefix)} and no bucket`, 'Give the bucket too.');
  }
  return {
    brokerLogs: {
      cloudWatchLogs: { enabled: !!logGroup, logGroup: logGroup?.logGroupName },
      firehose: { enabled: !!deliveryStream, deliveryStream: deliveryStream?.deliveryStreamName },
      s3: { enabled: !!bucket, bucket: bucket?.bucketName, prefix: bucketPrefix },
    },
  };
}

/** AWS would otherwise change the bucket's policy and the stream's tags itself, and a later deployment undo that. */
export function admitLogs(cluster: Construct, { bucket, bucketPrefix, deliveryStream }: BrokerLogs): IDependable[] {
  if (deliveryStream) Tags.of(deliveryStream).add('LogDeliveryEnabled', 'true');
  return bucket ? admitToBucket(cluster, bucket, bucketPrefix) : [];
}

function admitToBucket(cluster: Construct, bucket: s3.IBucket, prefix?: string): IDependable[] {
  const principals = [new iam.ServicePrincipal(LOG_DELIVERY_SERVICE)];
  const results = deliverLogs(placeOf(cluster), bucket.bucketArn, prefix).map((statement) =>
    bucket.addToResourcePolicy(new iam.PolicyStatement({ ...statement, principals })),
  );
  if (!results[0].statementAdded) {
    Annotations.of(cluster).addWarningV2(
      'secure-kafka:logBucketPolicy',
      `The policy of bucket ${bucket.node.path} cannot be changed from here. Its owner has to let ${LOG_DELIVERY_SERVICE} write to it.`,
    );
  }
  return results.flatMap((result) => result.policyDependable ?? []);
}
