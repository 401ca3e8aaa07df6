import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { S3Object } from '@cdktf/provider-aws/lib/s3-object';
import { App, TerraformAsset, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { idFor, pathOf } from '../../../cdktf-shared/construct-ids';
import { childOf } from '../../../core/naming/child-constructs';
import { digest, stableName } from '../../../core/naming/stable-name';
import { StoreType, storeTypeOfName } from '../../../core/readers/truststore-reader';
import { readUsableTruststore, trustProperties } from '../../rules/client-properties/authentication';
import { BoundStore } from '../../rules/clients/front-end';
import { declare } from '../shared/declare';
import { encryptedWith } from '../shared/stores';
import { bindValue, locate, ObjectReference, ProvidedValue } from './provided-value';

/**
 * The certificates that a client trusts instead of the JVM's default truststore. MSK needs no truststore, because its
 * brokers have public certificates.
 */
export class Truststore {
  /**
   * A truststore from a local JKS, PKCS12, PEM or DER file, which Terraform uploads to the given bucket under a key
   * derived from its content. For a bucket encrypted with a customer managed KMS key, pass that key too.
   */
  public static fromFile(
    path: string,
    bucketName: string,
    password?: ProvidedValue,
    encryptionKeyArn?: string,
  ): Truststore {
    return new Truststore((job) => {
      const { type, bytes } = readUsableTruststore(job, path, !!password);
      const name = `${digest(bytes.toString('base64'))}.${type.toLowerCase()}`;
      // An object for each client, so that removing one takes nothing from another.
      const object = { bucketName, key: `${stableName(pathOf(job), 100)}/${name}`, encryptionKeyArn };
      const bound = bindStore(job, object, type, password);
      const upload = childOf(job, idFor(job, ['Truststore', bucketName, name]), (id) => {
        const source = new TerraformAsset(job, `${id}File`, { path: stage(job, name, bytes) }).path;
        const config = { bucket: bucketName, key: object.key, source, ...encryptedWith(job, encryptionKeyArn) };
        return declare(S3Object, job, id, config, { isLasting: true });
      });
      return { ...bound, upload };
    });
  }

  /**
   * A truststore from an S3 object. The type is PEM if the object key ends in `.pem`, `.crt` or `.cer`, PKCS12 for
   * `.p12` or `.pfx`, and otherwise JKS.
   */
  public static fromBucket(reference: ObjectReference, password?: ProvidedValue): Truststore {
    return new Truststore((job) => bindStore(job, reference, storeTypeOfName(reference?.key, 'JKS'), password));
  }

  /** @internal */
  public readonly _bind: (job: Construct) => BoundStore<TerraformResource>;

  private constructor(bind: (job: Construct) => BoundStore<TerraformResource>) {
    this._bind = bind;
  }
}

function bindStore(
  job: Construct,
  object: ObjectReference,
  type: StoreType,
  password?: ProvidedValue,
): BoundStore<never> {
  const file = ProvidedValue.fromObject(object)._bind(job);
  const secret = password && bindValue(job, "the truststore's password", password);
  return {
    properties: trustProperties(job, locate(job, object), type, secret?.token),
    values: secret ? [file, secret] : [file],
  };
}

// What is shipped can differ from the user's file, as PEM does from DER.
function stage(job: Construct, name: string, bytes: Buffer): string {
  const folder = resolve(App.of(job).outdir, 'truststores');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
