import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Stage } from 'aws-cdk-lib';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as assets from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { storeProperties } from '../../../core/client-security';
import { refuse, shown } from '../../../core/input';
import { readTruststore, StoreType, storeTypeOfName } from '../../../core/key-store-file';
import { digest } from '../../../core/stable-name';
import { sampleStoreKeys } from '../../rules/kafka-group';
import { Statement } from '../../rules/statements';
import { bindValue, ProvidedValue, regionOf } from './provided-value';

/** Options of a truststore. */
export interface TruststoreOptions {
  /**
   * The store's password. JKS can be read without one, PEM has none, and most PKCS12 stores need theirs.
   *
   * @default - none
   */
  readonly password?: ProvidedValue;
}

export interface BoundStore {
  readonly properties: Record<string, string>;
  readonly statements: Statement[];
}

/** The certificates that a job trusts in place of the JVM's own. MSK's brokers need none: theirs are public. */
export class Truststore {
  /** A local JKS, PKCS12, PEM or DER file, which the deployment uploads under a name made from its content. */
  public static fromFile(path: string, options: TruststoreOptions = {}): Truststore {
    return new Truststore((job) => {
      const { type, bytes, needsPassword } = readTruststore(job, path);
      if (needsPassword && !options.password) {
        const problem = `truststore ${shown(path)} is encrypted, and without its password Kafka would find no certificate in it`;
        refuse(job, problem, 'Give the password option, or use JKS or PEM.');
      }
      const folder = join(Stage.of(job)!.assetOutdir, 'truststores');
      const copy = join(folder, `${digest(bytes.toString('base64'))}.${type.toLowerCase()}`);
      mkdirSync(folder, { recursive: true });
      writeFileSync(copy, bytes);
      const asset = new assets.Asset(job, 'Truststore', { path: copy });
      return bindStore(job, 'truststore', { bucket: asset.bucket, key: asset.s3ObjectKey, type, ...options });
    });
  }

  /** An object. It is PEM if its key ends in `.pem`, `.crt` or `.cer`, PKCS12 for `.p12` or `.pfx`, and else JKS. */
  public static fromBucket(bucket: s3.IBucket, key: string, options: TruststoreOptions = {}): Truststore {
    return new Truststore((job) =>
      bindStore(job, 'truststore', { bucket, key, type: storeTypeOfName(key), ...options }),
    );
  }

  /** @internal */
  public readonly _bind: (job: Construct) => BoundStore;

  private constructor(bind: (job: Construct) => BoundStore) {
    this._bind = bind;
  }
}

interface StoreObject extends TruststoreOptions {
  readonly bucket: s3.IBucket;
  readonly key: string;
  readonly type: StoreType;
}

export function bindStore(job: Construct, kind: 'truststore' | 'keystore', store: StoreObject): BoundStore {
  const { bucket, key, type } = store;
  if (type === 'PEM' && store.password) {
    refuse(job, `the ${kind} is PEM, for which Kafka refuses a password`, 'Leave the password out.');
  }
  const file = ProvidedValue.fromObject(bucket, key)._bind(job);
  const password = store.password && bindValue(job, `the ${kind}'s password`, store.password);
  return {
    properties: {
      ...storeProperties(kind, { type, location: file.token, password: password?.token }),
      ...sampleStoreKeys(kind, { region: regionOf(job, bucket), bucket: bucket.bucketName, key }),
    },
    statements: [...file.statements, ...(password?.statements ?? [])],
  };
}
