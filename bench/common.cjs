// What both sides of the comparison start from.
const { App, Stack } = require('aws-cdk-lib');
const ec2 = require('aws-cdk-lib/aws-ec2');
const s3 = require('aws-cdk-lib/aws-s3');

const JOBS_IN_A_STACK = 30;

/** `build` makes the cluster, and returns what adds a job to a stack. */
module.exports = function synthesise(build) {
  const [jobs, outdir] = [Number(process.argv[2]), process.argv[3]];
  const app = new App({ outdir, context: require('../cdk.json').context });
  let stack = new Stack(app, 'Streams');
  const subnetConfiguration = [{ name: 'Isolated', subnetType: ec2.SubnetType.PRIVATE_ISOLATED }];
  const vpc = new ec2.Vpc(stack, 'Vpc', { subnetConfiguration, restrictDefaultSecurityGroup: false });
  const addJob = build(stack, vpc, s3.Bucket.fromBucketName(stack, 'Jars', 'jars'));
  for (let index = 0; index < jobs; index++) {
    if (index > 0 && index % JOBS_IN_A_STACK === 0) stack = new Stack(app, `Jobs${index}`);
    addJob(stack, `Job${index}`);
  }
  const resources = app.synth().stacks.reduce((sum, { template }) => sum + Object.keys(template.Resources).length, 0);
  console.log(JSON.stringify({ resources, memoryMiB: process.resourceUsage().maxRSS / 1024 }));
};
