import { Aspects, CfnResource } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import { CfnCluster } from 'aws-cdk-lib/aws-msk';
import { Aspects as TerraformAspects, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import * as cdk from 'secure-kafka-constructs/aws-cdk';
import * as tf from 'secure-kafka-constructs/aws-terraform';
import { awsStack, msk, newApplication, vpc } from '../../support/aws-terraform';
import { network, newCluster, streams } from '../../support/streams';
import { messagesOf, Readable } from '../../support/template';

const resourceOf = ({ node }: Construct) => node.defaultChild as CfnResource & TerraformResource;

describe('in CDK', () => {
  const byAspect = (cluster: Construct, name: string) =>
    Aspects.of(cluster.node.root).add({
      visit: (node) => void (node instanceof CfnCluster && (node.clusterName = name)),
    });
  const byOverride = (cluster: Construct, name: string) => resourceOf(cluster).addPropertyOverride('ClusterName', name);

  test.each([byAspect, byOverride])('a renamed cluster, which could create no topic, is refused (%#)', (rename) => {
    const { app, cluster } = streams({ clusterName: 'shop' });
    rename(cluster, 'acme-shop');
    expect(() => app.synth()).toThrow(/Streams\/Kafka: .*ClusterName from 'shop' to 'acme-shop'.*as clusterName/);
  });

  test.each([byAspect, byOverride])('the name that it has already is no change (%#)', (rename) => {
    const { app, stack, cluster } = streams({ clusterName: 'shop' });
    rename(cluster, 'shop');
    app.synth();
    expect(messagesOf(stack)).toEqual([]);
  });

  test('one with no topics could deploy, and gets a warning, as a Serverless one does', () => {
    const { app, stack, vpc } = network();
    byOverride(newCluster(stack, vpc), 'a');
    byOverride(new cdk.MskServerlessCluster(stack, 'Serverless', { vpc }), 'b');
    app.synth();
    expect(messagesOf(stack)).toEqual(['a', 'b'].map((to) => expect.stringMatching(`to '${to}'.*renamedResource`)));
  });

  test("a user's secret gets the warning", () => {
    const { app, stack, cluster } = streams();
    resourceOf(cluster.addUser('audit').secret).addPropertyOverride('Name', 'AmazonMSK_audit');
    app.synth();
    expect(messagesOf(stack)).toEqual([expect.stringMatching(/to 'AmazonMSK_audit'.*renamedResource/)]);
  });

  test('a topic gets the warning', () => {
    const { app, stack, orders } = streams();
    resourceOf(orders).addPropertyOverride('TopicName', 'acme.orders');
    app.synth();
    expect(messagesOf(stack)).toEqual([expect.stringMatching(/from 'orders' to 'acme.orders'.*renamedResource/)]);
  });

  test.each([
    (job: Construct) => Object.assign(resourceOf(job), { applicationName: 'acme-totals' }),
    (job: Construct) => resourceOf(job).addPropertyOverride('ApplicationName', 'acme-totals'),
  ])("the policies of an application's role and key follow its name (%#)", (rename) => {
    const { stack, job } = streams();
    const totals = job({ applicationName: 'sums', encryptionKey: new kms.Key(stack, 'State') });
    totals.addToRolePolicy(new iam.PolicyStatement({ actions: ['a:B'], resources: [totals.applicationArn] }));
    rename(totals);
    const template = new Readable(stack);

    expect(template.statementsFor('TotalsRole', 'a:B')[0].Resource).toMatch(/application\/acme-totals$/);
    expect(JSON.stringify(template.resources.State)).toContain('application/acme-totals');
    expect(JSON.stringify(template.resources)).not.toContain('application/sums');
  });
});

describe('in Terraform', () => {
  test('a cluster that an aspect renames is refused', () => {
    const { app, stack, cluster } = msk({ clusterName: 'shop' });
    const visit = (node: unknown) => void (node === resourceOf(cluster) && Object.assign(node!, { clusterName: 'b' }));
    TerraformAspects.of(stack).add({ visit });
    expect(() => app.synth()).toThrow(/Streams\/Kafka: .*cluster_name from 'shop' to 'b'.*as clusterName/);
  });

  test('so is a Serverless cluster with an override', () => {
    const stack = awsStack();
    const cluster = new tf.MskServerlessCluster(stack, 'Kafka', { vpc });
    cluster.addTopic('orders');
    resourceOf(cluster).addOverride('cluster_name', 'b');
    expect(() => (stack.node.root as any).synth()).toThrow("to 'b'");
  });

  test('and an application, which would never be started', () => {
    const { app, stack } = msk();
    resourceOf(newApplication(stack)).addOverride('name', 'b');
    expect(() => app.synth()).toThrow(/Streams\/Totals: .*to 'b'.*as applicationName/);
  });
});
