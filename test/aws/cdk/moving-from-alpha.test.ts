import * as flinkAlpha from '@aws-cdk/aws-kinesisanalytics-flink-alpha';
import * as mskAlpha from '@aws-cdk/aws-msk-alpha';
import { Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import * as acmpca from 'aws-cdk-lib/aws-acmpca';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { network, newCluster, newJob } from '../../support/streams';
import { messagesOf } from '../../support/template';

type Build = (stack: Stack, vpc: ec2.IVpc) => unknown;

/** The logical ids and properties of the resources of some types. */
function resourcesOf(build: Build, types: RegExp) {
  const { stack, vpc } = network();
  build(stack, vpc);
  const all = Object.entries<any>(Template.fromStack(stack).toJSON().Resources);
  return Object.fromEntries(all.filter(([, { Type }]) => types.test(Type)).map(([id, it]) => [id, it.Properties]));
}

function expectUnchanged(alpha: Build, ours: Build) {
  const before = resourcesOf(alpha, /MSK::Cluster|EC2::SecurityGroup$/);
  const after = resourcesOf(ours, /MSK::Cluster|EC2::SecurityGroup$/);
  expect(Object.keys(before)).toHaveLength(2);
  for (const id of Object.keys(before)) expect(after[id]).toEqual(before[id]);
}

const alphaCluster = (stack: Stack, vpc: ec2.IVpc, props = {}) =>
  new mskAlpha.Cluster(stack, 'Kafka', {
    vpc,
    clusterName: 'events',
    kafkaVersion: mskAlpha.KafkaVersion.V3_9_X_KRAFT,
    clientAuthentication: mskAlpha.ClientAuthentication.sasl({ scram: true, iam: true }),
    ...props,
  });
const moved = { clusterName: 'events', movedFromAlpha: true };

test("a cluster with the alpha module's defaults does not change", () => {
  expectUnchanged(alphaCluster, (stack, vpc) => newCluster(stack, vpc, moved));
});

test('nor does one with a key, a CA, a configuration and logs', () => {
  const parts = (stack: Stack) => ({
    encryptionKey: new kms.Key(stack, 'Key'),
    logGroup: new logs.LogGroup(stack, 'Logs'),
    certificateAuthorities: [acmpca.CertificateAuthority.fromCertificateAuthorityArn(stack, 'Ca', 'arn:ca')],
    configuration: { arn: 'arn:configuration', revision: 3 },
  });
  expectUnchanged(
    (stack, vpc) => {
      const { encryptionKey, logGroup, certificateAuthorities, configuration } = parts(stack);
      alphaCluster(stack, vpc, {
        ebsStorageInfo: { encryptionKey },
        logging: { cloudwatchLogGroup: logGroup },
        configurationInfo: configuration,
        clientAuthentication: mskAlpha.ClientAuthentication.saslTls({ iam: true, certificateAuthorities }),
        monitoring: { enablePrometheusNodeExporter: true },
      });
    },
    (stack, vpc) => {
      const { logGroup, ...same } = parts(stack);
      newCluster(stack, vpc, {
        ...moved,
        ...same,
        brokerLogs: { logGroup },
        scramEnabled: false,
        prometheusNodeExporter: true,
      });
    },
  );
});

test('a moved cluster warns until it denies by default, and needs its name', () => {
  const warnings = (props: object) => {
    const { stack, vpc } = network();
    return newCluster(stack, vpc, { ...moved, ...props }) && messagesOf(stack).join();
  };
  expect(warnings({})).toContain('any user may use any topic that has no ACL');
  expect(warnings({ brokerSettings: {} })).toBe('');
  expect(() => warnings({ clusterName: undefined })).toThrow('clusterName is required');
});

test('an application keeps its logical ids, and stays unnamed', () => {
  // The alpha module uses a deprecated class.
  process.env.JSII_DEPRECATED = 'quiet';
  const types = /KinesisAnalytics|Logs::|IAM::Role/;
  const before = resourcesOf((stack, vpc) => {
    const code = flinkAlpha.ApplicationCode.fromBucket(s3.Bucket.fromBucketName(stack, 'Jars', 'jars'), 'totals.jar');
    new flinkAlpha.Application(stack, 'Totals', {
      vpc,
      vpcSubnets: { subnets: vpc.isolatedSubnets },
      code,
      runtime: flinkAlpha.Runtime.FLINK_1_20,
    });
  }, types);
  process.env.JSII_DEPRECATED = 'fail';
  const after = resourcesOf(newJob, types);

  expect(Object.keys(before)).toHaveLength(5);
  expect(Object.keys(after)).toEqual(expect.arrayContaining(Object.keys(before)));
  const application = Object.keys(before).find((id) => before[id].RuntimeEnvironment)!;
  expect([before, after].map((all) => all[application].ApplicationName)).toEqual([undefined, undefined]);
});
