import { Construct } from 'constructs';
import { storeTypeOfName } from '../../../core/readers/truststore-reader';
import { trustProperties } from '../../rules/client-properties/authentication';
import { bindValue, BoundValue, locate, ObjectReference, ProvidedValue } from './provided-value';

export interface BoundStore {
  readonly properties: Record<string, string>;
  readonly values: BoundValue[];
}

/** The certificates that a job trusts in place of the JVM's own. MSK's brokers need none: theirs are public. */
export class Truststore {
  /** An object: PEM if its key ends in `.pem`, `.crt` or `.cer`, PKCS12 for `.p12` or `.pfx`, and else JKS. */
  public static fromBucket(reference: ObjectReference, password?: ProvidedValue): Truststore {
    return new Truststore((job) => {
      const file = ProvidedValue.fromObject(reference)._bind(job);
      const secret = password && bindValue(job, "the truststore's password", password);
      const properties = trustProperties(
        job,
        locate(job, reference),
        storeTypeOfName(reference.key, 'JKS'),
        secret?.token,
      );
      return { properties, values: secret ? [file, secret] : [file] };
    });
  }

  /** @internal */
  public readonly _bind: (job: Construct) => BoundStore;

  private constructor(bind: (job: Construct) => BoundStore) {
    this._bind = bind;
  }
}
