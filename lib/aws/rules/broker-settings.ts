import { FLINK_TRANSACTION_TIMEOUT_MS } from '../../core/flow';
import { integerSetting, Owner, refuse, shown } from '../../core/input';
import { checkProperties } from '../../core/properties';
import { BrokerFacts, checkInSync, checkReplication } from '../../core/topic';
import { ClusterKind } from './cluster-shape';

const OWNED_BY_MSK =
  /^(super\.users|(advertised\.)?listeners|listener\.|authorizer\.|sasl\.|ssl\.|security\.|principal\.|broker\.id|node\.id|process\.roles|controller\.|log\.dirs?$|zookeeper\.connect$)/;

/** How finely a cluster's metrics are broken down. Every level but the first is billed. */
export enum MskMetricsLevel {
  /** What the recommended alarms need. */
  DEFAULT = 'DEFAULT',
  /** More for each broker. */
  PER_BROKER = 'PER_BROKER',
  /** Also for each topic on each broker. */
  PER_TOPIC_PER_BROKER = 'PER_TOPIC_PER_BROKER',
  /** Also the lag on each partition. */
  PER_TOPIC_PER_PARTITION = 'PER_TOPIC_PER_PARTITION',
}

export interface Layout {
  readonly zones: number;
  readonly brokerCount: number;
  readonly kind: ClusterKind;
}

export interface BrokerSettings {
  readonly settings: Record<string, string>;
  readonly facts: BrokerFacts;
}

const FIXED_ON_EXPRESS =
  /(replication\.factor|min\.insync\.replicas|min\.isr|unclean\.leader\.election\.enable|\.threads(\..+)?|num\.replica\.fetchers)$/;

const ON_EVERY_CLUSTER = {
  'allow.everyone.if.no.acl.found': 'false',
  'auto.create.topics.enable': 'false',
  'transaction.max.timeout.ms': String(FLINK_TRANSACTION_TIMEOUT_MS),
};

export function brokerSettings(
  owner: Owner,
  { zones, brokerCount, kind }: Layout,
  chosen: Record<string, string> = {},
): BrokerSettings {
  checkProperties(owner, 'brokerSettings', chosen, { allowEmpty: true });
  for (const key of Object.keys(chosen)) {
    if (OWNED_BY_MSK.test(key) || (kind === 'express' && FIXED_ON_EXPRESS.test(key))) {
      const keeper = OWNED_BY_MSK.test(key) ? 'MSK' : 'an Express cluster';
      refuse(owner, `${shown(key)} in brokerSettings is one that ${keeper} keeps to itself`, 'Leave it out.');
    }
  }
  if (kind === 'express') {
    const settings = { ...ON_EVERY_CLUSTER, ...chosen };
    const maxTransactionTimeoutMs = integerSetting(owner, settings, 'transaction.max.timeout.ms');
    return { settings, facts: { brokerCount, maxTransactionTimeoutMs } };
  }

  // One copy in each zone. Not the broker count: that can grow, and MSK takes one kind of change at a time.
  const copies = (key: string): number => integerSetting(owner, chosen, key) ?? zones;
  const settings = {
    ...ON_EVERY_CLUSTER,
    'unclean.leader.election.enable': 'false',
    'default.replication.factor': String(zones),
    'offsets.topic.replication.factor': String(zones),
    'transaction.state.log.replication.factor': String(zones),
    // One fewer, so that writes go on while MSK patches a broker.
    'min.insync.replicas': String(Math.max(1, copies('default.replication.factor') - 1)),
    'transaction.state.log.min.isr': String(Math.max(1, copies('transaction.state.log.replication.factor') - 1)),
    ...chosen,
  };

  const setting = (key: string): number | undefined => integerSetting(owner, settings, key);
  for (const key of Object.keys(settings).filter((name) => name.endsWith('.replication.factor'))) {
    checkReplication(owner, key, setting(key), brokerCount);
  }
  for (const [inSync, factor] of [
    ['min.insync.replicas', 'default.replication.factor'],
    ['transaction.state.log.min.isr', 'transaction.state.log.replication.factor'],
  ]) {
    checkInSync(owner, inSync, setting(inSync), setting(factor));
  }

  const facts = {
    brokerCount,
    defaultReplicationFactor: setting('default.replication.factor'),
    minInSyncReplicas: setting('min.insync.replicas'),
    maxTransactionTimeoutMs: setting('transaction.max.timeout.ms'),
  };
  return { settings, facts };
}
