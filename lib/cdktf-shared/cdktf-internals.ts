import { Construct } from 'constructs';
import { AccessRule } from '../core/access/access-rule';
import { BaseClusterInternals } from '../core/cluster/base-internals';
import { Need } from './depends-on';

/** What every client in a CDKTF app needs of a cluster, on whichever platform the two are. */
export interface CdktfClusterInternals extends BaseClusterInternals {
  /** Exists once the brokers are up. Absent if another app has made them. */
  readonly ready?: Need;
}

/** The service account of a job on Kubernetes, and how it comes by a role. */
export interface PodAccount {
  readonly job: Construct;
  readonly namespace: string;
  readonly serviceAccountName: string;
  readonly oidcProviderArn?: string;
  readonly roleName?: string;
  readonly securityGroupId?: string;
  readonly assumeRoleArn?: string;
  readonly externalId?: string;
}

export interface PodRole {
  /** The client properties for authentication. */
  readonly properties: Record<string, string>;
  /** For the service account. */
  readonly annotations: Record<string, string>;
  /** Returns what exists once the job has these rules. */
  allow(rules: readonly AccessRule[]): Need[];
}

/** What an MSK cluster offers to pods. It makes the AWS resources, since `/kubernetes` cannot import their bindings. */
export interface IamClusterInternals extends CdktfClusterInternals {
  readonly listeners: { readonly iam?: { readonly brokers: string; readonly port: number | string } };
  assumeRole(connection: Construct, account: PodAccount): PodRole;
}
