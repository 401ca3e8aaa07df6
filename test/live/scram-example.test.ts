/** @needs kafka aws flink-1.20 flink-2.2 providers */
import { FlinkRuntime } from 'secure-kafka-constructs/aws-cdk';
import { ScramStack } from '../../examples/scram-stack';
import { checkScramExample } from './scram-checks';
import { synthesise, useCloud } from './support';
import { someOf } from './variants';

const RUNTIMES = [FlinkRuntime.FLINK_1_20, FlinkRuntime.FLINK_2_2];

// The example for Terraform makes the same checks on Flink 1.20.
someOf(
  RUNTIMES,
  (_, index) => index === 1,
  describe,
)('the SCRAM example on $name', (runtime) => {
  const cloud = useCloud({ withAllBrokers: true });
  checkScramExample(cloud, async () => {
    const assembly = synthesise((app) => new ScramStack(app, 'Scram', { runtime }));
    return (await cloud.cloudFormation.deploy(assembly, 'Scram')).outputs;
  });

  test('is destroyed with nothing left', async () => {
    await cloud.cloudFormation.stack('Scram').destroy();
    // That one is retained, and stands for nothing in the account.
    expect([...cloud.platform.inventory].map(({ type }) => type)).toEqual(['Custom::FlinkRepair']);
  });
});
