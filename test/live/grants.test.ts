/** @needs kafka aws flink-1.20 flink-2.2 providers */
import { Stack } from 'aws-cdk-lib';
import { Delivery } from 'secure-kafka-constructs';
import { FlinkRuntime } from 'secure-kafka-constructs/aws-cdk';
import { platform, propertiesOf } from './stacks';
import { records, synthesise, useCloud } from './support';
import { someOf } from './variants';

const RUNTIMES = [FlinkRuntime.FLINK_1_20, FlinkRuntime.FLINK_2_2];
const stackName = (runtime: FlinkRuntime) => runtime.name.replace(/[-_]/g, '');

const cloud = useCloud();
let assembly: string;

beforeAll(async () => {
  assembly = synthesise((app) => {
    const { orders, totals, job } = platform(app);
    for (const runtime of RUNTIMES) {
      const relay = job(new Stack(app, stackName(runtime)), { runtime });
      relay.addSource('Input0', orders);
      relay.addSink('Output0', totals, { delivery: Delivery.EXACTLY_ONCE });
    }
  });
  await cloud.cloudFormation.deploy(assembly, 'Platform');
  await cloud.cluster('Platform').brokers.admin.write('orders', records(0, 10));
});

describe.each(RUNTIMES)('on $name', (runtime) => {
  const GRANTS = [
    ['Read Topic', /Not authorized to access topics: \[orders\]|TopicAuthorizationException/],
    ['Read Group', /GroupAuthorizationException/],
    ['Write Topic', /Not authorized to access topics: \[totals\]/],
    ['Write TransactionalId', /TransactionalIdAuthorizationException/],
  ];
  const isFirst = runtime === RUNTIMES[0];
  someOf(GRANTS, (_, index) => index === (isFirst ? 1 : 3))(
    'without its %s grant, the broker refuses the job, and the deployment fails',
    async (kind, refusal) => {
      const edit = (template: any) => {
        const acls = propertiesOf(template, 'Custom::MskAcls');
        expect(acls.Rules).toHaveLength(4);
        acls.Rules = acls.Rules.filter((rule: string) => !rule.startsWith(kind));
        const record = propertiesOf(template, 'AWS::SSM::Parameter');
        record.Value = [acls.Principal, ...acls.Rules].join('\n');
      };
      const deployment = cloud.cloudFormation.deploy(assembly, stackName(runtime), { edit });
      await expect(cloud.whileJobFails(deployment)).rejects.toThrow(refusal);
    },
  );

  someOf([runtime], () => isFirst)(
    'a missing secret fails the deployment with its name, and the rollback leaves no user and no ACL',
    async () => {
      const { gateway, moto } = cloud.platform;
      let name = '';
      gateway.beforeCall = async (action) => {
        if (action !== 'kinesisanalytics:StartApplication') return;
        name = cloud.application(stackName(runtime)).group('Input0')['credentials.secret'];
        await moto.call('secretsmanager', 'DeleteSecret', { SecretId: name, ForceDeleteWithoutRecovery: true });
      };
      const deployment = cloud.whileJobFails(cloud.cloudFormation.deploy(assembly, stackName(runtime)));
      const error = await deployment.catch((thrown) => thrown).finally(() => (gateway.beforeCall = undefined));

      expect(error.message).toContain('Its first exception');
      expect(error.message).toContain(`Secret ${name} does not exist`);
      expect(cloud.cloudFormation.stack(stackName(runtime)).status).toBe('ROLLBACK_COMPLETE');
      expect(cloud.cluster('Platform').users.size).toBe(0);
      expect(await cloud.cluster('Platform').brokers.admin.acls()).toEqual([]);
    },
  );
});
