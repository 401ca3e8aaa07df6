import { BrokerFacts } from '../../../core/cluster/topic';
import { defaultTransactionTimeout } from '../../../core/flows/plan';
import { Owner, refuse, shown } from '../../../core/validation/errors';
import { checkKnown } from '../../../core/validation/known-values';
import { checkInteger, checkLiteralName } from '../../../core/validation/values';
import { LockOutOptions } from './openness';
import { Addresses, inOwnVpc, MskMethod } from './ports';

// The parameter is a stored format that other apps read, in CDK or CDKTF and in other versions of this library:
// `;field=value` for each field. Fields may be added, and never removed or renamed.

/** What the importing app has to know about a published cluster at synthesis, before it can read the SSM parameter. */
export interface PublishedClusterOptions extends LockOutOptions {
  /**
   * Whether the cluster has SCRAM enabled. If not, as on MSK Serverless, jobs authenticate with IAM by default.
   *
   * @default true
   */
  readonly scramEnabled?: boolean;

  /**
   * The number of broker subnets to include in the imported `vpc`. The cluster has to have at least this many.
   *
   * @default 2
   */
  readonly zones?: number;
}

export type PublishedField =
  | 'clusterArn'
  | `brokers${'Scram' | 'Iam' | 'Tls'}`
  | 'transactionTimeoutMs'
  | 'credentialsKeyArn'
  | `provider${'Arn' | 'Role'}`
  | 'securityGroupId'
  | 'vpcId'
  | 'subnetIds'
  | 'zones';

export interface Publication extends Record<
  'clusterArn' | `provider${'Arn' | 'Role'}` | 'securityGroupId' | 'vpcId' | 'subnetIds' | 'zones',
  string
> {
  readonly listeners: Partial<Record<MskMethod, { readonly brokers: string }>>;
  readonly brokers: BrokerFacts;
  readonly credentialsKeyArn?: string;
}

export const PUBLISHED_DESCRIPTION = 'What a job needs of an MSK cluster. Read by MskCluster.fromParameter().';

/** An older release's parameter lacks this, and its function answers only CloudFormation. */
export const ANSWERS_TERRAFORM = ';answersTerraform=true;';

export function publishedText({ clusterArn, listeners, brokers, credentialsKeyArn, ...rest }: Publication): string {
  // A client that uses what is off then fails with these words.
  const off = (method: string): string => `${method}-is-off-on-this-cluster`;
  const fields: Record<PublishedField, string> = {
    clusterArn,
    brokersScram: listeners.scram?.brokers ?? off('scram'),
    brokersIam: listeners.iam!.brokers,
    brokersTls: listeners.mutualTls?.brokers ?? off('mtls'),
    transactionTimeoutMs: String(defaultTransactionTimeout(brokers)),
    credentialsKeyArn: credentialsKeyArn ?? off('scram'),
    ...rest,
  };
  const text = Object.entries(fields).map(([field, value]) => `;${field}=${value}`);
  return `secure-kafka-constructs${text.join('')}${ANSWERS_TERRAFORM}`;
}

/** The options with their defaults. */
export function checkImport(
  owner: Owner,
  parameterName: string,
  { scramEnabled = true, zones = 2 }: PublishedClusterOptions,
): { scramEnabled: boolean; zones: number } {
  checkParameterName(owner, parameterName);
  checkKnown(owner, 'zones', zones, 'how many subnets are read');
  checkInteger(owner, 'zones', zones, 1, 6);
  return { scramEnabled, zones };
}

export function publishedBrokers(
  read: (field: PublishedField) => string,
  scramEnabled: boolean,
): { addresses: Addresses; brokers: BrokerFacts } {
  return {
    addresses: inOwnVpc({
      scram: scramEnabled ? read('brokersScram') : undefined,
      iam: read('brokersIam'),
      mutualTls: read('brokersTls'),
    }),
    brokers: { deferredTransactionTimeout: read('transactionTimeoutMs') },
  };
}

export function checkParameterName(owner: Owner, name: string): void {
  const rule = { characters: 'a-zA-Z0-9_./-', described: "letters, digits, '_', '.', '-' and '/'", maxLength: 900 };
  checkLiteralName(owner, 'parameterName', name, rule);
  if (!/^\/(?!aws|ssm)[^/]+(\/[^/]+)*$/i.test(name)) {
    const problem = `parameterName ${shown(name)} must be a path that starts with '/', and not with '/aws' or '/ssm'`;
    refuse(owner, problem, "Use a name such as '/platform/kafka'.");
  }
}
