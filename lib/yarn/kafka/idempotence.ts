import { AccessRule, ALL, ruleFor } from '../../core/access/access-rule';
import { isOlder } from '../bundle/versions';
import { ClusterInternals } from './yarn-internals';

/**
 * From Kafka 3 on, a producer is idempotent by default. Write on a topic covers that only in Kafka's own authorizer, and
 * only from Kafka 2.8 on. Ranger and Sentry always ask for the permission on the cluster.
 */
export function withIdempotentWrite(cluster: ClusterInternals, rules: readonly AccessRule[]): readonly AccessRule[] {
  const { kafkaVersion } = cluster.props;
  const isAskedFor = cluster.authorizer.kind !== 'acls' || isOlder(kafkaVersion, '2.8');
  const writes = rules.some(({ operation, resource }) => operation === 'Write' && resource === 'Topic');
  if (!writes || !isAskedFor || isOlder(kafkaVersion, '0.11')) return rules;
  return [...rules, ruleFor('IdempotentWrite', 'Cluster', ALL, "Kafka's producers are idempotent by default")];
}
