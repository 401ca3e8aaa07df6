import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Lazy, Stack } from 'aws-cdk-lib';
import * as emr from 'aws-cdk-lib/aws-emr';
import * as kms from 'aws-cdk-lib/aws-kms';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { BUNDLE_SETTINGS } from '../../../core/access/access-metadata';
import { refuse, shown } from '../../../core/validation/errors';
import { checkText, writeFolder } from '../../../yarn/bundle/folder';
import { Source } from '../../../yarn/bundle/sources';
import { IYarnJob, JobFacts } from '../../../yarn/job/job-base';
import { accountOf } from '../../../yarn/kerberos/identity';
import { stateStatements } from '../../rules/iam/emr-statements';
import { arnIn, readObject, readSecret, Statement } from '../../rules/iam/statements';
import { acknowledgeWildcards } from '../shared/cdk-nag';
import { placeOf } from '../shared/construct-ids';
import { during } from '../shared/phases';
import { attachPolicy } from '../shared/policy';
import { injected } from '../shared/property-injection';
import type { EmrCluster } from './cluster';
import { checkEngine } from './release';
import { settingsHash } from './settings-hash';
import { PlacedJob, STEP_COMMAND, STEP_FILE, stepScript } from './step-script';

/** How a job runs on EMR. */
export interface EmrJobOptions {
  /**
   * Whether the job runs. Removing a step does not stop its job, so deploy this as false first.
   *
   * @default true
   */
  readonly running?: boolean;

  /**
   * The customer key of the job's secrets.
   *
   * @default - they have AWS's own
   */
  readonly secretsKey?: kms.IKey;

  /**
   * Change it to submit the job again, as after a keytab has changed.
   *
   * @default - none
   */
  readonly restartNonce?: number;

  /**
   * Lets the job start although its step has refused to, because it might run twice or lose its state. Set it to the value
   * in that step's log: the id of the job's former cluster, its former state folder, or its former name. It excuses only
   * that one case, so later changes are still checked.
   *
   * @default - nothing: a step fails if the job would run twice, or start without the state that it had
   */
  readonly abandon?: string;
}

/** Properties of a step. */
export interface EmrJobStepProps extends EmrJobOptions {
  /** The cluster, which may be in another stack. */
  readonly cluster: EmrCluster;

  /** A job of `secure-kafka-constructs/yarn`. */
  readonly job: IYarnJob;
}

/** A step that submits a job's bundle. A changed bundle makes a new step, which stops the old job first. */
export class EmrJobStep extends Construct {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.EmrJobStep';

  private readonly props: EmrJobStepProps;
  private bundle?: Asset;

  constructor(scope: Construct, id: string, props: EmrJobStepProps) {
    super(scope, id);
    this.props = injected(EmrJobStep, scope, id, props);
    const { cluster, job, running = true, restartNonce, abandon } = this.props ?? {};
    if (!cluster?.clusterId) refuse(this, 'cluster is missing, or is not an EmrCluster', 'Pass one.');
    const { principal, engine } = this.facts();
    if (abandon !== undefined) checkText(this, 'abandon', abandon, /^\S+$/, 'j-2AXXXXXXGAPLF');
    if (running) checkEngine(job, engine, cluster._software);
    if (engine.neverReturns)
      refuse(this, `${job.node.path} runs for ever in client mode, and so would its step`, 'Use DeployMode.CLUSTER.');
    const user = accountOf(principal);
    if (user !== 'hadoop' && !cluster._users.includes(user)) {
      refuse(
        this,
        `${shown(user)} has no account on the nodes of ${cluster.node.path}`,
        "Add it to the cluster's users, which replaces a cluster that is deployed, and its HDFS. Or use cluster.hadoopIdentity, with a kafkaIdentity for Kafka.",
      );
    }

    const url = Lazy.string({ produce: () => this.bundle?.s3ObjectUrl });
    const where = [Stack.of(this).region, url, cluster._stepBucket.bucketName, cluster.clusterId];
    const args = [...where, running ? '--replace' : '--stop', ...(user === 'hadoop' ? [] : [user])];
    const step = new emr.CfnStep(this, 'Resource', {
      name: restartNonce === undefined ? job.jobName : `${job.jobName} ${restartNonce}`,
      jobFlowId: cluster.clusterId,
      actionOnFailure: 'CONTINUE',
      hadoopJarStep: { jar: 'command-runner.jar', args: ['bash', '-c', STEP_COMMAND, 'submit', ...args] },
    });
    // The job may yet get more sources and sinks.
    during('connect', this, () => void (this.bundle ?? this.upload(step)));
  }

  private facts(): JobFacts {
    const facts = (this.props.job as { _facts?: JobFacts } | undefined)?._facts;
    return (
      facts ?? refuse(this, 'job is missing, or is not a job on YARN', 'Pass a FlinkJob, SparkJob or EnvelopeJob.')
    );
  }

  /** @internal */
  public _placed(): PlacedJob {
    return { cluster: this.props.cluster, jobName: this.props.job.jobName, facts: this.facts() };
  }

  private upload(step: emr.CfnStep): void {
    const path = mkdtempSync(join(tmpdir(), 'secure-kafka-bundle-'));
    try {
      this.props.job.writeBundle(path);
      const all = this.node.root.node.findAll().flatMap((each) => (each as Partial<EmrJobStep>)._placed?.() ?? []);
      writeFolder(this, path, { [STEP_FILE]: stepScript(this._placed(), all, this.props.abandon) });
      this.bundle = new Asset(this, 'Bundle', { path });
      step.addMetadata(BUNDLE_SETTINGS, settingsHash(path));
    } finally {
      // With staging off, CDK reads the folder where it is.
      if (!this.node.tryGetContext('aws:cdk:disable-asset-staging')) rmSync(path, { recursive: true, force: true });
    }
    const { bucket, s3ObjectKey } = this.bundle;
    const onState = stateStatements(placeOf(this), this.facts().state);
    const statements = [
      ...readObject(Stack.of(this).region, bucket.arnForObjects(s3ObjectKey)),
      ...this.facts().sources.flatMap((source) => this.permissionsTo(source)),
      ...onState,
    ];
    const distinct = [...new Map(statements.map((statement) => [JSON.stringify(statement), statement])).values()];
    const policy = attachPolicy(this, 'Policy', this.props.cluster.role, distinct);
    acknowledgeWildcards(policy, onState, { s3: 'The job writes any number of files in its own state folder.' });
    step.node.addDependency(policy);
  }

  private permissionsTo({ kind, reference }: Source): Statement[] {
    const place = placeOf(this);
    if (kind === 'environment') {
      refuse(
        this,
        `the job reads the variable ${shown(reference)}, and a step has none`,
        'Use SecretSource.fromSecretsManager().',
      );
    }
    if (kind === 's3') return readObject(place.region, reference.replace('s3://', `arn:${place.partition}:s3:::`));
    if (kind !== 'secret') return [];
    const arn = reference.startsWith('arn:') ? reference : arnIn(place, 'secretsmanager', `secret:${reference}-??????`);
    return readSecret(place.region, arn, this.props.secretsKey?.keyArn);
  }
}
