// The nearest that the two alpha modules come: they have no topics, ACLs or start.
const flink = require('@aws-cdk/aws-kinesisanalytics-flink-alpha');
const msk = require('@aws-cdk/aws-msk-alpha');
const ec2 = require('aws-cdk-lib/aws-ec2');

require('./common.cjs')((stack, vpc, bucket) => {
  const cluster = new msk.Cluster(stack, 'Kafka', {
    vpc,
    clusterName: 'streams',
    kafkaVersion: msk.KafkaVersion.V3_9_X_KRAFT,
    clientAuthentication: msk.ClientAuthentication.sasl({ scram: true }),
  });
  vpc.addInterfaceEndpoint('Secrets', { service: ec2.InterfaceVpcEndpointAwsService.SECRETS_MANAGER });
  return (scope, id) => {
    cluster.addUser(id);
    const secret = cluster.node.children.findLast((child) => child.secretArn);
    const group = (topic) => ({
      topic,
      'bootstrap.servers': cluster.bootstrapBrokersSaslScram,
      secret: secret.secretName,
    });
    const job = new flink.Application(scope, id, {
      vpc,
      vpcSubnets: { subnetType: ec2.SubnetType.PRIVATE_ISOLATED },
      runtime: flink.Runtime.FLINK_1_20,
      code: flink.ApplicationCode.fromBucket(bucket, 'job.jar'),
      propertyGroups: { Input0: group('orders'), Output0: group('totals') },
    });
    secret.grantRead(job);
    job.connections.allowTo(cluster, ec2.Port.tcp(9096));
  };
});
