import { FLINK_TRANSACTION_TIMEOUT_MS } from '../../core/flow';
import { integerSetting, Owner, refuse, shown } from '../../core/input';
import { checkProperties } from '../../core/properties';
import { BrokerFacts, checkInSync, checkReplication } from '../../core/topic';

const OWNED_BY_MSK =
  /^(super\.users|(advertised\.)?listeners|listener\.|authorizer\.|sasl\.|ssl\.|security\.|principal\.|broker\.id|node\.id|process\.roles|controller\.|log\.dirs?$|zookeeper\.connect$)/;

export interface BrokerSettings {
  readonly settings: Record<string, string>;
  readonly facts: BrokerFacts;
}

export function brokerSettings(
  owner: Owner,
  { zones, brokerCount }: { zones: number; brokerCount: number },
  chosen: Record<string, string> = {},
): BrokerSettings {
  checkProperties(owner, 'brokerSettings', chosen, { allowEmpty: true });
  for (const key of Object.keys(chosen).filter((name) => OWNED_BY_MSK.test(name))) {
    refuse(owner, `${shown(key)} in brokerSettings is one that MSK keeps to itself`, 'Leave it out.');
  }

  // One copy in each zone. Not the broker count: that can grow, and MSK takes one kind of change at a time.
  const copies = (key: string): number => integerSetting(owner, chosen, key) ?? zones;
  const settings = {
    'allow.everyone.if.no.acl.found': 'false',
    'auto.create.topics.enable': 'false',
    'unclean.leader.election.enable': 'false',
    'transaction.max.timeout.ms': String(FLINK_TRANSACTION_TIMEOUT_MS),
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
