import { existsSync } from 'node:fs';
import { extname, join, relative, resolve } from 'node:path';
import {
  Annotations,
  AssetStaging,
  FileAssetLocation,
  FileAssetPackaging,
  Lazy,
  Names,
  Stack,
  Stage,
} from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { AssetOptions } from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { UnreadableArchive } from '../../../core/jar/archive';
import { childOf } from '../../../core/naming/child-constructs';
import { refuse, shown } from '../../../core/validation/errors';
import { BuildError } from '../../jars/build';
import { Completion } from '../../jars/completion';
import { CodeUse, LocalCode } from '../../jars/local-code';
import { FlinkApplicationOptions } from '../../rules/flink/application-options';
import { during } from '../shared/phases';

export interface CodeContext {
  readonly application: Construct & iam.IGrantable;
  readonly options: FlinkApplicationOptions;
  /** As it stands at the time of the call. */
  use(): CodeUse;
}

/**
 * Local code, with the libraries that it lacks. Which those are depends on sources and sinks that come later, so unlike
 * CDK's own `Asset` it chooses the file to upload only at synthesis.
 */
export class CodeAsset extends Construct {
  public readonly bucket: s3.IBucket;
  public readonly key: string;
  /** Undefined if this synthesis skips the build that makes the code. */
  public readonly local?: LocalCode;
  private readonly staging: AssetStaging;
  private published?: { readonly use: string; readonly location: FileAssetLocation };

  constructor(
    private readonly context: CodeContext,
    public readonly path: string,
    private readonly options: AssetOptions = {},
  ) {
    super(context.application, 'Code');
    // `follow` and `sourceHash` are CDK's older names for two of the options.
    const older = options as { follow?: AssetOptions['followSymlinks']; sourceHash?: string };
    this.staging = new AssetStaging(this, 'Stage', {
      ...options,
      sourcePath: resolve(path),
      follow: options.followSymlinks ?? older.follow,
      assetHash: options.assetHash ?? older.sourceHash,
    });
    if (!this.staging.isArchive && !options.bundling) {
      refuse(context.application, `code ${shown(path)} is not a jar, a zip or a folder`, 'Package the job first.');
    }
    if (!options.bundling || Stack.of(this).bundlingRequired) {
      this.local = new LocalCode(path, this.staging.absoluteStagedPath, context.options);
    }

    this.key = Lazy.uncachedString({ produce: () => this.publish().objectKey });
    const bucketName = Lazy.uncachedString({ produce: () => this.publish().bucketName });
    this.bucket = s3.Bucket.fromBucketAttributes(this, 'AssetBucket', { bucketName });
    options.readers?.forEach((reader) => this.bucket.grantRead(reader));
    // Before the tokens are resolved, where an error would be wrapped and no construct may be added.
    during('complete', this, () => void this.publish());
  }

  private publish(): FileAssetLocation {
    const use = this.context.use();
    const described = JSON.stringify(use);
    if (this.published?.use === described) return this.published.location;

    const { staging, options, context } = this;
    const stack = Stack.of(this);
    const { findings = [], completion } = this.local?.judge(use) ?? {};
    for (const { id, message } of findings) {
      Annotations.of(context.application).addWarningV2(`secure-kafka:${id}`, message);
    }
    const location = stack.synthesizer.addFileAsset({
      ...(completion
        ? this.stage(completion)
        : { sourceHash: staging.assetHash, fileName: staging.relativeStagedPath(stack) }),
      packaging: staging.packaging,
      deployTime: options.deployTime,
      displayName: options.displayName ?? Names.stackRelativeConstructPath(this),
    });
    this.grantKey(location);
    this.published = { use: described, location };
    return location;
  }

  private stage(completion: Completion): { sourceHash: string; fileName: string } {
    const { assetHash, packaging, absoluteStagedPath } = this.staging;
    const sourceHash = completion.hash(assetHash);
    const { outdir, assetOutdir } = Stage.of(this)!;
    const ending = packaging === FileAssetPackaging.FILE ? extname(absoluteStagedPath) : '';
    const target = join(assetOutdir, `asset.${sourceHash}${ending}`);
    // Where bundling is skipped, no file stands in: it could be uploaded under this hash, and would stay there for good.
    if (Stack.of(this).bundlingRequired && !existsSync(target)) this.write(completion, target);
    return { sourceHash, fileName: relative(outdir, target) };
  }

  private write(completion: Completion, target: string): void {
    const { application } = this.context;
    const lacks = `code ${shown(this.path)} lacks ${completion.titles}`;
    try {
      completion.write(target);
    } catch (error) {
      if (error instanceof UnreadableArchive) refuse(application, `${lacks}, and ${error.message}`, 'Build it again.');
      if (!(error instanceof BuildError)) throw error;
      const inTests = "A test can do without by setting the context 'aws:cdk:bundling-stacks' to [].";
      refuse(application, `${lacks}, but ${error.problem}`, `${error.fix}\n${inTests}`);
    }
  }

  // Only a synthesizer of the user's own names a key.
  private grantKey({ kmsKeyArn }: FileAssetLocation): void {
    if (kmsKeyArn === undefined) return;
    const key = childOf(this, 'Key', (id) => kms.Key.fromKeyArn(this, id, kmsKeyArn));
    for (const reader of [this.context.application, ...(this.options.readers ?? [])]) key.grantDecrypt(reader);
  }
}
