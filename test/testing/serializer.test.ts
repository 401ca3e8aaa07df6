import { useHandlersOf } from '../support/other-handlers';
import fs from 'node:fs';
import { App, CfnParameter, Duration } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { TerraformAsset, TerraformVariable, Testing } from 'cdktf';
import { LambdaFunction } from '@cdktf/provider-aws/lib/lambda-function';
import { format } from 'pretty-format';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as terraform from 'secure-kafka-constructs/aws-terraform';
import * as serializer from 'secure-kafka-constructs/testing/serializer';
import { JobFile } from 'secure-kafka-constructs/yarn';
import { awsStack, msk, newApplication } from '../support/aws-terraform';
import { tempFile } from '../support/files';
import { jarFile, job as jobFiles } from '../support/jars';
import { ENV, network, streams } from '../support/streams';
import { synthesisedConfiguration } from '../support/synthesis';
import { guest, kerberos } from '../support/yarn';

interface Build {
  jar?: string;
  release?: string;
  ownFunction?: string;
  variant?: boolean;
  more?(parts: any): void;
}

function prepare({ jar = 'first', release = 'first', ownFunction = 'first' }: Build) {
  useHandlersOf(release);
  return { jarPath: jarFile({ ...jobFiles(), build: jar }), ownCode: tempFile('own.zip', ownFunction) };
}

const OUTPUTS: Record<string, (build: Build) => unknown> = {
  cdk(build) {
    const { jarPath, ownCode } = prepare(build);
    const variant = { '@aws-cdk/core:assetHashSalt': 'salt', 'aws:cdk:enable-asset-metadata': true };
    const app = new App({ context: { 'aws:cdk:bundling-stacks': [], ...(build.variant && variant) } });
    const parts = streams({}, network({}, {}, app));
    const { stack } = parts;
    const propertyGroups = build.variant ? { Own: { mode: new CfnParameter(stack, 'Mode').valueAsString } } : {};
    const job = parts.job({ code: cdk.FlinkCode.fromAsset(jarPath), propertyGroups });
    job.addSource('In', parts.orders);
    const code = lambda.Code.fromAsset(ownCode);
    new lambda.Function(stack, 'Own', { code, handler: 'dist/index.handler', runtime: lambda.Runtime.NODEJS_24_X });
    const arn = 'arn:aws:kafka:eu-west-1:111111111111:cluster/other/1234';
    cdk.MskCluster.fromClusterArn(stack, 'Other', arn, {
      vpc: parts.vpc,
      securityGroup: parts.cluster.connections.securityGroups[0],
    });
    build.more?.({ ...parts, job });
    return Template.fromStack(stack);
  },
  terraform: (build) => Testing.synth(terraformStack(build)),
  'terraform, as written'(build) {
    const stack = terraformStack(build);
    (stack.node.root as App).synth();
    const configuration = synthesisedConfiguration(stack);
    // The local backend has the folder's path.
    return { ...configuration, terraform: undefined };
  },
};

function terraformStack(build: Build) {
  const { jarPath, ownCode } = prepare(build);
  const parts = msk({}, awsStack(Testing.app({ context: { 'secure-kafka:skipJarBuild': true } })));
  const { stack } = parts;
  const bucket = build.variant ? new TerraformVariable(stack, 'bucket', {}).stringValue : `${'long-'.repeat(8)}jars`;
  const job = newApplication(stack, { code: terraform.FlinkCode.fromAsset(jarPath, bucket) });
  job.addSource('In', parts.orders);
  const filename = new TerraformAsset(stack, 'OwnCode', { path: ownCode }).path;
  new LambdaFunction(stack, 'Own', { functionName: 'own', role: 'own', filename });
  build.more?.({ ...parts, job });
  return stack;
}

const printed = (value: unknown) => format(value, { plugins: [serializer as any] });

describe.each(Object.entries(OUTPUTS))('on %s', (_, output) => {
  test.each([false, true])('a rebuilt jar and other handlers leave the snapshot as it is (variant: %s)', (variant) => {
    const [before, after] = [{}, { jar: 'second', release: 'second' }].map((build) => output({ ...build, variant }));
    expect(format(after)).not.toBe(format(before));
    expect(printed(after)).toBe(printed(before));
  });

  test('only lines that change with those two are touched', () => {
    const [before, after] = [{}, { jar: 'second', release: 'second' }].map((build) => output(build));
    const [plain, other, hidden] = [format(before), format(after), printed(before)].map((text) => text.split('\n'));
    expect(hidden).toHaveLength(plain.length);
    const changed = (lines: string[]) => plain.filter((line, index) => line !== lines[index]);
    expect(changed(hidden)).toEqual(changed(other));
  });

  test.each<[string, Build]>([
    ['a new ACL', { more: ({ job, totals }) => job.addSource('More', totals) }],
    ["a job's new property", { more: ({ job }) => job.addPropertyGroup('Own', { a: 'b' }) }],
    ["the code of a user's own function", { ownFunction: 'second' }],
  ])('%s changes it', (_, build) => {
    expect(printed(output(build))).not.toBe(printed(output({})));
  });
});

test("an EMR step's snapshot ignores its jar and the library's scripts, and nothing else of its bundle", () => {
  const step = ({ jar = 'first', topic = 'orders', script = '' }) => {
    const real = fs.readFileSync;
    const read = jest.spyOn(fs, 'readFileSync').mockImplementation(((path: any, options: any) => {
      const content = real(path, options);
      return /yarn.scripts.submit\.sh$/.test(path) ? `${script}${content}` : content;
    }) as any);
    const { stack, vpc } = network({}, { env: ENV });
    const kdc = cdk.EmrKerberos.dedicatedKdc({ realm: 'A.COM' });
    const emr = new cdk.EmrCluster(stack, 'Emr', { vpc, releaseLabel: 'emr-7.13.0', kerberos: kdc });
    const { flink, cluster } = kerberos({}, stack);
    const job = flink({ identity: emr.hadoopIdentity, kafkaIdentity: guest, jar: JobFile.fromAsset(jarFile({ jar })) });
    job.addSource('In', cluster.importTopic(topic));
    emr.addJob(job);
    const template = Template.fromStack(stack);
    read.mockRestore();
    return template;
  };
  const before = step({});
  for (const after of [step({ jar: 'second' }), step({ script: '# Another release.\n' })]) {
    expect(format(after)).not.toBe(format(before));
    expect(printed(after)).toBe(printed(before));
  }
  expect(printed(step({ topic: 'payments' }))).not.toBe(printed(before));
});

test('a job whose jar is in a bucket keeps its revision and the name of its policy', () => {
  prepare({});
  const { stack, job, orders } = streams();
  job({ checkpointInterval: Duration.seconds(5) }).addSource('In', orders);
  const text = printed(Template.fromStack(stack).toJSON());
  expect(text).toContain('[handler hash].zip');
  expect(text).not.toMatch(/\[(jar|derived) hash\]/);
});

test("it takes a template's text and a part of a template, and changes neither", () => {
  const template = OUTPUTS.cdk({}) as Template;
  const before = JSON.stringify(template.toJSON());
  expect(printed(before)).toContain('[jar hash].jar');
  expect(printed(template.findResources('AWS::KinesisAnalyticsV2::Application'))).toContain('[jar hash].jar');
  expect(JSON.stringify(template.toJSON())).toBe(before);
});

test('any other value prints as it would without the serializer', () => {
  const circular: any = { PolicyName: 'a', filename: 1n, aws_s3_object: { a: null }, Revision: Symbol('a') };
  circular.PolicyDocument = circular;
  const hash = 'a'.repeat(64);
  for (const value of [circular, '{', `${hash}.zip`, { S3Key: `${hash}.zip` }, null, new Map([[1, [undefined]]])])
    expect(printed(value)).toBe(format(value));
});
