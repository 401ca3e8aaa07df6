import { arnIn, Place, Statement } from './statements';

export const LOG_DELIVERY_SERVICE = 'delivery.logs.amazonaws.com';

/** What a bucket's policy has to allow that service, for brokers' logs. */
export function deliverLogs(place: Place, bucketArn: string, prefix = ''): Statement[] {
  const conditions = {
    StringEquals: { 'aws:SourceAccount': place.account },
    ArnLike: { 'aws:SourceArn': arnIn(place, 'logs', '*') },
  };
  const folder = prefix && `${prefix.replace(/\/$/, '')}/`;
  return [
    { actions: ['s3:PutObject'], resources: [`${bucketArn}/${folder}AWSLogs/${place.account}/*`], conditions },
    { actions: ['s3:GetBucketAcl', 's3:ListBucket'], resources: [bucketArn], conditions },
  ];
}
