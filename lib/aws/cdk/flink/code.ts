import { existsSync } from 'node:fs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as assets from 'aws-cdk-lib/aws-s3-assets';
import { refuse, shown } from '../../../core/validation/errors';
import { LocalCode } from '../../jars/local-code';
import { checkCodeKey } from '../../rules/flink/application-settings';
import { CodeAsset, CodeContext } from './code-asset';

export interface CodeLocation {
  readonly bucket: s3.IBucket;
  readonly key: string;
  readonly version?: string;
  /** Set if the code can be read at synthesis. */
  readonly local?: LocalCode;
  /** The local file or folder that it comes from. */
  readonly path?: string;
}

/** An application's code: a jar, or for Python a zip. */
export class FlinkCode {
  /**
   * Code from a local jar or zip, or from a folder to zip or to build with `bundling`. The deployment uploads the code.
   * If the job needs the config providers or aws-msk-iam-auth and the jar lacks them, a copy of the jar that includes
   * them is uploaded instead.
   */
  public static fromAsset(path: string, options?: assets.AssetOptions): FlinkCode {
    return new FlinkCode((context) => {
      if (!existsSync(path)) {
        refuse(context.application, `code ${shown(path)} does not exist`, 'Build it, or check the path.');
      }
      return new CodeAsset(context, path, options);
    });
  }

  /**
   * Code from an S3 object in the application's region. A deployment loads new code only when the key or version
   * changes. Before you upload the jar, run `secure-kafka jar` on it to add what the job's authentication needs.
   */
  public static fromBucket(bucket: s3.IBucket, key: string, objectVersion?: string): FlinkCode {
    return new FlinkCode(({ application }) => {
      checkCodeKey(application, key);
      return { bucket, key, version: objectVersion };
    });
  }

  /** @internal */
  public readonly _bind: (context: CodeContext) => CodeLocation;

  private constructor(bind: (context: CodeContext) => CodeLocation) {
    this._bind = bind;
  }
}
