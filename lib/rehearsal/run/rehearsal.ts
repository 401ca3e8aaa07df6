import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sweepCache } from '../../core/jar/cache-scratch';
import { shown } from '../../core/validation/errors';
import { propertiesFile } from '../../core/writers/properties-writer';
import { launchOf, RUN_OPTIONS_GROUP, softwareFor } from '../flink/launch';
import { kafka } from '../kafka/software';
import { Progress } from '../machine/cache';
import { brokerCertificates } from '../machine/certificates';
import { CannotRehearse } from '../machine/errors';
import { findJdk, findPython } from '../machine/tools';
import { Workspace } from '../machine/workspace';
import { Feeding } from './feeding';
import { LocalAws } from './local-aws';
import { LocalCluster, Surroundings, topicsOf } from './local-cluster';
import { LocalJob } from './local-job';
import { Observation } from './observation';
import { JobPlan } from './plan';
import { Judging, RehearsalReport, reportOf } from './report';
import { Stores } from './stores';

/** One job with its brokers, on this machine. */
export class Rehearsal {
  private readonly clusters: LocalCluster[] = [];
  private aws?: LocalAws;
  private job?: LocalJob;

  constructor(
    private readonly workspace: Workspace,
    private readonly plan: JobPlan,
    private readonly judging: Judging,
  ) {}

  /** With `lingers`, the servers stay up whatever becomes of the job. */
  public async run(progress: Progress, lingers = false): Promise<RehearsalReport> {
    const { workspace, plan, judging, clusters } = this;
    const { script } = judging;
    const named = this.checkTopics();
    await this.fetch(progress);
    const stores = new Stores(plan);
    const aws = (this.aws = new LocalAws(plan, stores));
    const around: Surroundings = { workspace, job: plan, aws, stores };
    await aws.gateway.start();
    for (const cluster of plan.clusters) clusters.push(await LocalCluster.plan(around, cluster));
    const launch = await launchOf(workspace, plan.runtime, plan.code, plan.groups[RUN_OPTIONS_GROUP]);

    progress.say('Starting Kafka and Flink.');
    const after = Promise.all(clusters.map((cluster) => cluster.start(named, script.timeoutSeconds)));
    const feeding = new Feeding(clusters, script.inputs);
    for (;;) {
      this.job = new LocalJob(around, { launch, clusters, after, lingers });
      await after;
      const observed = await new Observation(this.job, clusters, feeding, script).watch(progress);
      if (observed) return reportOf(around, observed, judging);
      progress.say('A bounded source found its topic empty. Running the job again with the records in place.');
      for (const cluster of clusters) await cluster.forget();
    }
  }

  /** Flink's web UI, and for each cluster a file with which Kafka's tools may do anything. */
  public share(): { webUi?: string; clientProperties: string[] } {
    const clientProperties = this.clusters.map(({ openAddress }) => {
      const file = join(this.workspace.folder('client'), 'client.properties');
      writeFileSync(file, propertiesFile({ 'bootstrap.servers': openAddress, 'isolation.level': 'read_committed' }));
      return file;
    });
    return { webUi: this.job?.webUi, clientProperties };
  }

  /** The processes end with the workspace. */
  public stop(): void {
    this.aws?.gateway.stop();
    for (const { authentication } of this.clusters) authentication.stop?.();
  }

  private checkTopics(): string[] {
    const { inputs, expected } = this.judging.script;
    const named = [...inputs.keys(), ...expected.keys()];
    const known = this.plan.clusters.flatMap((cluster) => topicsOf(cluster, named)).map(({ name }) => name);
    const unknown = named.find((name) => !known.includes(name));
    if (unknown === undefined) return named;
    const used = new Set(this.plan.clusters.flatMap(({ uses }) => uses.flatMap(({ topic }) => topic || [])));
    throw new CannotRehearse(
      `${this.plan.path} has no topic ${shown(unknown)}. It has: ${[...used].map(shown).join(', ') || 'none'}.`,
    );
  }

  private async fetch(progress: Progress): Promise<void> {
    const isPython = this.plan.groups[RUN_OPTIONS_GROUP]?.python !== undefined;
    const software = softwareFor(this.plan.runtime, isPython);
    findJdk();
    sweepCache();
    if (isPython) findPython();
    for (const each of [kafka(), ...software, brokerCertificates()]) await each.fetch(progress);
  }
}
