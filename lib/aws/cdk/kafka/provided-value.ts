import { Resource, Stack, Token } from 'aws-cdk-lib';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import * as ssm from 'aws-cdk-lib/aws-ssm';
import { Construct } from 'constructs';
import { refuse } from '../../../core/validation/errors';
import { StoredObject } from '../../rules/client-properties/authentication';
import { objectToken, parameterToken, secretToken } from '../../rules/client-properties/config-providers';
import { BoundValue } from '../../rules/clients/front-end';
import { readObject, readParameter, readSecret } from '../../rules/iam/statements';
import { checkSameEnvironment } from '../shared/keys';

/**
 * The value of a Kafka client property that a config provider fetches when the client starts, so that the value never
 * appears in a template.
 */
export class ProvidedValue {
  /**
   * The value of one field of a JSON secret in Secrets Manager, or for the field `'*'` the whole text of any secret.
   * The secret has to be in the job's account and region.
   */
  public static fromSecret(secret: secretsmanager.ISecret, field: string): ProvidedValue {
    return new ProvidedValue((job) => {
      checkSecret(job, secret);
      const arn = secret.secretFullArn ?? `${secret.secretArn}-??????`;
      return {
        token: secretToken(job, secret.secretName, field),
        statements: readSecret(Stack.of(job).region, arn, secret.encryptionKey?.keyArn),
      };
    });
  }

  /** The value of an SSM parameter. For a SecureString encrypted with a customer managed KMS key, pass that key too. */
  public static fromParameter(parameter: ssm.IParameter, encryptionKey?: kms.IKey): ProvidedValue {
    return new ProvidedValue((job) => ({
      token: parameterToken(job, parameter.parameterName),
      statements: readParameter(Stack.of(job).region, parameter.parameterArn, encryptionKey?.keyArn),
    }));
  }

  /**
   * The path of a local copy of an S3 object. The copy is never refreshed, so upload new content under a new object
   * key.
   */
  public static fromObject(bucket: s3.IBucket, key: string): ProvidedValue {
    return new ProvidedValue((job) => {
      const region = regionOf(job, bucket);
      return {
        token: objectToken(job, region, bucket.bucketName, key),
        statements: readObject(region, bucket.arnForObjects(key), bucket.encryptionKey?.keyArn),
      };
    });
  }

  /** @internal */
  public readonly _bind: (job: Construct) => BoundValue;

  private constructor(bind: (job: Construct) => BoundValue) {
    this._bind = bind;
  }
}

// The token names the secret, since Kafka would cut an ARN at its colons.
function checkSecret(job: Construct, secret: secretsmanager.ISecret): void {
  if (!secret?.secretArn) refuse(job, 'a secret is missing, or is not an ISecret', 'Pass a secret of Secrets Manager.');
  checkSameEnvironment(job, `secret ${secret.node.path}`, secret.env);
  if (!Resource.isOwnedResource(secret) && secret.secretFullArn && Token.isUnresolved(secret.secretName)) {
    const problem = `the name of secret ${secret.node.path} cannot be told from an ARN that is known only at deployment`;
    refuse(job, problem, 'Import it by its name, or by its secretPartialArn.');
  }
}

export function bindObject(job: Construct, bucket: s3.IBucket, key: string): BoundValue & { object: StoredObject } {
  const object = { region: regionOf(job, bucket), bucket: bucket.bucketName, key };
  return { ...ProvidedValue.fromObject(bucket, key)._bind(job), object };
}

function regionOf(job: Construct, bucket: s3.IBucket): string {
  return Token.isUnresolved(bucket.env.region) ? Stack.of(job).region : bucket.env.region;
}

/** The error shows no value: what stands in place of a ProvidedValue is likely a password. */
export function bindValue(job: Construct, what: string, value: ProvidedValue): BoundValue {
  if (typeof value?._bind !== 'function') {
    refuse(job, `${what} is not a ProvidedValue`, 'Use ProvidedValue.fromSecret(), fromParameter() or fromObject().');
  }
  return value._bind(job);
}
