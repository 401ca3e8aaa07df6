// Synthesises one job from the jar in argv[3]. With `plain` in argv[2], that is an ordinary asset, which nothing reads.
const { App, Stack } = require('aws-cdk-lib');
const ec2 = require('aws-cdk-lib/aws-ec2');
const { Asset } = require('aws-cdk-lib/aws-s3-assets');
const {
  FlinkApplication,
  FlinkCode,
  FlinkRuntime,
  KafkaVersion,
  MskCluster,
} = require('secure-kafka-constructs/aws-cdk');

const [how, path, outdir] = process.argv.slice(2);
const app = new App({ outdir });
const stack = new Stack(app, 'Streams');
const vpc = new ec2.Vpc(stack, 'Vpc');
const asset = how === 'plain' && new Asset(stack, 'Jar', { path });
const code = asset ? FlinkCode.fromBucket(asset.bucket, asset.s3ObjectKey) : FlinkCode.fromAsset(path);
const cluster = new MskCluster(stack, 'Kafka', { vpc, kafkaVersion: KafkaVersion.V3_9_X_KRAFT });
const job = new FlinkApplication(stack, 'Job', { vpc, runtime: FlinkRuntime.FLINK_1_20, code });
job.addSource('Input0', cluster.addTopic('orders'));
app.synth();
console.log(JSON.stringify({ memoryMiB: process.resourceUsage().maxRSS / 1024 }));
