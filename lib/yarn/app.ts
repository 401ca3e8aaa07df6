import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Construct, IConstruct } from 'constructs';
import {
  ACCEPTED_METADATA_TYPE,
  ACCESS_METADATA_FILE,
  accessMetadataOf,
  metadataOf,
  TOPIC_METADATA_TYPE,
} from '../core/access/access-metadata';
import { refuse, shown, WARNING_METADATA_TYPE } from '../core/validation/errors';
import { YarnJobBase } from './job/job-base';
import { KerberosKafkaCluster } from './kafka/cluster';

/** Properties of an app. */
export interface YarnAppProps {
  /**
   * The folder for the bundles.
   *
   * @default 'yarn.out'
   */
  readonly outdir?: string;
}

const MANIFEST = 'manifest.json';

/** The root of jobs that are submitted by hand or by a scheduler. */
export class YarnApp extends Construct {
  /** The folder for the bundles. */
  public readonly outdir: string;

  constructor(props: YarnAppProps = {}) {
    super(undefined as unknown as Construct, '');
    this.outdir = props.outdir ?? 'yarn.out';
  }

  /** Writes a folder for each job and each cluster, in place of those that it wrote before. */
  public synth(): void {
    for (const warning of warningsIn(this)) process.stderr.write(`Warning: ${warning}\n`);
    this.validate();
    const before = this.foldersOfLastRun();
    const draft = join(this.outdir, `.draft-${process.pid}`);
    mkdirSync(draft, { recursive: true });
    try {
      this.write(draft, before);
      const folders = readdirSync(draft).sort();
      for (const name of before.filter((each) => !folders.includes(each))) this.warnIfJob(name);
      for (const name of before) rmSync(join(this.outdir, name), { recursive: true, force: true });
      for (const name of folders) renameSync(join(draft, name), join(this.outdir, name));
      writeFileSync(join(this.outdir, MANIFEST), `${JSON.stringify({ yarnBundles: folders }, null, 2)}\n`);
      writeFileSync(join(this.outdir, ACCESS_METADATA_FILE), JSON.stringify(this.accessMetadata()));
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }

  /** Runs the validations that users have added to constructs, as the apps of CDK and CDKTF do. */
  private validate(): void {
    const errors = this.node
      .findAll()
      .flatMap(({ node }) => node.validate().map((error) => `\n  [${node.path}] ${error}`));
    if (errors.length > 0) throw new Error(`Validation failed with the following errors:${errors.join('')}`);
  }

  private write(draft: string, before: string[]): void {
    const owners = new Map<string, IConstruct>();
    const folderOf = (owner: IConstruct, name: string): string => {
      const other = owners.get(name.toLowerCase());
      if (other)
        refuse(owner, `${shown(name)} is also the name of ${other.node.path}`, 'Give each job its own jobName.');
      if (!before.includes(name) && existsSync(join(this.outdir, name))) {
        refuse(
          owner,
          `${shown(join(this.outdir, name))} exists, and no app wrote it`,
          'Move it away, or choose another outdir.',
        );
      }
      owners.set(name.toLowerCase(), owner);
      return join(draft, name);
    };
    for (const each of this.node.findAll()) {
      if (isJob(each)) each.writeBundle(folderOf(each, each.jobName));
      if (isCluster(each)) each.writeScripts(folderOf(each, each._yarnInternals.id));
    }
  }

  private warnIfJob(name: string): void {
    if (!existsSync(join(this.outdir, name, 'submit.sh'))) return;
    const message = `The job ${shown(name)} has left the app, which does not stop it. Stop it with the copy of its submit.sh on the gateway. Then run the script in its cluster's grants folder, to revoke its grants.`;
    process.stderr.write(`Warning: ${message}\n`);
  }

  private accessMetadata(): object {
    const jobs = this.node.findAll().filter(isJob);
    return {
      notes: accessMetadataOf(this.node.findAll()),
      topics: metadataOf(this.node.findAll(), TOPIC_METADATA_TYPE),
      accepted: metadataOf(this.node.findAll(), ACCEPTED_METADATA_TYPE),
      jobs: jobs.map(({ node, jobName, _facts }) => ({
        path: node.path,
        jobName,
        stateDirectory: _facts.stateDirectory,
      })),
    };
  }

  private foldersOfLastRun(): string[] {
    const file = join(this.outdir, MANIFEST);
    if (!existsSync(file)) return [];
    const text = readFileSync(file, 'utf8');
    if (!text.includes('"yarnBundles"')) {
      refuse({ node: { path: 'YarnApp' } }, `${shown(file)} is that of another kind of app`, 'Choose another outdir.');
    }
    return (JSON.parse(text).yarnBundles as string[]).filter((name) => /^\w[\w.-]*$/.test(name));
  }
}

// Neither uses `instanceof`, since the construct may come from another installed copy of the library.
function isJob(construct: Construct): construct is YarnJobBase {
  return '_facts' in construct;
}

function isCluster(construct: Construct): construct is KerberosKafkaCluster {
  return '_yarnInternals' in construct;
}

function warningsIn(root: IConstruct): string[] {
  const warnings = root.node
    .findAll()
    .flatMap(({ node }) =>
      node.metadata.filter(({ type }) => type === WARNING_METADATA_TYPE).map(({ data }) => `${node.path}: ${data}`),
    );
  return [...new Set(warnings)];
}
