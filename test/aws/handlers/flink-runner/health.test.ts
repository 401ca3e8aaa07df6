import { explain } from '../../../../lib/aws/handlers/flink-runner/exception';
import { awsError } from '../../../support/fake-aws';
import { FakeFlink, RUN_PROPERTIES as RUN } from '../../../support/fake-flink';

const EXISTING = { PhysicalResourceId: 'totals/run', OldResourceProperties: RUN };

let flink: FakeFlink;
beforeEach(() => void (flink = new FakeFlink()));

function create(more = {}) {
  flink.status = 'READY';
  return flink.aws.send('Create', 'Custom::FlinkRun', { ...RUN, ...more });
}
const update = (more: object = { Revision: '2' }) =>
  flink.aws.send('Update', 'Custom::FlinkRun', { ...RUN, ...more }, EXISTING);
const denyDashboard = () =>
  (flink.aws.replies.CreateApplicationPresignedUrl = () => Promise.reject(awsError('AccessDeniedException', 403)));

describe('a deployment succeeds', () => {
  test('once the job has run for 90 seconds and checkpointed, and leaves it with a snapshot', async () => {
    expect(await create()).toEqual(expect.not.objectContaining({ Reason: expect.anything() }));
    expect(flink.aws.minutes).toBeGreaterThan(1.5);
    expect(flink.aws.minutes).toBeLessThan(3);
    expect(flink.snapshots).toHaveLength(1);
    expect(flink.aws.inputsOf('CreateApplicationPresignedUrl')).toHaveLength(1);
  });

  test('after the period that is given, or the next checkpoint if that is later', async () => {
    expect(await create({ HealthCheckSeconds: '900' })).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.aws.minutes).toBeGreaterThan(15);
    flink.checkpointIntervalMs = 300_000;
    expect(await create({ HealthCheckSeconds: '1' })).toMatchObject({ Status: 'SUCCESS' });
    expect(Math.floor(flink.aws.minutes)).toBe(5);
  });

  test('with no second snapshot after an update, unless that dropped the state', async () => {
    flink.snapshots = ['of the update'];
    await update();
    expect(flink.snapshots).toHaveLength(1);
    await update({ Revision: '2', RestoreType: 'SKIP_RESTORE_FROM_SNAPSHOT' });
    expect(flink.snapshots).toHaveLength(2);
  });

  test.each<[string, Partial<FakeFlink>, string?]>([
    ['that fails as it starts, and then recovers', { failsAt: [2, 5, 20] }],
    ['that takes no checkpoints', { checkpointIntervalMs: undefined }],
    ['that checkpoints once an hour', { checkpointIntervalMs: 3_600_000 }, 'no checkpoint was waited for'],
    ['whose checkpoint takes very long', { checkpoints: 'hang' }, 'no checkpoint was waited for'],
    ['that comes to the end of its input', { state: 'FINISHED' }, 'has finished'],
  ])('for a job %s', async (...[, job, note]) => {
    Object.assign(flink, job);
    const { Status, Reason } = await create();
    expect([Status, Reason]).toEqual(['SUCCESS', note && expect.stringContaining(note)]);
    expect(flink.stops).toEqual([]);
  });

  test('for a failing job if the check is off', async () => {
    flink.restartsForEver();
    expect(await create({ HealthCheckSeconds: '0' })).toMatchObject({ Status: 'SUCCESS' });
  });

  test.each<[string, () => unknown]>([
    ['AccessDeniedException from AWS', denyDashboard],
    ['answered HTTP 502', () => (flink.aws.web = () => new Response(null, { status: 502 }))],
    ['did not answer in JSON', () => (flink.aws.web = () => new Response('<html>'))],
    ['could not be read', () => (flink.aws.web = () => Response.json({ jobs: [{}] }))],
    [
      'did not answer (TypeError)',
      () =>
        (flink.aws.web = (url) => {
          throw new TypeError(`No route to ${url}`);
        }),
    ],
  ])('and says so, where the dashboard cannot be had: %s', async (cause, arrange) => {
    arrange();
    const { Status, Reason } = await create();
    expect(Status).toBe('SUCCESS');
    expect(Reason).toContain('was not confirmed to be healthy');
    expect(Reason).toContain(cause);
    expect(JSON.stringify([Reason, jest.mocked(console.log).mock.calls])).not.toMatch(/TOKEN|COOKIE/);
  });

  test('and says so, where no snapshot can be taken', async () => {
    flink.aws.replies.CreateApplicationSnapshot = () => Promise.reject(awsError('LimitExceededException'));
    expect(await create()).toMatchObject({ Status: 'SUCCESS', Reason: expect.stringContaining('took no snapshot') });
  });
});

describe('a deployment fails', () => {
  test("with a restarting job's first exception, and leaves it stopped so that the stack can roll back", async () => {
    flink.restartsForEver();
    expect(await create()).toMatchObject({
      Status: 'FAILED',
      PhysicalResourceId: 'totals/run',
      Reason:
        'The job of application totals keeps restarting. Its first exception: java.lang.Error: attempt 0 (at my.Job.map(Job.java:7))',
    });
    expect([flink.stops, flink.snapshots]).toEqual([[true], []]);
    expect(flink.aws.minutes).toBeLessThan(3);
  });

  test.each<[string, Partial<FakeFlink>]>([
    ['keeps restarting', { failsAt: [62, 124, 186] }],
    ['cannot complete a checkpoint: Checkpoint expired', { checkpoints: 'fail' }],
    ['has failed', { state: 'FAILED' }],
  ])('for a job that %s', async (reason, job) => {
    Object.assign(flink, job, { snapshots: ['of the update'] });
    expect(await update()).toMatchObject({ Status: 'FAILED', Reason: expect.stringContaining(reason) });
    expect(flink.stops).toEqual([true]);
  });

  test('where the dashboard cannot be had, but the service says that the job is down', async () => {
    denyDashboard();
    flink.restartsForEver();
    expect(await create()).toMatchObject({
      Status: 'FAILED',
      Reason: expect.stringContaining('experiencing downtime'),
    });
  });

  test('without stopping a failing job that it did not restart', async () => {
    flink.restartsForEver();
    flink.snapshots = ['old'];
    expect(await update({ HealthCheckSeconds: '60' })).toMatchObject({ Status: 'FAILED' });
    expect(flink.stops).toEqual([]);
  });
});

test.each([
  ['a failing version', () => flink.restartsForEver()],
  ['a version that does not start', () => (flink.aws.replies.StartApplication = () => ({}))],
])('a rollback to %s gets through', async (_, arrange) => {
  Object.assign(flink, { status: 'READY' });
  flink.aws.stackStatus = 'UPDATE_ROLLBACK_IN_PROGRESS';
  arrange();
  expect(await update()).toMatchObject({ Status: 'SUCCESS' });
  expect(flink.aws.inputsOf('StartApplication')).toHaveLength(1);
});

describe('an exception', () => {
  test.each([
    [
      'ConfigException: Invalid config:com.amazonaws.kafka.config.providers.SecretsManagerConfigProvider ClassNotFoundException exception occurred',
      'lacks the config providers',
    ],
    [
      'ConfigException: Invalid value software.amazon.msk.auth.iam.IAMClientCallbackHandler for configuration x: Class software.amazon.msk.auth.iam.IAMClientCallbackHandler could not be found.',
      'lacks aws-msk-iam-auth',
    ],
    [
      'LoginException: No LoginModule found for org.apache.kafka.common.security.scram.ScramLoginModule',
      'kafkaShading',
    ],
    ['NoClassDefFoundError: org/apache/flink/connector/kafka/source/KafkaSource', 'lacks the Kafka connector'],
    ['ConfigException: Could not read secret a: Unable to execute HTTP request: connect timed out', 'no VPC endpoint'],
    ['GroupAuthorizationException: Not authorized to access group: g', 'groupId'],
  ])('%s is given its cause', (trace, cause) => {
    expect(explain(`java.lang.RuntimeException\nCaused by: ${trace}`).split('\n').at(-1)).toContain(cause);
  });

  test('is shown without the passwords in it', () => {
    const trace =
      'Error: username="a" password="hunter2"; {db.password=hunter2, "secret": "hunter2"} jdbc://me:hunter2@db password="${ssm::p}"';
    expect(explain(trace)).toBe(trace.replace(/"?hunter2"?/g, '[hidden]'));
  });
});
