import { Fn } from 'cdktf';
import { Construct } from 'constructs';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { StoredObject } from '../../rules/client-properties/authentication';
import { objectToken, parameterToken, secretToken } from '../../rules/client-properties/config-providers';
import { BoundValue } from '../../rules/clients/front-end';
import { arnIn, readObject, readParameter, readSecret } from '../../rules/iam/statements';
import { placeOf } from '../shared/declare';

/** A Secrets Manager secret in the job's account and region. */
export interface SecretReference {
  /** The secret's name. Do not give the ARN, which Kafka would split at the colons. */
  readonly secretName: string;

  /**
   * The ARN of the customer managed KMS key that encrypts the secret.
   *
   * @default - the secret is encrypted with AWS's own key
   */
  readonly encryptionKeyArn?: string;
}

/** An S3 object in the job's region. */
export interface ObjectReference {
  /** The bucket's name. */
  readonly bucketName: string;

  /** The object's key. */
  readonly key: string;

  /**
   * The ARN of the customer managed KMS key that encrypts the object.
   *
   * @default - the object is not encrypted with a customer managed key
   */
  readonly encryptionKeyArn?: string;
}

/**
 * The value of a Kafka client property that a config provider fetches when the client starts, so that the value never
 * appears in a Terraform plan or state.
 */
export class ProvidedValue {
  /** The value of one field of a JSON secret in Secrets Manager, or for the field `'*'` the whole text of any secret. */
  public static fromSecret(secret: SecretReference, field: string): ProvidedValue {
    return new ProvidedValue((job) => {
      const place = placeOf(job);
      const name =
        secret?.secretName ??
        refuse(job, 'a secret is missing, or has no secretName', "Write it as { secretName: '…' }.");
      return {
        token: secretToken(job, name, field),
        statements: readSecret(place.region, secretArnPattern(job, name), secret.encryptionKeyArn),
      };
    });
  }

  /** The value of an SSM parameter. For a SecureString encrypted with a customer managed KMS key, pass that key too. */
  public static fromParameter(parameterName: string, encryptionKeyArn?: string): ProvidedValue {
    return new ProvidedValue((job) => {
      const [place, token] = [placeOf(job), parameterToken(job, parameterName)];
      const arn = arnIn(place, 'ssm', `parameter/${withoutLeadingSlash(parameterName)}`);
      return { token, statements: readParameter(place.region, arn, encryptionKeyArn) };
    });
  }

  /**
   * The path of a local copy of an S3 object. The copy is never refreshed, so upload new content under a new object
   * key.
   */
  public static fromObject(reference: ObjectReference): ProvidedValue {
    return new ProvidedValue((job) => {
      const { region, bucket, key } = locate(job, reference);
      const statements = readObject(region, `${bucketArnOf(job, bucket)}/${key}`, reference.encryptionKeyArn);
      return { token: objectToken(job, region, bucket, key), statements };
    });
  }

  /** @internal */
  public readonly _bind: (job: Construct) => BoundValue;

  private constructor(bind: (job: Construct) => BoundValue) {
    this._bind = bind;
  }
}

/** For a policy. Secrets Manager adds six characters to the name. */
export function secretArnPattern(job: Construct, name: string): string {
  return arnIn(placeOf(job), 'secretsmanager', `secret:${name}-??????`);
}

function withoutLeadingSlash(name: string): string {
  return isDeferred(name) && name.startsWith('$') ? Fn.trimprefix(name, '/') : name.replace(/^\//, '');
}

export function locate(job: Construct, reference: ObjectReference): StoredObject {
  const bucket = reference?.bucketName;
  if (typeof bucket !== 'string' || !(isDeferred(bucket) || /^[a-z0-9.-]{3,63}$/.test(bucket))) {
    refuse(
      job,
      `bucketName ${shown(bucket)} is not the name of a bucket`,
      "Write it as { bucketName: '…', key: '…' }.",
    );
  }
  return { region: placeOf(job).region, bucket, key: reference.key };
}

export function bucketArnOf(job: Construct, bucketName: string): string {
  return `arn:${placeOf(job).partition}:s3:::${bucketName}`;
}

/** The error shows no value: what stands in place of a ProvidedValue is likely a password. */
export function bindValue(job: Construct, what: string, value: ProvidedValue): BoundValue {
  return (
    value?._bind?.(job) ?? refuse(job, `${what} is not a ProvidedValue`, 'Use ProvidedValue.fromSecret() or its like.')
  );
}
