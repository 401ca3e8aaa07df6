import { Owner } from '../validation/errors';
import { checkGroupId, checkTransactionalIdPrefix } from '../validation/kafka-names';
import { AccessRule, readerRules, writerRules } from './access-rule';

/** What a client other than a job does with a topic. Unlike a job, it has a group or transactions only if it says so. */
export interface ClientAccess {
  readonly topic: string;
  readonly groupId?: string;
  readonly transactionalIdPrefix?: string;
  readonly rules: readonly AccessRule[];
}

export function planRead(client: Owner, topic: string, groupId?: string): ClientAccess {
  if (groupId !== undefined) checkGroupId(client, groupId);
  return { topic, groupId, rules: readerRules(topic, groupId) };
}

export function planWrite(client: Owner, topic: string, transactionalIdPrefix?: string): ClientAccess {
  if (transactionalIdPrefix !== undefined) checkTransactionalIdPrefix(client, transactionalIdPrefix);
  return { topic, transactionalIdPrefix, rules: writerRules(topic, transactionalIdPrefix) };
}
