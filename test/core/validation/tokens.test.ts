import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CfnParameter, Duration, Size, Stack } from 'aws-cdk-lib';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { TerraformStack, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import { Delivery, FlinkVersion, KafkaPermissions } from 'secure-kafka-constructs';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as terraform from 'secure-kafka-constructs/aws-terraform';
import * as k8s from 'secure-kafka-constructs/kubernetes';
import { runCommand } from '../../../lib/cli/command-line';
import { awsStack, newApplication, vpc } from '../../support/aws-terraform';
import { newJarJob, newSqlJob, newStack, newStrimzi } from '../../support/kubernetes';
import { network, newCluster, newJob } from '../../support/streams';
import { explained, folderOf } from '../../support/synthesis';

/** An empty stack, and the constructs that every platform has. */
interface Scene {
  readonly stack: any;
  readonly lib: any;
  cluster(props?: object): any;
  job(props?: object): any;
  readonly vpc?: any;
}

const SCENES: Record<string, () => Scene> = {
  cdk() {
    const { stack, vpc } = network();
    return { stack, vpc, lib: cdk, cluster: (it) => newCluster(stack, vpc, it), job: (it) => newJob(stack, vpc, it) };
  },
  terraform() {
    const [stack, kafkaVersion] = [awsStack(), terraform.KafkaVersion.V3_9_X_KRAFT];
    const cluster = (props?: object) => new terraform.MskCluster(stack, 'Kafka', { vpc, kafkaVersion, ...props });
    return { stack, lib: terraform, cluster, job: (it) => newApplication(stack, it) };
  },
  kubernetes() {
    const stack = newStack();
    return { stack, lib: k8s, cluster: (it) => newStrimzi(stack, it), job: (it) => newJarJob(stack, it) };
  },
};

/** A parameter or a variable named `Given`, of the type that `plain` has. */
function tokenFor(stack: Construct, plain: unknown): unknown {
  const kind = ['string', 'number', 'object'].indexOf(typeof plain);
  if (Stack.isStack(stack)) {
    const parameter = new CfnParameter(stack, 'Given', { type: ['String', 'Number', 'CommaDelimitedList'][kind] });
    return parameter[(['valueAsString', 'valueAsNumber', 'valueAsList'] as const)[kind]];
  }
  const variable = new TerraformVariable(stack, 'Given', {});
  return variable[(['stringValue', 'numberValue', 'listValue'] as const)[kind]];
}

type Build = (scene: Scene, value: any) => unknown;
const same = (value: any): unknown => value;
const cluster =
  (prop: string, wrap = same): Build =>
  (scene, value) =>
    scene.cluster({ [prop]: wrap(value) });
const job =
  (prop: string, wrap = same): Build =>
  (scene, value) =>
    scene.job({ [prop]: wrap(value) }).addSource('In', scene.cluster().addTopic('orders'));
const topic =
  (prop: string, wrap = same): Build =>
  (scene, value) =>
    scene.cluster().addTopic('orders', { [prop]: wrap(value) });
const sink =
  (prop: string, wrap = same): Build =>
  (scene, value) =>
    scene.job().addSink('Out', scene.cluster().addTopic('totals'), { [prop]: wrap(value) });
const brokersLimit: Build = ({ lib, stack, job }, limit) => {
  const limits = lib === cdk ? { maxTransactionTimeout: Duration.millis(limit) } : { maxTransactionTimeoutMs: limit };
  const external = new lib.ExternalKafkaCluster(stack, 'Kafka', { bootstrapBrokers: 'kafka:9093', ...limits });
  const secret = lib === cdk ? Secret.fromSecretNameV2(stack, 'Own', 'own') : { secretName: 'own' };
  const authentication = lib === k8s ? k8s.KafkaAuthentication.tls() : lib.KafkaAuthentication.existingScram(secret);
  job().addSink('Out', external.importTopic('totals'), { authentication, delivery: Delivery.EXACTLY_ONCE });
};
const emr =
  (prop: string): Build =>
  ({ stack, vpc }, value) => {
    const kerberos = cdk.EmrKerberos.dedicatedKdc({ realm: 'A.COM' });
    return new cdk.EmrCluster(stack, 'Emr', { vpc, kerberos, releaseLabel: 'emr-7.13.0', [prop]: value });
  };

const eventSource: Build = ({ stack, cluster }, startingPosition) => {
  const topic = cluster({ lambdaEventSources: true }).addTopic('orders');
  const client = new terraform.KafkaClient(stack, 'Client', { roleName: 'own' });
  return new terraform.MskEventSource(stack, 'Source', { topic, client, functionName: 'orders', startingPosition });
};
const imported: Build = ({ lib, stack }, network) => {
  const clusterArn = 'arn:aws:kafka:eu-west-1:111111111111:cluster/events/abc-1';
  return lib.MskCluster.fromClusterAttributes(stack, 'Kafka', { clusterArn, bootstrapBrokersIam: 'b:9098', network });
};

/** The platforms, what the row is about, a plain value, and how that or a token is passed. */
type Row = [string, string, unknown, Build];
const [AWS, ALL] = ['cdk terraform', 'cdk terraform kubernetes'];
const onEach = (rows: Row[]) =>
  rows.flatMap(([platforms, ...rest]) => platforms.split(' ').map((platform): Row => [platform, ...rest]));

function synthesised(platform: string, build: Build, value: (stack: Construct) => unknown): string {
  const scene = SCENES[platform]();
  build(scene, value(scene.stack));
  return folderOf({ app: (scene.stack as Stack | TerraformStack).node.root as never });
}

// The second column is the key under which the reference has to arrive.
test.each(
  onEach([
    [AWS, 'LogLevel', 'WARN', job('logLevel')],
    [AWS, 'MetricsLevel', 'TASK', job('metricsLevel')],
    [AWS, 'EnhancedMonitoring', 'PER_BROKER', cluster('metricsLevel')],
    [AWS, 'ClientBroker', 'TLS', cluster('unauthenticatedAccess')],
    ['kubernetes', 'upgradeMode', 'last-state', job('upgradeMode')],
    [AWS, 'RuntimeEnvironment', 'FLINK-1_20', job('runtime', cdk.FlinkRuntime.of)],
    [AWS, 'KafkaVersion', '3.9.x', cluster('kafkaVersion', cdk.KafkaVersion.of)],
    [AWS, 'InstanceType', 'kafka.m5.large', cluster('brokerSize', cdk.BrokerSize.of)],
    [AWS, 'NumberOfBrokerNodes', 6, cluster('brokerCount')],
    [ALL, 'Parallelism', 4, job('parallelism')],
    [ALL, 'Partitions', 12, topic('partitions')],
    [ALL, 'cleanup.policy', 'compact', topic('config', (it) => ({ 'cleanup.policy': it }))],
    [ALL, 'transaction.timeout.ms', 600_000, brokersLimit],
    ['cdk', 'VolumeSize', 200, cluster('volumeSize', Size.gibibytes)],
    ['cdk', 'CheckpointInterval', 30_000, job('checkpointInterval', Duration.millis)],
    ['cdk', 'Threshold', 60, (scene, it) => scene.cluster().addMonitoring({ maxLag: Duration.seconds(it) })],
    ['cdk', 'ReleaseLabel', 'emr-7.12.0', emr('releaseLabel')],
    ['cdk', 'InstanceCount', 3, emr('coreNodes')],
    [AWS, 'pyFiles', 'deps', job('python', (it) => ({ main: 'main.py', jarFile: 'a.jar', pyFiles: [it] }))],
    ['terraform', 'StartingPosition', 'LATEST', eventSource],
    ['terraform', 'SecurityGroups', ['sg-1'], cluster('securityGroupIds')],
    ['terraform', 'SecurityGroupIds', ['sg-1'], job('securityGroupIds')],
    ['kubernetes', 'values', ['jobs'], cluster('clientNamespaces')],
  ]),
)('on %s, a token becomes the %s', (platform, key, plain, build) => {
  const withToken = synthesised(platform, build, (stack) => tokenFor(stack, plain));
  const withPlain = synthesised(platform, build, () => plain);
  const file = platform === 'cdk' ? 'Streams.template.json' : 'stacks/Streams/cdk.tf.json';
  const text = readFileSync(join(withToken, file), 'utf8').replace(/[\s_"\\]/g, '');
  expect(text).toMatch(new RegExp(`${key}[:=](\\{Ref:Given\\}|\\$\\{(replace\\(|tostring\\()*var\\.Given)`, 'i'));
  expect(text).not.toMatch(/e\+2\d\d|Token\[/);

  const reports = [
    runCommand(['explain', withToken]),
    explained(withToken, '--against', withPlain),
    explained(withPlain, '--against', withToken),
  ];
  expect(JSON.stringify(reports)).not.toMatch(/NaN|undefined|\[object/);
});

test.each(
  onEach([
    [ALL, 'delivery', 'none', sink('delivery')],
    [ALL, 'operation', 'Read', (scene, it) => scene.cluster().addUser('shop').allow(KafkaPermissions.onTopic('a', it))],
    [AWS, 'network', 'vpc', imported],
    ['cdk', 'removalPolicy', 'destroy', job('removalPolicy')],
    ['cdk', 'applications', [], emr('applications')],
    ['cdk', 'users', [], emr('users')],
    [AWS, 'publicAccessCidrs', [], cluster('publicAccessCidrs')],
    [AWS, 'additionalCidrs', [], cluster('vpcEndpoints', (additionalCidrs) => ({ additionalCidrs }))],
    [AWS, 'pyFiles', [], job('python', (pyFiles) => ({ main: 'main.py', pyFiles }))],
    [AWS, 'zones', 2, ({ lib, stack }, zones) => lib.MskCluster.fromParameter(stack, 'Kafka', '/kafka', { zones })],
    ['cdk', 'snapshotInterval', 15, job('snapshotInterval', Duration.minutes)],
    ['terraform', 'snapshotInterval', '15m', job('snapshotInterval')],
    ['kubernetes', 'podSecurity', 'restricted', job('podSecurity')],
    ['kubernetes', 'flinkVersion', '1.20', job('flinkVersion', FlinkVersion.of)],
    ['kubernetes', 'role', 'broker', cluster('nodePools', (it) => [{ name: 'nodes', roles: [it] }])],
    ['kubernetes', 'roles', [], cluster('nodePools', (roles) => [{ name: 'nodes', roles }])],
    [
      'kubernetes',
      'keyColumns',
      [],
      (scene, keyColumns) =>
        newSqlJob(scene.stack, 'INSERT INTO b SELECT 1').addSink('b', scene.cluster().addTopic('b'), {
          schema: 'id INT',
          keyColumns,
        }),
    ],
  ]),
)('on %s, a token as %s is refused, with the reason and a fix', (platform, prop, plain, build) => {
  expect(() => synthesised(platform, build, (stack) => tokenFor(stack, plain))).toThrow(
    new RegExp(`^Streams/\\S+: .*${prop}.* is known only at deployment, but decides .+ at synthesis\\. (Give|Write) `),
  );
});

test('a checkpoint interval may be a token in seconds, which gets three zeros', () => {
  const { stack, job } = SCENES.cdk();
  const resource = job({ checkpointInterval: Duration.seconds(tokenFor(stack, 1) as number) }).node.defaultChild;
  const { checkpointConfiguration } = resource.applicationConfiguration.flinkApplicationConfiguration;
  expect(stack.resolve(checkpointConfiguration.checkpointInterval)).toEqual({
    'Fn::Join': ['', [{ Ref: 'Given' }, '000']],
  });
});

test.each(['cdk', 'terraform'])("on %s, a sink's own timeout may be a token, whatever the checkpoints", (platform) => {
  const { stack, cluster, job } = SCENES[platform]();
  const properties = { 'transaction.timeout.ms': tokenFor(stack, '') };
  const slow = job({ checkpointInterval: Duration.hours(2), checkpointIntervalMs: 7_200_000 });
  const add = () => slow.addSink('Out', cluster().addTopic('a'), { delivery: Delivery.EXACTLY_ONCE, properties });
  expect(add).not.toThrow();
});

test('a list of client namespaces that is a token may hold any job', () => {
  const { stack, cluster, job } = SCENES.kubernetes();
  const orders = cluster({ clientNamespaces: tokenFor(stack, []) }).addTopic('orders');
  expect(() => job({ namespace: 'jobs', secretsCopied: true }).addSource('In', orders)).not.toThrow();
});
