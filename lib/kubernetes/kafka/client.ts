import { Construct } from 'constructs';
import { KafkaShading } from '../../core/client-properties/shading';
import { SecretFiles } from './secret-files';

/** A job, as its clusters see it. */
export interface Pod {
  readonly job: Construct;
  readonly namespace: string;
  readonly files: SecretFiles;
  readonly shading: KafkaShading;
  readonly secretsCopied?: boolean;
  readonly image: string;
  readonly serviceAccountName: string;
  /** Those of its service account, which can be added to. Absent if the account is the user's. */
  readonly annotations?: Record<string, string>;
}
