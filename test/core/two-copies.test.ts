import { Template } from 'aws-cdk-lib/assertions';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as ssm from 'aws-cdk-lib/aws-ssm';
import { FlinkVersion } from 'secure-kafka-constructs';
import { msk, vpc } from '../support/aws-terraform';
import { strimzi } from '../support/kubernetes';
import { warningsIn } from '../support/platforms';
import { streams } from '../support/streams';
import { folderOf, synthesisedConfiguration } from '../support/synthesis';
import { filesIn, identity, kerberos } from '../support/yarn';

// A monorepo can install the library twice. Here the cluster is from one copy, and the job from the same or from another.

const load = (entry: string): any => jest.requireActual(`secure-kafka-constructs/${entry}`);

function bothWays(entry: string, build: (lib: any, first: any) => unknown): any[] {
  const first = load(entry);
  let second: any;
  jest.isolateModules(() => (second = load(entry)));
  const [name] = Object.keys(first).filter((key) => typeof first[key] === 'function');
  expect(second[name]).not.toBe(first[name]);
  return [build(first, first), build(second, first)];
}

test('in CDK, a job from a second copy gives the same template, with its SSM endpoint and no warning', () => {
  const [one, two] = bothWays('aws-cdk', (lib, first) => {
    const { app, stack, vpc, orders, totals } = streams();
    const job = new lib.FlinkApplication(stack, 'Totals', {
      vpc,
      runtime: lib.FlinkRuntime.FLINK_1_20,
      code: lib.FlinkCode.fromBucket(s3.Bucket.fromBucketName(stack, 'Jars', 'jars'), 'totals.jar'),
      restore: first.FlinkRestore.LATEST_SNAPSHOT,
    });
    const rack = lib.ProvidedValue.fromParameter(new ssm.StringParameter(stack, 'Rack', { stringValue: 'a' }));
    totals.grantWrite(job);
    job.addSource('In', orders, { providedProperties: { 'client.rack': rack } });
    return { template: Template.fromStack(stack).toJSON(), warnings: warningsIn(app) };
  });
  expect(two).toEqual(one);
  expect(JSON.stringify(two.template)).toContain('.ssm"');
  expect(two.warnings).toEqual([]);
});

test('in CDKTF, a job and a client from a second copy give the same configuration', () => {
  const [one, two] = bothWays('aws-terraform', (lib) => {
    const { app, stack, cluster, orders, totals } = msk();
    const code = lib.FlinkCode.fromBucket({ bucketName: 'jars', key: 'totals.jar' });
    const job = new lib.FlinkApplication(stack, 'Totals', { vpc, runtime: lib.FlinkRuntime.FLINK_1_20, code });
    job.addSource('In', orders, { providedProperties: { 'client.rack': lib.ProvidedValue.fromParameter('rack') } });
    job.addSink('Out', totals);
    cluster.grantRead(new lib.KafkaClient(stack, 'Api', { roleName: 'api' }), totals, { groupId: 'api' });
    app.synth();
    return { configuration: synthesisedConfiguration(stack), warnings: warningsIn(app) };
  });
  expect(two).toEqual(one);
  expect(JSON.stringify(two.configuration.resource.aws_vpc_endpoint)).toContain('.ssm"');
});

test('on Kubernetes, a job from a second copy gives the same objects', () => {
  const [one, two] = bothWays('kubernetes', (lib, first) => {
    const { app, stack, orders } = strimzi();
    const code = { image: 'example/totals:1', flinkVersion: FlinkVersion.V1_20, jarUri: 'local:///totals.jar' };
    const props = { ...code, namespace: 'streams', restore: first.FlinkRestore.NONE, upgradeMode: 'stateless' };
    new lib.FlinkDeployment(stack, 'Totals', props).addSource('In', orders);
    app.synth();
    return synthesisedConfiguration(stack);
  });
  expect(two).toEqual(one);
  expect(JSON.stringify(two)).toContain('"secure-kafka/restore":"none"');
});

test("on YARN, an app writes the bundle of a second copy's job", () => {
  const [one, two] = bothWays('yarn', (lib) => {
    const { app, orders } = kerberos();
    const code = { jar: lib.JobFile.fromGateway('/jobs/totals.jar'), flinkVersion: FlinkVersion.V1_20 };
    new lib.FlinkJob(app, 'Totals', { ...code, identity, stateDirectory: 'hdfs:///state' }).addSource('In', orders);
    return filesIn(folderOf({ app }));
  });
  expect(two).toEqual(one);
  expect(Object.keys(two)).toContainEqual(expect.stringMatching(/submit\.sh$/));
});
