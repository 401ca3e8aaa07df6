import { Owner, refuse } from '../../../core/validation/errors';
import { FLINK_SERVICE } from '../iam/flink-statements';
import { Statement } from '../iam/statements';
import { FlinkRuntime } from './runtime';

const CONTEXT = 'kms:EncryptionContext:aws:kinesisanalytics:arn';
const INFRASTRUCTURE = `infrastructure.${FLINK_SERVICE}`;

export interface KeyPolicyStatement extends Statement {
  readonly services: string[];
}

export function checkStateKeySupport(owner: Owner, runtime: FlinkRuntime): void {
  if (/^FLINK-1_1?\d$/.test(runtime.name)) {
    refuse(owner, `runtime ${runtime.name} takes no encryptionKey for its state`, 'Use Flink 1.20 or later.');
  }
}

/** What a key's own policy has to allow for the state of the applications that match `arn`. */
export function stateKeyPolicy(account: string, arn: string): KeyPolicyStatement[] {
  const resources = ['*'];
  const conditions = { StringLike: { [CONTEXT]: arn } };
  const fromApplication = { StringEquals: { 'aws:SourceAccount': account }, ArnLike: { 'aws:SourceArn': arn } };
  return [
    { services: [FLINK_SERVICE, INFRASTRUCTURE], actions: ['kms:DescribeKey'], resources, conditions: fromApplication },
    { services: [FLINK_SERVICE], actions: ['kms:Decrypt', 'kms:GenerateDataKey'], resources, conditions },
    {
      services: [INFRASTRUCTURE],
      actions: ['kms:CreateGrant', 'kms:Decrypt', 'kms:GenerateDataKeyWithoutPlaintext'],
      resources,
      conditions,
    },
  ];
}

/** The service also uses the key in the name of whoever starts or stops the application. */
export function operateStateKey(region: string, keyArn: string): Statement {
  return {
    actions: [
      'kms:CreateGrant',
      'kms:Decrypt',
      'kms:DescribeKey',
      'kms:GenerateDataKey',
      'kms:GenerateDataKeyWithoutPlaintext',
    ],
    resources: [keyArn],
    conditions: { StringEquals: { 'kms:ViaService': `kinesisanalytics.${region}.amazonaws.com` } },
  };
}
