import { ApplicationRestoreType } from '@aws-sdk/client-kinesis-analytics-v2';
import { NotYet, PATIENCE } from '../shared/not-yet';
import { Change, Memo, Resource } from '../shared/resource';
import { Application } from './application';

interface Properties {
  readonly ApplicationName: string;
  readonly OperatorRoleArn: string;
  readonly Running: string;
  readonly RestoreType: ApplicationRestoreType;
  readonly SnapshotName?: string;
  readonly AllowNonRestoredState: string;
  /** Changes with the application, so that CloudFormation calls after each of its updates. */
  readonly Revision: string;
}

/** Keeps an application running, or stopped, while this resource exists. CloudFormation itself never starts one. */
export const run: Resource<Properties> = {
  physicalId: ({ ApplicationName }) => `${ApplicationName}/run`,

  async apply(change) {
    const application = await open(change.properties);
    if (change.properties.Running === 'true') await start(application, change);
    else await stop(application, change.memo, () => change.isRollingBack());
  },

  async remove({ properties, memo }) {
    // An unhealthy job cannot take a snapshot, and must not block the deletion of its stack.
    await stop(await open(properties), memo, async () => true);
  },
};

function open({ ApplicationName, OperatorRoleArn }: Properties): Promise<Application> {
  return Application.open(ApplicationName, OperatorRoleArn);
}

async function start(application: Application, change: Change<Properties>): Promise<void> {
  const { properties, memo } = change;
  const status = await application.status();
  if (status === undefined || status === 'DELETING') throw new Error(`Application ${application.name} does not exist.`);
  if (status !== 'RUNNING' && status !== 'READY') throw stillIn(application, status);
  if (!memo.started) await checkUpdateHeld(application, change);
  if (status === 'RUNNING') return;

  if (memo.started) {
    const operation = await application.latest('StartApplication');
    if (operation?.inProgress) throw stillIn(application, 'STARTING');
    const problem = `Application ${application.name} did not reach RUNNING`;
    if (operation?.failure) throw new Error(`${problem}: ${operation.failure}`);
    throw new NotYet(`${problem}, and the service gave no reason. See its log group.`, PATIENCE.propagation);
  }

  memo.needsCleanUp = true;
  await application.start({
    ApplicationRestoreConfiguration: {
      ApplicationRestoreType: properties.RestoreType,
      SnapshotName: properties.SnapshotName,
    },
    FlinkRunConfiguration: { AllowNonRestoredState: properties.AllowNonRestoredState === 'true' },
  });
  memo.started = true;
  throw stillIn(application, 'STARTING');
}

// After a system rollback the application is RUNNING, but on its old version.
async function checkUpdateHeld(application: Application, change: Change<Properties>): Promise<void> {
  if (change.type !== 'Update' || change.oldProperties?.Revision === change.properties.Revision) return;
  const update = await application.latest('UpdateApplication');
  if (update?.inProgress) throw stillIn(application, 'UPDATING');
  if (update?.failure && !(await change.isRollingBack())) {
    throw new Error(`The update of application ${application.name} failed: ${update.failure}`);
  }
}

async function stop(application: Application, memo: Memo, mayForce: () => Promise<boolean>): Promise<void> {
  const status = await application.status();
  if (status === undefined || status === 'READY' || status === 'DELETING') return;
  if (status === 'RUNNING' && !memo.triedSnapshot) {
    await application.stop(false).catch((error: Error) => {
      if (!/^Invalid/.test(error.name)) throw error;
    });
    memo.triedSnapshot = true;
  } else if (status === 'RUNNING' || status === 'STARTING') {
    const snapshot = memo.triedSnapshot ? await application.latest('StopApplication') : undefined;
    if (snapshot?.inProgress) throw stillIn(application, status);
    if (await mayForce()) await application.stop(true);
    else if (status === 'RUNNING') {
      const reason = snapshot?.failure ?? 'The service gave no reason.';
      const problem = `Application ${application.name} could not stop with a snapshot, and is left running: ${reason}`;
      throw new NotYet(problem, PATIENCE.propagation);
    }
  }
  throw stillIn(application, status);
}

function stillIn(application: Application, status: string): NotYet {
  return new NotYet(`Application ${application.name} is ${status}.`, PATIENCE.full);
}
