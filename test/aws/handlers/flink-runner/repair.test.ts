import { awsError } from '../../../support/fake-aws';
import { FakeFlink } from '../../../support/fake-flink';

const LATEST = { RestoreType: 'RESTORE_FROM_LATEST_SNAPSHOT' };
const NO_STATE = { RestoreType: 'SKIP_RESTORE_FROM_SNAPSHOT' };
const ENTRY = { Application: 'Totals', Operator: 'Operator', OperatorArn: 'arn:role/', Revision: '1', ...LATEST };
const RUN = { ApplicationName: 'totals', OperatorRoleArn: 'arn:operator', Running: 'true', Revision: '1', ...LATEST };
const EXISTING = { PhysicalResourceId: 'totals/run', OldResourceProperties: RUN };

let flink: FakeFlink;
beforeEach(() => {
  flink = new FakeFlink();
  flink.snapshots = ['good'];
});

const beforeUpdate = (more: object = {}) =>
  flink.aws.send(
    'Update',
    'Custom::FlinkRepair',
    { Applications: [{ ...ENTRY, Revision: '2', ...more }] },
    { PhysicalResourceId: 'flink-repair', OldResourceProperties: { Applications: [ENTRY] } },
  );
const updateRun = (more: object) => flink.aws.send('Update', 'Custom::FlinkRun', { ...RUN, ...more }, EXISTING);
const rollingBack = () => (flink.aws.stackStatus = 'UPDATE_ROLLBACK_IN_PROGRESS');
const deny = (call: string) => (flink.aws.replies[call] = () => Promise.reject(awsError('AccessDeniedException', 403)));

describe('before an update', () => {
  test('a healthy job is looked at through its own role, and left alone', async () => {
    expect(await beforeUpdate()).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.aws.inputsOf('AssumeRole')).toMatchObject([{ RoleArn: 'arn:role/operator' }]);
    expect([flink.stops, flink.snapshots]).toEqual([[], ['good']]);
  });

  test('so is a job that recovers from a failure', async () => {
    flink.failsAt = [0];
    expect(await beforeUpdate()).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.stops).toEqual([]);
  });

  test.each<[string, () => unknown, object?]>([
    ['that has a snapshot', () => undefined],
    ['whose dashboard cannot be had', () => deny('CreateApplicationPresignedUrl')],
    ['whose state the template gives up', () => (flink.snapshots = []), NO_STATE],
  ])('a failing job %s is stopped by force, which is said', async (...[, arrange, more]) => {
    flink.restartsForEver();
    arrange();
    expect(await beforeUpdate(more)).toMatchObject({ Status: 'SUCCESS', Reason: expect.stringContaining('by force') });
    expect(flink.stops).toEqual([true]);
  });

  test.each<[string, () => unknown, object?]>([
    ['it has no snapshot', () => (flink.snapshots = [])],
    ['its snapshots cannot be listed', () => deny('ListApplicationSnapshots')],
    ['its snapshots are enhanced ones', () => undefined, { SnapshotMode: 'ENHANCED_SNAPSHOTS' }],
  ])('a failing job is not stopped if %s, and the rollback gets through', async (...[, arrange, more]) => {
    flink.restartsForEver();
    arrange();
    const { Status, Reason } = await beforeUpdate(more);
    expect(Status).toBe('FAILED');
    expect(Reason).toMatch(/FlinkRestore\.NONE.*experiencing downtime.*java\.lang\.Error/s);
    rollingBack();
    expect(await beforeUpdate(more)).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.stops).toEqual([]);
  });

  test.each<[string, object, (() => unknown)?]>([
    ['is not updated', { Revision: '1' }],
    ['is replaced', { Operator: 'Another' }],
    ['takes no snapshots', NO_STATE, () => (flink.takesSnapshots = false)],
  ])('a failing job that %s is left alone', async (...[, more, arrange]) => {
    flink.restartsForEver();
    arrange?.();
    expect(await beforeUpdate(more)).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.stops).toEqual([]);
  });

  test('a job that cannot be looked at does not fail the deployment', async () => {
    deny('DescribeStackResource');
    expect(await beforeUpdate()).toMatchObject({
      Status: 'SUCCESS',
      Reason: expect.stringContaining('was not checked'),
    });
  });
});

describe('running: false on a failing job', () => {
  beforeEach(() => flink.restartsForEver());

  test('forces it, after some tries with a snapshot', async () => {
    expect(await updateRun({ Running: 'false' })).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.stops.join()).toMatch(/^(false,){3,}true$/);
  });

  test("with no snapshot fails with the service's reason, unless the template gives up the state", async () => {
    flink.snapshots = [];
    expect((await updateRun({ Running: 'false' })).Reason).toMatch(/FlinkRestore\.NONE.*experiencing downtime/s);
    expect(flink.stops).not.toContain(true);
    expect(await updateRun({ Running: 'false', ...NO_STATE })).toMatchObject({ Status: 'SUCCESS' });
  });
});

describe.each(['UPDATING', 'STOPPING', 'AUTOSCALING'])('an application that is stuck in %s', (status) => {
  beforeEach(() => void (flink.status = status));
  const rollbacks = () => flink.aws.inputsOf('RollbackApplication');

  test('is deleted, after half an hour', async () => {
    flink.snapshots = [];
    expect(await flink.aws.send('Delete', 'Custom::FlinkRun', RUN, EXISTING)).toMatchObject({ Status: 'SUCCESS' });
    expect(flink.stops).toEqual([true]);
    expect(flink.aws.minutes).toBeGreaterThan(30);
  });

  test('is freed for the rollback of its update', async () => {
    rollingBack();
    expect(await beforeUpdate()).toMatchObject({ Status: 'SUCCESS' });
    expect([flink.status, rollbacks()]).toEqual(
      status === 'STOPPING'
        ? ['READY', []]
        : ['RUNNING', [{ ApplicationName: 'totals', CurrentApplicationVersionId: 7 }]],
    );
  });

  test('runs again after a rollback, also if the service will not roll it back', async () => {
    rollingBack();
    flink.aws.replies.RollbackApplication = () => ({});
    expect(await updateRun({})).toMatchObject({ Status: 'SUCCESS' });
    expect([flink.stops, flink.status]).toEqual([[true], 'RUNNING']);
  });

  test('keeps its state through a rollback if it has no snapshot', async () => {
    rollingBack();
    flink.snapshots = [];
    expect(await updateRun({})).toMatchObject({ Status: 'SUCCESS', Reason: `Application totals is still ${status}.` });
    expect(flink.stops).toEqual([]);
  });
});
