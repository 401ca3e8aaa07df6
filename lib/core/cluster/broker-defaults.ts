import { Owner } from '../validation/errors';
import { integerSetting } from '../validation/values';
import { BrokerFacts, checkInSync, checkReplication } from './topic';

/** The default of Flink's sink. A transaction that times out while its job is down is lost, so longer is safer. */
export const FLINK_TRANSACTION_TIMEOUT_MS = 3_600_000;

export interface BrokerSettings {
  readonly settings: Record<string, string>;
  readonly facts: BrokerFacts;
}

export const BROKER_DEFAULTS = {
  'auto.create.topics.enable': 'false',
  'transaction.max.timeout.ms': String(FLINK_TRANSACTION_TIMEOUT_MS),
};

/** The user's settings, laid over those that keep `copies` of everything. */
export function replicatedSettings(
  owner: Owner,
  { copies, brokerCount }: { copies: number; brokerCount: number },
  chosen: Record<string, string>,
): BrokerSettings {
  // One fewer, so that writes go on while a broker restarts.
  const inSync = (factor: string): string => String(Math.max(1, (integerSetting(owner, chosen, factor) ?? copies) - 1));
  const settings = {
    ...BROKER_DEFAULTS,
    'unclean.leader.election.enable': 'false',
    'default.replication.factor': String(copies),
    'offsets.topic.replication.factor': String(copies),
    'transaction.state.log.replication.factor': String(copies),
    'min.insync.replicas': inSync('default.replication.factor'),
    'transaction.state.log.min.isr': inSync('transaction.state.log.replication.factor'),
    ...chosen,
  };

  const setting = (key: string): number | undefined => integerSetting(owner, settings, key);
  for (const key of Object.keys(settings).filter((name) => name.endsWith('.replication.factor'))) {
    checkReplication(owner, key, setting(key), brokerCount);
  }
  for (const [minimum, factor] of [
    ['min.insync.replicas', 'default.replication.factor'],
    ['transaction.state.log.min.isr', 'transaction.state.log.replication.factor'],
  ]) {
    checkInSync(owner, minimum, setting(minimum), setting(factor));
  }

  const facts = {
    brokerCount,
    defaultReplicationFactor: setting('default.replication.factor'),
    minInSyncReplicas: setting('min.insync.replicas'),
    maxTransactionTimeoutMs: setting('transaction.max.timeout.ms'),
  };
  return { settings, facts };
}
