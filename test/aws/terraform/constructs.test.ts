import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AwsProvider } from '@cdktf/provider-aws/lib/provider';
import { KubernetesProvider } from '@cdktf/provider-kubernetes/lib/provider';
import { TerraformVariable } from 'cdktf';
import { Delivery } from 'secure-kafka-constructs';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { KafkaAuthentication as PodAuthentication } from 'secure-kafka-constructs/kubernetes';
import {
  aclsIn,
  all,
  awsStack,
  blanked,
  groupsOf,
  msk,
  newApplication,
  statementsOf,
  vpc,
} from '../../support/aws-terraform';
import { tempFile } from '../../support/files';
import * as jars from '../../support/jars';
import { configurationOf, newJarJob, newSqlJob, objectOf, resourcesOf, warningsOf } from '../../support/kubernetes';

const KEY = 'arn:aws:kms:eu-west-1:111111111111:key/1';
const IMPORTED = {
  clusterArn: 'arn:aws:kafka:eu-west-1:111111111111:cluster/shared/1-2',
  bootstrapBrokersScram: 'b:9096',
  bootstrapBrokersIam: 'b:9098',
};

function wired(jobProps = {}, clusterProps = {}) {
  const streams = msk(clusterProps);
  const job = newApplication(streams.stack, jobProps);
  job.addSource('In', streams.orders, { groupId: 'totals' });
  return { ...streams, job };
}

describe('clusters', () => {
  test('protect all that holds state, unless told not to', () => {
    const guarded = (deletionProtection?: boolean) => {
      const { resource } = configurationOf(wired({ deletionProtection }, { deletionProtection }).stack);
      return Object.keys(resource).filter(
        (type) =>
          type.startsWith('aws_') && Object.values<any>(resource[type]).some((it) => it.lifecycle?.prevent_destroy),
      );
    };
    expect(guarded().sort()).toEqual([
      'aws_kinesisanalyticsv2_application',
      'aws_kms_key',
      'aws_lambda_invocation',
      'aws_msk_cluster',
    ]);
    expect(guarded(false)).toEqual([]);
  });

  test('with Express brokers have no volumes or logs, and growing volumes are left alone', () => {
    const [express] = all(msk({ brokerSize: aws.BrokerSize.EXPRESS_M7G_LARGE }).stack, 'msk_cluster');
    expect([express.broker_node_group_info.storage_info, express.logging_info]).toEqual([undefined, undefined]);
    const { stack } = msk({ maxVolumeSizeGiB: 500 });
    expect(all(stack, 'msk_cluster')[0].lifecycle.ignore_changes).toEqual([expect.stringMatching(/volume_size$/)]);
    expect(all(stack, 'appautoscaling_target')[0].max_capacity).toBe(500);
  });

  test('that are Serverless sign jobs in with IAM', () => {
    const stack = awsStack();
    newApplication(stack).addSink('Out', new aws.MskServerlessCluster(stack, 'Kafka', { vpc }).addTopic('totals'));
    expect(groupsOf(stack).Out['sasl.mechanism']).toBe('AWS_MSK_IAM');
    expect(statementsOf(stack, 'Totals')).toContainEqual(
      expect.objectContaining({
        Action: ['kafka-cluster:DescribeTopic', 'kafka-cluster:WriteData'],
        Resource: [expect.stringMatching(/\/totals$/)],
      }),
    );
    expect([all(stack, 'secretsmanager_secret'), all(stack, 'vpc_endpoint')]).toEqual([[], []]);
  });

  test('that are imported are managed only with their VPC', () => {
    const stack = awsStack();
    const bare = aws.MskCluster.fromClusterAttributes(stack, 'Bare', IMPORTED);
    expect(() => bare.addTopic('a')).toThrow('import the cluster with its vpc');
    const job = newApplication(stack, {
      authentication: aws.KafkaAuthentication.existingScram({ secretName: 'own', encryptionKeyArn: KEY }),
    });
    job.addSource('In', bare.importTopic('orders'), { groupId: 'g' });
    expect(warningsOf(job).join()).toMatch(/no endpoint for that.*'Read Topic Literal orders'.*admit it on port 9096/);

    const managed = aws.MskCluster.fromClusterAttributes(stack, 'Managed', {
      ...IMPORTED,
      vpc,
      securityGroupId: 'sg-1',
    });
    managed.addUser('shop').allowWrite(managed.addTopic('orders'));
    expect(aclsIn(stack)).toEqual(['User:shop Write Topic Literal orders']);
  });

  test('in one VPC share its endpoint', () => {
    const { stack } = msk();
    new aws.MskCluster(stack, 'Other', { vpc, kafkaVersion: aws.KafkaVersion.V3_9_X_KRAFT });
    expect(all(stack, 'vpc_endpoint')).toHaveLength(1);
    expect(all(msk({ vpcEndpoints: { secretsManager: aws.ServiceEndpoint.NONE } }).stack, 'vpc_endpoint')).toEqual([]);
  });

  test('put all their resources with the provider that they are given', () => {
    const stack = awsStack();
    msk({ provider: new AwsProvider(stack, 'Other', { alias: 'other' }) }, stack).cluster.addUser('shop');
    const { resource, data, ephemeral } = configurationOf(stack);
    // Those are Terraform's own.
    delete resource.terraform_data;
    const blocks = [resource, data, ephemeral]
      .flatMap(Object.values)
      .flatMap((named: any) => Object.values<any>(named));
    expect([...new Set(blocks.map((block) => block.provider))]).toStrictEqual(['aws.other']);
  });

  test.each([
    [{ vpc: { vpcId: 'main', subnetIds: [] } }, "'main' is not an id that starts with 'vpc-'"],
    [{ vpc: { ...vpc, subnetIds: ['subnet-1'] } }, 'MSK needs 2 or 3 subnets'],
    [{ brokerCount: 4 }, 'a multiple of the 3 zones'],
    [{ credentialsKeyArn: 'alias/mine' }, 'is not the ARN of a key'],
    [{ brokerSettings: { 'super.users': 'a' } }, 'MSK keeps to itself'],
  ])('refuse %j', (props, message) => {
    expect(() => msk(props)).toThrow(new RegExp(`^Streams/Kafka: .*${message}`));
  });

  test('need the number of subnets in a list that is a token', () => {
    const stack = awsStack();
    const subnetIds = new TerraformVariable(stack, 'subnets', {}).listValue;
    expect(() => msk({ vpc: { ...vpc, subnetIds } }, stack)).toThrow('Give vpc.subnetCount');
  });

  test('ship the same archive of a handler each time', () => {
    const archive = () => {
      const { app, stack } = msk();
      app.synth();
      return readFileSync(join(app.outdir, 'stacks/Streams', all(stack, 'lambda_function')[0].filename));
    };
    expect(archive().equals(archive())).toBe(true);
  });
});

describe('jobs', () => {
  test('get a password only through a write-only argument', () => {
    const { stack } = wired();
    const [version] = all(stack, 'secretsmanager_secret_version');
    expect(version.secret_string_wo).toMatch(/"password":"\$\{ephemeral\.aws_secretsmanager_random_password\./);
    expect(JSON.stringify(configurationOf(stack).resource).match(/ephemeral\./g)).toHaveLength(1);
  });

  test('start after their user, rights, path and topics', () => {
    const [{ depends_on }] = all(wired().stack, 'kinesisanalyticsv2_application');
    const needs = /TopicCheck-orders|invocation.User-|ReadGroup|ReadTopic|ReadPolicy|Into-|To-|_SecretsManager_/g;
    expect(new Set(depends_on.join().match(needs)).size).toBe(8);
  });

  test('with a certificate get its tokens, its ACLs and an endpoint for S3', () => {
    const options = {
      keystore: { bucketName: 'keys', key: 'a.jks' },
      passwordSecret: { secretName: 'own' },
      distinguishedName: 'CN=totals',
    };
    const authentication = aws.KafkaAuthentication.mutualTls(options);
    expect(() => wired({ authentication })).toThrow('give the cluster its certificateAuthorityArns');
    const truststore = aws.Truststore.fromBucket({ bucketName: 'keys', key: 'ca.pem' });
    const { stack } = wired({ authentication, truststore }, { certificateAuthorityArns: ['arn:ca'] });
    expect(groupsOf(stack).In).toMatchObject({
      'ssl.key.password': '$${secretsmanager:own:password}',
      'ssl.truststore.type': 'PEM',
    });
    expect(blanked(groupsOf(stack).In['ssl.keystore.location'])).toBe('${s3import:<>:keys/a.jks}');
    expect(aclsIn(stack)).toEqual([
      'User:CN=totals Read Group Literal totals',
      'User:CN=totals Read Topic Literal orders',
    ]);
    expect(
      all(stack, 'vpc_endpoint')
        .map((it) => it.vpc_endpoint_type)
        .sort(),
    ).toEqual(['Gateway', 'Interface']);
  });

  test('keep their own text as text, and may read what they are provided', () => {
    const { stack, job, totals } = wired({ propertyGroups: { Own: { a: '${b} %{c}' } } });
    job.addSink('Out', totals, { providedProperties: { mine: aws.ProvidedValue.fromParameter('/app/mine') } });
    expect(groupsOf(stack)).toMatchObject({ Own: { a: '$${b} %%{c}' }, Out: { mine: '$${ssm::/app/mine}' } });
    expect(statementsOf(stack, 'Totals').flatMap(({ Resource }) => Resource)).toContain(
      'arn:<>:ssm:<>:<>:parameter/app/mine',
    );
  });

  test('have addresses that depend on neither the order of calls nor the numbers of tokens', () => {
    const build = (order: number[]) => {
      const { stack, orders, totals } = msk();
      const job = newApplication(stack);
      const calls = [
        () => job.addSource('In', orders, { groupId: new TerraformVariable(stack, 'group', {}).stringValue }),
        () => job.addSink('Out', totals, { delivery: Delivery.EXACTLY_ONCE }),
        () => job.addMonitoring(),
      ];
      order.forEach((index) => calls[index]());
      return configurationOf(stack).resource;
    };
    expect(build([2, 1, 0])).toEqual(build([0, 1, 2]));
  });

  test("in another stack add no resource to the cluster's", () => {
    const { app, stack, orders } = msk();
    const alone = msk();
    alone.app.synth();
    const before = configurationOf(alone.stack).resource;
    const team = awsStack(app, 'Team');
    newApplication(team).addSource('In', orders);
    app.synth();
    expect(configurationOf(stack).resource).toEqual(before);
    expect(aclsIn(team)).toHaveLength(2);
    expect(JSON.stringify(configurationOf(team).resource)).not.toMatch(/[{(]aws_msk_cluster\./);
  });

  test('that share a security group share its rules', () => {
    const { stack, orders } = msk();
    for (const id of ['A', 'B']) newApplication(stack, { securityGroupIds: ['sg-1'] }, id).addSource('In', orders);
    expect(
      all(stack, 'vpc_security_group_egress_rule').filter((rule) => rule.security_group_id === 'sg-1'),
    ).toHaveLength(1);
  });

  test("read a local jar's shading, and tell once of its Java version", () => {
    const { stack, job } = wired({ code: aws.FlinkCode.fromAsset(jars.jarFile(jars.job(jars.SHADED, 17)), 'jars') });
    expect(Object.values(groupsOf(stack))[0]['sasl.jaas.config']).toMatch(/^org\.apache\.flink\.kafka\.shaded\./);
    expect(warningsOf(job)).toEqual([expect.stringContaining('compiled for Java 17')]);
  });

  test('upload a local jar under a key made from its content', () => {
    const keyOf = (content: string) =>
      all(wired({ code: aws.FlinkCode.fromAsset(tempFile('a.jar', content), 'jars') }).stack, 's3_object')[0].source;
    expect(keyOf('one')).not.toBe(keyOf('two'));
    expect(() => wired({ code: aws.FlinkCode.fromAsset('nowhere.jar', 'jars') })).toThrow(
      'is not a jar or a zip that exists',
    );
  });

  test("get alarms, their sources' lag included", () => {
    const { stack, job, cluster } = wired();
    job.addMonitoring({ alarmActions: ['arn:topic'], maxLagSeconds: 9 });
    cluster.addMonitoring();
    const alarms = all(stack, 'cloudwatch_metric_alarm');
    expect(alarms).toHaveLength(15);
    expect(alarms.find(({ key }) => key.includes('Lag-In'))).toMatchObject({
      threshold: 9,
      alarm_actions: ['arn:topic'],
      metric_query: [{ metric: { metric_name: 'EstimatedMaxTimeLag', dimensions: { 'Consumer Group': 'totals' } } }],
    });
    expect(
      all(stack, 'cloudwatch_dashboard').map((it) => JSON.parse(blanked(it.dashboard_body)).widgets.length),
    ).toEqual([10, 8]);
  });
});

describe('a job on Kubernetes', () => {
  const oidcProviderArn = 'arn:aws:iam::111111111111:oidc-provider/eks/id/1';
  const onPods = (options: object, props = {}) => {
    const { stack, orders } = msk();
    new KubernetesProvider(stack, 'Kubernetes');
    const job = newJarJob(stack, {
      deploymentName: 'totals',
      authentication: PodAuthentication.iam(options),
      ...props,
    });
    job.addSource('In', orders);
    return { stack, job };
  };

  test('gets a role that only its service account may assume, and its port', () => {
    const { stack } = onPods({ oidcProviderArn, securityGroupId: 'sg-nodes' });
    const role = all(stack, 'iam_role').find(({ key }) => key.startsWith('Totals'));
    expect(JSON.parse(role.assume_role_policy).Statement[0].Condition.StringEquals['eks/id/1:sub']).toBe(
      'system:serviceaccount:streams:totals',
    );
    expect(objectOf(stack, 'ServiceAccount').metadata.annotations['eks.amazonaws.com/role-arn']).toContain(role.key);
    expect(all(stack, 'vpc_security_group_ingress_rule')).toContainEqual(
      expect.objectContaining({ referenced_security_group_id: 'sg-nodes', from_port: 9098 }),
    );
    expect(resourcesOf(stack, 'FlinkDeployment')[0].depends_on.join()).toMatch(/aws_iam_role_policy.*ReadTopic/);
  });

  test('or rights on the role that its account has', () => {
    const { stack, job } = onPods({ roleName: 'pods' }, { serviceAccountName: 'own' });
    expect(all(stack, 'iam_role_policy').filter(({ role }) => role === 'pods')).toHaveLength(2);
    expect(warningsOf(job).join()).toContain('port 9098');
    expect(() => onPods({ oidcProviderArn }, { serviceAccountName: 'own' })).toThrow('Give the roleName');
    expect(() => onPods({})).toThrow('either an oidcProviderArn or a roleName');
  });

  test('cannot use the stock SQL runner, which has no IAM module', () => {
    const { stack, orders } = msk();
    const job = newSqlJob(stack, 'INSERT INTO b SELECT * FROM a', {
      authentication: PodAuthentication.iam({ oidcProviderArn }),
    });
    expect(() => job.addSource('a', orders, { schema: 'id INT' })).toThrow('has no aws-msk-iam-auth');
  });
});
