/** @needs kafka aws */
import { CfnOutput, CfnResource, Stack } from 'aws-cdk-lib';
import { MskUser } from 'secure-kafka-constructs/aws-cdk';
import { messagesOf } from '../support/template';
import { KafkaClient } from './harness/kafka/client';
import { platform } from './stacks';
import { synthesise, useCloud } from './support';

const cloud = useCloud();
const cluster = () => cloud.cluster('Platform');
const team = () => cloud.cloudFormation.stack('Team');

/** The user `shop` has this construct id, and `audit` never moves. Returns what happened to the stack's resources. */
async function deploy(shopId: string, isFull: boolean): Promise<string[]> {
  let stack!: Stack;
  const assembly = synthesise((app) => {
    const { cluster, orders } = platform(app);
    stack = new Stack(app, 'Team');
    for (const [id, username] of Object.entries({ [shopId]: 'shop', Audit: 'audit' })) {
      const user = new MskUser(stack, id, { cluster, username });
      user.allowWrite(orders);
      new CfnOutput(stack, username, { value: user.secret.secretArn });
    }
    for (let index = 0; isFull && index < 484; index++) {
      new CfnResource(stack, `Filler${index}`, { type: 'AWS::CloudWatch::Dashboard' });
    }
  });
  expect(messagesOf(stack).filter((it) => it.includes('CloudFormation takes 500'))).toHaveLength(Number(isFull));
  await cloud.cloudFormation.deploy(assembly, 'Platform');
  await cloud.cloudFormation.deploy(assembly, 'Team');
  return team().events.splice(0);
}

async function state() {
  const { outputs } = team();
  const secrets = await Promise.all([outputs.shop, outputs.audit].map((arn) => cloud.secret(arn)));
  return { outputs: { ...outputs }, secrets, acls: await cluster().brokers.admin.acls() };
}

let shop: KafkaClient;
let moved: Awaited<ReturnType<typeof state>>;

test('a user that is moved gets a secret with another name', async () => {
  await deploy('Shop', false);
  await deploy('Store', false);
  moved = await state();
  expect(moved.outputs).toEqual({
    shop: expect.stringContaining('/moved'),
    audit: expect.not.stringMatching('/moved'),
  });
  expect(moved.acls).toHaveLength(2);
  shop = await cloud.scramClient(cluster().brokers.addresses('scram').join(), moved.outputs.shop);
});

test.each([
  ['grows past the limit', true],
  ['shrinks below it again', false],
])('when its stack %s, no name and no access changes', async (_, isFull) => {
  const events = await deploy('Store', isFull);
  expect(events.join()).toMatch(/KafkaClaims/);
  expect(events.filter((event) => !/Filler|Claim/.test(event))).toEqual([]);
  expect(await state()).toEqual(moved);
  expect(await shop.write('orders', ['still allowed'])).toBe(1);
});

test('the user can then be moved again, and keeps its password', async () => {
  await deploy('Shop', false);
  const { outputs, secrets, acls } = await state();
  expect(outputs.shop).not.toContain('/moved');
  expect({ secrets, acls }).toEqual({ secrets: moved.secrets, acls: moved.acls });
  expect(await shop.write('orders', ['still allowed'])).toBe(1);
});
