import { existsSync } from 'node:fs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as assets from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { refuse, shown } from '../../../core/input';
import { checkCodeKey } from '../../rules/application-settings';

export interface CodeLocation {
  readonly bucket: s3.IBucket;
  readonly key: string;
  readonly version?: string;
}

/** An application's code: a jar, or for Python a zip. */
export class FlinkCode {
  /** A local jar or zip, or a folder to zip or to build with `bundling`. The deployment uploads it. */
  public static fromAsset(path: string, options?: assets.AssetOptions): FlinkCode {
    return new FlinkCode((application) => {
      if (!existsSync(path)) refuse(application, `code ${shown(path)} does not exist`, 'Build it, or check the path.');
      const asset = new assets.Asset(application, 'Code', { ...options, path });
      if (!asset.isZipArchive && !options?.bundling) {
        refuse(application, `code ${shown(path)} is not a jar, a zip or a folder`, 'Package the job first.');
      }
      return { bucket: asset.bucket, key: asset.s3ObjectKey };
    });
  }

  /** An object in the application's region. Only a new key or version makes a deployment load new code. */
  public static fromBucket(bucket: s3.IBucket, key: string, objectVersion?: string): FlinkCode {
    return new FlinkCode((application) => {
      checkCodeKey(application, key);
      return { bucket, key, version: objectVersion };
    });
  }

  /** @internal */
  public readonly _bind: (application: Construct) => CodeLocation;

  private constructor(bind: (application: Construct) => CodeLocation) {
    this._bind = bind;
  }
}
