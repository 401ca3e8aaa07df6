import * as kms from 'aws-cdk-lib/aws-kms';
import { FlinkApplicationProps, FlinkRestore, FlinkRuntime } from 'secure-kafka-constructs/aws-cdk';
import { streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

function built(props: (shared: ReturnType<typeof streams>) => Partial<FlinkApplicationProps>) {
  const shared = streams();
  shared.job(props(shared));
  return { template: new Readable(shared.stack), messages: messagesOf(shared.stack).join() };
}

test.each([
  [FlinkRestore.fromSnapshot('before-fix'), 'RESTORE_FROM_CUSTOM_SNAPSHOT', 'before-fix'],
  [FlinkRestore.NONE, 'SKIP_RESTORE_FROM_SNAPSHOT', undefined],
])('a restore holds for starts and for updates, with a warning (%#)', (restore, type, name) => {
  const { template, messages } = built(() => ({ restore }));
  const { RestoreType, SnapshotName } = template.one('Custom::FlinkRun');

  expect([RestoreType, SnapshotName]).toEqual([type, name]);
  expect(template.resources.Totals.Properties.RunConfiguration.ApplicationRestoreConfiguration).toEqual({
    ApplicationRestoreType: type,
    SnapshotName: name,
  });
  expect(messages).toContain('Take it out once it has been deployed.');
});

test('a job can be left stopped', () => {
  expect(built(() => ({ running: false })).template.one('Custom::FlinkRun').Running).toBe(false);
});

test('a job can run outside a VPC, and is then refused MSK', () => {
  const { template } = built(() => ({ vpc: undefined }));
  expect(template.configuration().VpcConfigurations).toBeUndefined();
  expect(template.statementsFor('TotalsRole', 'ec2:CreateNetworkInterface')).toEqual([]);

  const { orders, job } = streams();
  expect(() => job({ vpc: undefined }).addSource('In', orders)).toThrow('is reached only from a VPC');
});

describe('a key for the state', () => {
  test.each([
    ['totals', 'application/totals'],
    [undefined, 'application/*'],
  ])('of an application named %s serves %s, and whoever starts it', (applicationName, resource) => {
    const { template } = built(({ stack }) => ({ applicationName, encryptionKey: new kms.Key(stack, 'State') }));
    const [, ...added] = template.resources.State.Properties.KeyPolicy.Statement;
    const operator = template.ids('AWS::IAM::Role').find((id) => id.endsWith('Operator'))!;

    expect(template.configuration().ApplicationEncryptionConfiguration).toEqual({
      KeyType: 'CUSTOMER_MANAGED_KEY',
      KeyId: '<State.Arn>',
    });
    expect(added.map((statement: any) => JSON.stringify(statement.Condition))).toEqual(
      Array(3).fill(expect.stringContaining(`:${resource}"`)),
    );
    expect(template.statementsFor(operator, 'kms:CreateGrant')).toMatchObject([{ Resource: '<State.Arn>' }]);
  });

  test("that is imported is left to its owner's policy, with a warning", () => {
    const arn = 'arn:aws:kms:eu-west-1:111111111111:key/1';
    const { messages } = built(({ stack }) => ({ encryptionKey: kms.Key.fromKeyArn(stack, 'State', arn) }));
    expect(messages).toContain('Its owner has to let Managed Flink use it.');
  });
});

test.each<[string, Parameters<typeof built>[0]]>([
  ["snapshot name 'a b'", () => ({ restore: FlinkRestore.fromSnapshot('a b') })],
  ['snapshotsEnabled is false', () => ({ restore: FlinkRestore.LATEST_SNAPSHOT, snapshotsEnabled: false })],
  ['need a vpc', () => ({ vpc: undefined, vpcSubnets: {} })],
  ['Use Flink 1.20', ({ stack }) => ({ runtime: FlinkRuntime.FLINK_1_19, encryptionKey: new kms.Key(stack, 'K') })],
])('refuses: %s', (message, props) => {
  expect(() => built(props)).toThrow(message);
});
