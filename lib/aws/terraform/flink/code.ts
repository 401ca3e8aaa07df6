import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { S3Object } from '@cdktf/provider-aws/lib/s3-object';
import { TerraformAsset } from 'cdktf';
import { Construct } from 'constructs';
import { pathOf } from '../../../cdktf-shared/construct-ids';
import { stableName } from '../../../core/naming/stable-name';
import { refuse, shown } from '../../../core/validation/errors';
import { checkCodeKey } from '../../rules/flink/application-settings';
import { locate, ObjectReference } from '../kafka/provided-value';
import { declare } from '../shared/declare';

export interface CodeLocation extends ObjectReference {
  readonly version?: string;
  /** Set for local code. */
  readonly path?: string;
}

/** An application's code: a jar, or for Python a zip. */
export class FlinkCode {
  /** A local jar or zip, which Terraform uploads to this bucket under a key made from its content. Run `secure-kafka jar` on it first. */
  public static fromAsset(path: string, bucketName: string): FlinkCode {
    return new FlinkCode((application) => {
      if (!/\.(jar|zip)$/i.test(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) {
        refuse(application, `code ${shown(path)} is not a jar or a zip that exists`, 'Build it, or check the path.');
      }
      const asset = new TerraformAsset(application, 'Asset', { path: resolve(path) });
      const key = `${stableName(pathOf(application), 100)}/${asset.assetHash}${path.slice(-4)}`;
      const { bucket } = locate(application, { bucketName, key });
      return {
        bucketName,
        path,
        key: declare(S3Object, application, 'Code', { bucket, key, source: asset.path }, { isLasting: true }).key,
      };
    });
  }

  /** An object in the application's region. Only a new key or version makes Terraform load new code. */
  public static fromBucket(reference: ObjectReference, objectVersion?: string): FlinkCode {
    return new FlinkCode((application) => {
      checkCodeKey(application, locate(application, reference).key);
      return { ...reference, version: objectVersion };
    });
  }

  /** @internal */
  public readonly _bind: (application: Construct) => CodeLocation;

  private constructor(bind: (application: Construct) => CodeLocation) {
    this._bind = bind;
  }
}
