import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Stage } from 'aws-cdk-lib';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as assets from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { digest } from '../../../core/naming/stable-name';
import { StoreType, storeTypeOfName } from '../../../core/readers/truststore-reader';
import { readUsableTruststore, trustProperties } from '../../rules/client-properties/authentication';
import { BoundStore } from '../../rules/clients/front-end';
import { idFor } from '../shared/construct-ids';
import { bindObject, bindValue, ProvidedValue } from './provided-value';

/** Options of a truststore. */
export interface TruststoreOptions {
  /**
   * The truststore's password. A JKS store can be read without one, a PEM file has none, and most PKCS12 stores require
   * one.
   *
   * @default - none
   */
  readonly password?: ProvidedValue;
}

/**
 * The certificates that a job trusts instead of the JVM's default truststore. MSK needs no truststore, because its
 * brokers have public certificates.
 */
export class Truststore {
  /**
   * A truststore from a local JKS, PKCS12, PEM or DER file. The deployment uploads the file under a name derived from
   * its content.
   */
  public static fromFile(path: string, options: TruststoreOptions = {}): Truststore {
    return new Truststore((job) => {
      const { type, bytes } = readUsableTruststore(job, path, !!options.password);
      const folder = join(Stage.of(job)!.assetOutdir, 'truststores');
      const hash = digest(bytes.toString('base64'));
      const copy = join(folder, `${hash}.${type.toLowerCase()}`);
      mkdirSync(folder, { recursive: true });
      writeFileSync(copy, bytes);
      const asset = childOf(job, idFor(job, ['Truststore', hash]), (id) => new assets.Asset(job, id, { path: copy }));
      return bindStore(job, { bucket: asset.bucket, key: asset.s3ObjectKey, type, ...options });
    });
  }

  /**
   * A truststore from an S3 object. The type is PEM if the object key ends in `.pem`, `.crt` or `.cer`, PKCS12 for
   * `.p12` or `.pfx`, and otherwise JKS.
   */
  public static fromBucket(bucket: s3.IBucket, key: string, options: TruststoreOptions = {}): Truststore {
    return new Truststore((job) => bindStore(job, { bucket, key, type: storeTypeOfName(key, 'JKS'), ...options }));
  }

  /** @internal */
  public readonly _bind: (job: Construct) => BoundStore<never>;

  private constructor(bind: (job: Construct) => BoundStore<never>) {
    this._bind = bind;
  }
}

interface StoreObject extends TruststoreOptions {
  readonly bucket: s3.IBucket;
  readonly key: string;
  readonly type: StoreType;
}

function bindStore(job: Construct, store: StoreObject): BoundStore<never> {
  const { bucket, key, type } = store;
  const file = bindObject(job, bucket, key);
  const password = store.password && bindValue(job, "the truststore's password", store.password);
  return {
    properties: trustProperties(job, file.object, type, password?.token),
    values: password ? [file, password] : [file],
  };
}
