import { TOPIC_SETTINGS } from '../../../core/cluster/topic-settings';
import { editsBetween } from '../../../core/naming/nearest';
import { isDeferred } from '../../../core/tokens/deferred';
import { Owner, shown, warn } from '../../../core/validation/errors';
import { ClusterKind } from './cluster-shape';
import { EXPRESS_BROKER_KEYS, EXPRESS_TOPIC_KEYS, STANDARD_BROKER_KEYS } from './setting-keys';

// AWS adds to what it takes, so nothing here is refused. Each id ends in the key, so that one can be acknowledged alone.

const MS_IN: Record<string, number> = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000 };
const CUSTOM_LISTENER = /^\s*\w+:\/\/.+:\d+\+\{broker_id\}\s*$/;

export function warnOfBrokerSettings(owner: Owner, settings: Record<string, string>, kind: ClusterKind): void {
  const isExpress = kind === 'express';
  const [keys, others] = isExpress
    ? [EXPRESS_BROKER_KEYS, STANDARD_BROKER_KEYS]
    : [STANDARD_BROKER_KEYS, EXPRESS_BROKER_KEYS];
  for (const key of unknownKeys(settings, keys)) {
    const problem = `${shown(key)} in brokerSettings is not a key that MSK is known to take for ${isExpress ? 'Express' : 'standard'} brokers`;
    // A key that the other brokers take is no slip, however near it is to another.
    const nearest = others.includes(key) ? undefined : nearestKey(key, keys);
    warn(owner, `brokerSetting:${key}`, `${problem}. ${advice(key, settings[key], keys, nearest)}`);
  }
  if (isExpress) warnOfCompactionLag(owner, 'brokerSetting', 'log.cleaner.max.compaction.lag.ms', settings);

  const key = 'custom.advertised.listeners';
  const listeners = settings[key];
  if (listeners && !isDeferred(listeners) && !listeners.split(',').every((each) => CUSTOM_LISTENER.test(each))) {
    const problem = `${shown(key)} is ${shown(listeners)}, and MSK wants a port for each broker`;
    warn(owner, `brokerSetting:${key}`, `${problem}. Write each listener as 'NAME://host:port+{broker_id}'.`);
  }
}

export function warnOfExpressTopic(owner: Owner, config: Record<string, string>): void {
  // A key that Kafka itself lacks has been told of already.
  for (const key of unknownKeys(config, EXPRESS_TOPIC_KEYS).filter((each) => Object.hasOwn(TOPIC_SETTINGS, each))) {
    const problem = `${shown(key)} in config is not a key that Express brokers are known to take`;
    const fix = advice(key, config[key], EXPRESS_TOPIC_KEYS, nearestKey(key, EXPRESS_TOPIC_KEYS));
    warn(owner, `topicSetting:${key}`, `${problem}. ${fix}`);
  }
  warnOfCompactionLag(owner, 'topicSetting', 'max.compaction.lag.ms', config);
}

function unknownKeys(settings: Record<string, string>, keys: readonly string[]): string[] {
  return Object.keys(settings).filter((key) => !isDeferred(key) && !keys.includes(key));
}

function advice(key: string, value: string, keys: readonly string[], nearest?: string): string {
  const [, stem, unit] = /^(.+)\.(second|minute|hour|day)s?$/.exec(key) ?? [];
  const inMs = unit && [`${stem}.ms`, `${stem.replace(/^log\./, '')}.ms`].find((each) => keys.includes(each));
  // The same number in another unit would delete records early.
  if (inMs && !nearest?.endsWith(`.${unit}s`)) {
    const converted = /^\d+$/.test(value) ? `to '${Number(value) * MS_IN[unit]}'` : 'in milliseconds';
    return `Set ${shown(inMs)} ${converted} instead.`;
  }
  return nearest ? `Did you mean ${shown(nearest)}?` : 'Leave it out, unless AWS has added it since.';
}

function warnOfCompactionLag(
  owner: Owner,
  id: 'brokerSetting' | 'topicSetting',
  key: string,
  settings: Record<string, string>,
): void {
  if (Number(settings[key]) < MS_IN.day) {
    const problem = `${shown(key)} is ${shown(settings[key])}, and Express brokers take no less than a day`;
    warn(owner, `${id}:${key}`, `${problem}. Set it to '${MS_IN.day}' or more.`);
  }
}

/** The key that `given` is most likely a slip for, if any is near enough. */
function nearestKey(given: string, keys: readonly string[]): string | undefined {
  const spelt = given.toLowerCase().replace(/[_-]/g, '.');
  const words = (key: string): string => key.split('.').sort().join('.');
  const reordered = keys.find((key) => words(key) === words(spelt));
  if (reordered) return reordered;

  const near = keys
    .map((key) => ({ key, edits: editsBetween(spelt, key) }))
    // A topic's setting often has a broker's name without the 'log.'.
    .filter(({ key, edits }) => edits <= 3 || key === `log.${spelt}` || spelt === `log.${key}`);
  return near.sort((a, b) => a.edits - b.edits)[0]?.key;
}
