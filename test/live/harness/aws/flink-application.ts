import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FlinkJob } from '../flink/flink-job';
import { KafkaClient } from '../kafka/client';
import { trustBrokers } from '../tools/certificates';
import { flinkClasspath } from '../tools/software';
import { sleep } from '../tools/wait';
import { AwsError } from './account';
import { Session } from './iam';
import { Msk } from './msk';
import { Placement } from './network';
import { Platform } from './platform';

export interface ApplicationOperation {
  readonly name: string;
  readonly startedAt: number;
  status: 'IN_PROGRESS' | 'SUCCESSFUL' | 'FAILED';
  error?: string;
}

interface Restore {
  readonly path?: string;
  readonly allowNonRestoredState?: boolean;
}

/**
 * One application of Managed Flink, run on real Flink. It counts as RUNNING from its first checkpoint, which is
 * stricter than the service: that can report RUNNING for a job that keeps restarting.
 */
export class FlinkApplication {
  public status = 'READY';
  public readonly operations: ApplicationOperation[] = [];
  /** The stack trace of each failure of the job. */
  public readonly failures: string[] = [];
  /** What each run of the job was restored from. */
  public readonly restoredFrom: (string | undefined)[] = [];
  /** Paths, oldest first. Their names are `snapshot-0`, `snapshot-1` and so on. */
  public readonly snapshots: string[] = [];
  /** A test unsets this to play brokers whose CA is not a public one. */
  public static trustsBrokers = true;
  private job?: FlinkJob;

  constructor(
    private readonly platform: Platform,
    private readonly msk: Msk,
    public readonly name: string,
    private properties: any,
  ) {
    this.signIn();
  }

  public group(id: string): Record<string, string> {
    return this.propertyGroups().find((group) => group.PropertyGroupId === id).PropertyMap;
  }

  /** A Kafka client with one of the job's property groups and its jar, by default as its role. */
  public async client(groupId: string, session = this.signIn()): Promise<KafkaClient> {
    const env = this.platform.gateway.environment(session);
    return KafkaClient.start(this.platform.workspace, this.group(groupId), { env, jar: await this.fetchCode() });
  }

  public start(runConfiguration: any): Promise<void> {
    this.expect('READY');
    return this.operate('StartApplication', 'STARTING', () => this.launch(this.restorePoint(runConfiguration)));
  }

  public stop(force: boolean): Promise<void> {
    if (!force) this.expect('RUNNING');
    return this.operate('StopApplication', force ? 'FORCE_STOPPING' : 'STOPPING', () => this.halt(!force));
  }

  /** A failed update shows only in the operations, as it may on the service after a system rollback. */
  public async update(properties: any): Promise<void> {
    const old = this.properties;
    if (this.status !== 'RUNNING') return void (this.properties = properties);
    await this.operate('UpdateApplication', 'UPDATING', async () => {
      await this.halt(true);
      const fallback = { path: this.snapshots.at(-1) };
      this.properties = properties;
      await this.launch(this.restorePoint(properties.RunConfiguration)).catch(async (error) => {
        if (old.ApplicationConfiguration.ApplicationSystemRollbackConfiguration?.RollbackEnabled) {
          this.properties = old;
          await this.launch(fallback);
        }
        throw error;
      });
    });
  }

  /** Kills the job's JVM. It is restarted from its latest checkpoint. */
  public async crash(): Promise<void> {
    await this.job!.kill();
  }

  public async halt(withSnapshot: boolean): Promise<void> {
    const { job } = this;
    this.job = undefined;
    if (withSnapshot && this.properties.ApplicationConfiguration.ApplicationSnapshotConfiguration.SnapshotsEnabled) {
      const { snapshot, failure } = await job!.stopWithSnapshot();
      if (!snapshot) throw new Error(`The job could not take a snapshot: ${failure}`);
      this.snapshots.push(snapshot);
    }
    await job?.kill();
  }

  private async operate(name: string, status: string, work: () => Promise<void>): Promise<void> {
    const operation: ApplicationOperation = { name, startedAt: Date.now(), status: 'IN_PROGRESS' };
    this.operations.push(operation);
    this.status = status;
    await work().then(
      () => Object.assign(operation, { status: 'SUCCESSFUL' }),
      (error) => Object.assign(operation, { status: 'FAILED', error: error.message }),
    );
    this.status = this.job ? 'RUNNING' : 'READY';
  }

  private restorePoint({ ApplicationRestoreConfiguration, FlinkRunConfiguration }: any): Restore {
    const { ApplicationRestoreType: type, SnapshotName: name } = ApplicationRestoreConfiguration;
    const snapshot = name ? this.snapshots[Number(name.replace('snapshot-', ''))] : this.snapshots.at(-1);
    if (name && !snapshot) throw new Error(`There is no snapshot ${name}.`);
    const path = type === 'SKIP_RESTORE_FROM_SNAPSHOT' ? undefined : snapshot;
    return { path, allowNonRestoredState: FlinkRunConfiguration?.AllowNonRestoredState };
  }

  private async launch(restore: Restore): Promise<void> {
    const job = await this.run(restore);
    const ending = await job.settled;
    if (ending) {
      this.job = undefined;
      throw new Error(ending.failure ?? 'The job was killed.');
    }
    void this.keepRunning(job, restore).catch((error) => this.failures.push(error.message));
  }

  private async keepRunning(job: FlinkJob, restore: Restore): Promise<void> {
    await job.ended;
    await sleep(500);
    if (this.job !== job) return;
    const next = { ...restore, path: latestCheckpoint(job.checkpoints) ?? restore.path };
    await this.keepRunning(await this.run(next), next);
  }

  private async run({ path, allowNonRestoredState = false }: Restore): Promise<FlinkJob> {
    const session = this.signIn();
    if (session.placement) this.msk.checkReach(session.placement, JSON.stringify(this.propertyGroups()));
    const { CheckpointConfiguration: checkpoints, ParallelismConfiguration: parallelism } =
      this.properties.ApplicationConfiguration.FlinkApplicationConfiguration;
    this.restoredFrom.push(path);
    this.job = new FlinkJob(this.platform.workspace, {
      name: this.name,
      classpath: flinkClasspath(this.properties.RuntimeEnvironment),
      jar: await this.fetchCode(),
      propertyGroups: this.propertyGroups(),
      env: this.platform.gateway.environment(session),
      jvmOptions: FlinkApplication.trustsBrokers ? trustBrokers() : [],
      settings: {
        'parallelism.default': parallelism.Parallelism,
        'execution.checkpointing.interval': `${checkpoints.CheckpointInterval} ms`,
        'execution.checkpointing.min-pause': `${checkpoints.MinPauseBetweenCheckpoints} ms`,
        ...(path && { 'execution.savepoint.path': path }),
        'execution.savepoint.ignore-unclaimed-state': allowNonRestoredState,
      },
    });
    void this.job.ended.then(({ failure }) => failure && this.failures.push(failure));
    return this.job;
  }

  /** The service makes the same checks of the role when it creates an application. */
  private signIn(): Session {
    const { iam } = this.platform;
    const [vpc] = this.properties.ApplicationConfiguration.VpcConfigurations ?? [];
    const placement: Placement | undefined = vpc && {
      subnetIds: vpc.SubnetIds,
      securityGroupIds: vpc.SecurityGroupIds,
    };
    const session = iam.assume(this.properties.ServiceExecutionRole, 'kinesisanalytics.amazonaws.com', placement);
    iam.check(session, 's3:GetObject', `${this.code().BucketARN}/${this.code().FileKey}`);
    if (vpc) iam.check(session, 'ec2:CreateNetworkInterface', '*');
    return session;
  }

  private async fetchCode(): Promise<string> {
    const { BucketARN, FileKey } = this.code();
    const jar = join(this.platform.workspace.folder('code'), 'job.jar');
    writeFileSync(jar, await this.platform.moto.getObject(BucketARN.split(':').pop(), FileKey));
    return jar;
  }

  private code(): { BucketARN: any; FileKey: string } {
    return this.properties.ApplicationConfiguration.ApplicationCodeConfiguration.CodeContent.S3ContentLocation;
  }

  private propertyGroups(): any[] {
    return this.properties.ApplicationConfiguration.EnvironmentProperties?.PropertyGroups ?? [];
  }

  private expect(status: string): void {
    if (this.status !== status) throw new AwsError('ResourceInUseException', `The application is ${this.status}.`);
  }
}

function latestCheckpoint(folder: string): string | undefined {
  const number = (path: string): number => Number(/chk-(\d+)/.exec(path)![1]);
  const files = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const [latest] = files.filter((file) => /chk-\d+\/_metadata$/.test(file)).sort((a, b) => number(b) - number(a));
  return latest && `file://${join(folder, dirname(latest))}`;
}
