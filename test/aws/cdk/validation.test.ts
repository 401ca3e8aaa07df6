import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, CfnResource, Errors, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { EmrCluster, EmrKerberos, MskServerlessCluster } from 'secure-kafka-constructs/aws-cdk';
import { ENV, network, streams } from '../../support/streams';

function findingsOf(app: App): string[] {
  process.env.CDK_VALIDATION = 'true';
  const quiet = jest.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const report = join(app.synth().directory, 'validation-report.json');
  quiet.mockRestore();
  const { pluginReports } = JSON.parse(readFileSync(report, 'utf8'));
  return pluginReports.flatMap((plugin: any) => plugin.violations).map((finding: any) => finding.ruleName);
}

test('a deprecated API of CDK throws here, so the other tests show that the library uses none', () => {
  const app = new App();
  expect(() => new Stack(app, 'A').addDependency(new Stack(app, 'B'))).toThrow('is deprecated');
});

// The examples destroy everything, so they do not show this.
test("CDK's template validation finds nothing in the defaults, which retain", () => {
  const { app, stack, vpc, orders, job } = streams({}, network({}, { env: ENV }));
  job().addSource('In', orders);
  new MskServerlessCluster(stack, 'Serverless', {
    vpc,
    securityGroups: [new ec2.SecurityGroup(stack, 'Mine', { vpc })],
  });
  new EmrCluster(stack, 'Emr', {
    vpc,
    releaseLabel: 'emr-7.13.0',
    kerberos: EmrKerberos.dedicatedKdc({ realm: 'A.COM' }),
  });
  // One planted fault shows that the validation ran.
  new CfnResource(new Stack(app, 'Faulty'), 'Queue', { type: 'AWS::SQS::Queue', properties: { DelaySecond: 1 } });
  expect(findingsOf(app)).toEqual(['F3002']);
});

test('bad input is a validation error of CDK, which names its construct', () => {
  const { cluster } = streams();
  let error: any;
  try {
    cluster.addTopic('a b');
  } catch (thrown) {
    error = thrown;
  }
  expect(Errors.isValidationError(error)).toBe(true);
  expect(error).toMatchObject({ constructPath: 'Streams/Kafka', message: expect.stringContaining("topic name 'a b'") });
});
