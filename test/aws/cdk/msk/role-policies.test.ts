import { CfnParameter, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import { TerraformVariable } from 'cdktf';
import { KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import { KafkaAuthentication } from 'secure-kafka-constructs/aws-cdk';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { all, blanked, msk, newApplication } from '../../../support/aws-terraform';
import { warningsIn } from '../../../support/platforms';
import { streams } from '../../../support/streams';
import { synthesisedConfiguration } from '../../../support/synthesis';
import { Readable } from '../../../support/template';

const topicName = (index: number) => `company.payments.settlement-events.v1.${index}`;

/** An application has at most 50 property groups, so the topics beyond that are allowed with no source. */
function addSources(job: any, cluster: any, count: number) {
  for (let index = 0; index < count; index++) {
    if (index < 50) job.addSource(`In${index}`, cluster.importTopic(topicName(index)));
    else job.allow(cluster, KafkaPermissions.onTopic(topicName(index), KafkaOperation.READ));
  }
}

function inCdk(count: number) {
  const { app, stack, cluster, job } = streams();
  addSources(job({ authentication: KafkaAuthentication.iam() }), cluster, count);
  const template = new Readable(stack);
  const ofJob = (type: string) => template.all(type).filter(({ Roles }) => Roles[0] === '<TotalsRole>');
  const documents = (policies: any[]) => policies.map(({ PolicyDocument }) => JSON.stringify(PolicyDocument));
  return {
    app,
    inline: documents([...ofJob('AWS::IAM::Policy'), ...(template.resources.TotalsRole.Properties.Policies ?? [])]),
    managed: documents(ofJob('AWS::IAM::ManagedPolicy')),
    waitsForManaged: template.typesBefore('Totals').includes('AWS::IAM::ManagedPolicy'),
  };
}

function inTerraform(count: number) {
  const { app, stack, cluster } = msk();
  addSources(newApplication(stack, { authentication: aws.KafkaAuthentication.iam() }), cluster, count);
  app.synth();
  const configuration = synthesisedConfiguration(stack);
  const documents = (type: string) =>
    all(configuration, type).flatMap(({ key, policy }) => (key.startsWith('Totals') ? [blanked(policy)] : []));
  const waitsFor = all(configuration, 'kinesisanalyticsv2_application')[0].depends_on.join();
  return {
    app,
    inline: documents('iam_role_policy'),
    managed: documents('iam_policy'),
    waitsForManaged: waitsFor.includes('aws_iam_role_policy_attachment'),
  };
}

/** As deployed in the region with the longest name, with a cluster's id for any other value that is not known yet. */
const sizeOf = (document: string) =>
  document
    .replace(/arn:<[^>]*>:(\w+):<[^>]*>:<[^>]*>:/g, 'arn:aws:$1:ap-southeast-2:111111111111:')
    .replace(/<[^>]*>/g, 'x'.repeat(39)).length;

describe.each([
  ['CDK', inCdk],
  ['Terraform', inTerraform],
])('an IAM job in %s', (_name, withSources) => {
  test('keeps its inline policies while they fit', () => {
    expect(withSources(5)).toMatchObject({ managed: [], waitsForManaged: false });
  });

  test.each([20, 50])("fits IAM's limits with %d sources, and waits for its policies", (count) => {
    const { app, inline, managed, waitsForManaged } = withSources(count);
    expect(sizeOf(inline.join(''))).toBeLessThan(10_240);
    expect(Math.max(...managed.map(sizeOf))).toBeLessThan(6144);
    expect(managed.join().match(/settlement-events/g)).toHaveLength(count);
    expect(waitsForManaged).toBe(true);
    expect(warningsIn(app)).toEqual([]);
  });

  test("is told as it nears IAM's quota, and refused past the limit, with what to do", () => {
    expect(warningsIn(withSources(200).app).join()).toMatch(/default quota is 10.*topicsWithPrefix\(\)/);
    expect(() => withSources(1000)).toThrow(/IAM allows a role at most 25\. Use cluster\.topicsWithPrefix\(\)/);
  });
});

test('a name that is a token is guarded in a policy, and a plain one is not', () => {
  const { app, cluster } = streams();
  const stack = new Stack(app, 'Team');
  const role = new iam.Role(stack, 'Role', { assumedBy: new iam.AccountRootPrincipal() });
  for (const name of ['plain', new CfnParameter(stack, 'Group').valueAsString]) {
    cluster.grant(role, KafkaPermissions.onGroup(name, KafkaOperation.READ));
  }
  const groups = new Readable(stack).statementsFor('Role', 'kafka-cluster:AlterGroup');
  expect(groups.map(({ Resource }) => Resource.split('/').pop()).sort()).toEqual(['<Group><select>', 'plain']);

  const terraform = msk();
  const variable = new TerraformVariable(terraform.stack, 'group', {}).stringValue;
  const job = newApplication(terraform.stack, { authentication: aws.KafkaAuthentication.iam() });
  job.addSource('In', terraform.orders, { groupId: variable });
  expect(
    all(terraform.stack, 'iam_role_policy')
      .map(({ policy }) => policy)
      .join(),
  ).toContain('regex("^[^*?]+$", var.group)');
});
