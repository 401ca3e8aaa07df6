import { LambdaFunction } from '@cdktf/provider-aws/lib/lambda-function';
import { Construct } from 'constructs';
import { refuse, shown } from '../../../core/input';
import { CommonWiring, IKafkaCluster } from '../../../terraform/kafka';
import { ClusterIdentity } from '../../rules/kafka-statements';
import { MskMethod } from '../../rules/ports';
import { TopicLimits } from '../../rules/topic-limits';

/** What topics, users and jobs need of a cluster beyond its public face. */
export interface MskWiring extends CommonWiring, TopicLimits {
  readonly identity: ClusterIdentity;
  /** For each way to sign in that is on. */
  readonly addresses: Partial<Record<MskMethod, string>>;
  readonly securityGroupId?: string;
  /** Absent where the library cannot manage topics, users and ACLs. */
  readonly provider?: LambdaFunction;
  readonly credentialsKeyArn?: string;
  readonly deletionProtection: boolean;
  readonly scramUsers: Set<string>;
}

export function wiringOf(client: Construct, cluster: IKafkaCluster): MskWiring {
  return (
    (cluster as { _mskWiring?: MskWiring } | undefined)?._mskWiring ??
    refuse(
      client,
      `${shown(cluster?.node?.path ?? cluster)} is not an MSK cluster of this entry point`,
      'Pass an MskCluster.',
    )
  );
}

/** The function that makes a topic, user or ACL. `instead` is what to do on a cluster that has none. */
export function managerOf(client: Construct, cluster: IKafkaCluster, what: string, instead: string): LambdaFunction {
  const problem = `${what} cannot be created on ${cluster?.node?.path}, which the library does not manage`;
  return (
    wiringOf(client, cluster).provider ?? refuse(client, problem, `${instead}, or import the cluster with its vpc.`)
  );
}

export function brokersOf(client: Construct, cluster: IKafkaCluster, method: MskMethod): string {
  const { addresses } = wiringOf(client, cluster);
  const hint = method === 'mutualTls' ? ', or give the cluster its certificateAuthorityArns' : '';
  return (
    addresses[method] ??
    refuse(
      client,
      `${cluster.node.path} takes no ${method} sign-in`,
      `Use ${Object.keys(addresses).join(' or ')}${hint}.`,
    )
  );
}
