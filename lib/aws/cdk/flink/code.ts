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
}

/** An application's code: a jar, or for Python a zip. */
export class FlinkCode {
  /**
   * A local jar or zip, or a folder to zip or to build with `bundling`. The deployment uploads it. If the jar lacks the
   * config providers or aws-msk-iam-auth and the job needs them, a copy that has them is uploaded instead.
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
   * An object in the application's region. Only a new key or version makes a deployment load new code. Run
   * `secure-kafka jar` on the jar before you upload it, to add what its authentication needs.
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
