import { AccessRule } from '../../../core/access/access-rule';
import { Owner, refuse, shown } from '../../../core/validation/errors';
import { arnIn, Place, Statement } from './statements';

/** A cluster's ARN, and its parts. */
export interface ClusterIdentity {
  readonly arn: string;
  readonly place: Place;
  readonly name: string;
  readonly uuid: string;
}

const ARN_TYPES = { Topic: 'topic', Group: 'group', TransactionalId: 'transactional-id' };
const ACTIONS: Record<string, string[]> = {
  'Read Topic': ['DescribeTopic', 'ReadData'],
  'Write Topic': ['DescribeTopic', 'WriteData'],
  'Read Group': ['AlterGroup', 'DescribeGroup'],
  'Write TransactionalId': ['AlterTransactionalId', 'DescribeTransactionalId'],
};

export function kafkaArn(cluster: ClusterIdentity, resource: AccessRule['resource'], name: string): string {
  return arnIn(cluster.place, 'kafka', `${ARN_TYPES[resource]}/${cluster.name}/${cluster.uuid}/${name}`);
}

export function kafkaStatement(resource: string, ...actions: string[]): Statement {
  return { actions: actions.map((action) => `kafka-cluster:${action}`), resources: [resource] };
}

/** What one access rule is in IAM. A rule on a topic brings the cluster-wide rights that using any topic takes. */
export function ruleStatements(cluster: ClusterIdentity, rule: AccessRule): Statement[] {
  const { operation, resource, pattern, name } = rule;
  const arn = kafkaArn(cluster, resource, pattern === 'Prefixed' ? `${name}*` : name);
  const own = kafkaStatement(arn, ...ACTIONS[`${operation} ${resource}`]);
  if (resource !== 'Topic') return [own];
  return [own, kafkaStatement(cluster.arn, 'Connect', ...(operation === 'Write' ? ['WriteDataIdempotently'] : []))];
}

export function parseClusterArn(cluster: Owner, arn: string): ClusterIdentity {
  const [, partition, region, account, name, uuid] =
    /^arn:([\w-]+):kafka:([\w-]+):(\d+):cluster\/([\w-]+)\/([\w-]+)$/.exec(arn) ??
    refuse(
      cluster,
      `clusterArn ${shown(arn)} is not a cluster's ARN`,
      'Give arn:aws:kafka:REGION:ACCOUNT:cluster/NAME/UUID.',
    );
  return { arn, place: { partition, region, account }, name, uuid };
}
