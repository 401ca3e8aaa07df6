import { Owner, refuse, shown } from './errors';
import { checkName, NameRule, WORD_CHARACTERS } from './values';

// Kafka's rule for topics. Groups and transactional ids follow it too: it keeps out the `*` that would widen an ACL,
// and whatever has a meaning in an ARN.
export const KAFKA_NAME: NameRule = { ...WORD_CHARACTERS, maxLength: 249 };

const INTERNAL_TOPIC = /^__(consumer_offsets|transaction_state|cluster_metadata|share_group_state|amazon_msk_.*)$/;

export function checkTopicName(owner: Owner, name: string): void {
  checkName(owner, 'topic name', name, KAFKA_NAME);
  if (name === '.' || name === '..' || INTERNAL_TOPIC.test(name)) {
    refuse(owner, `topic name ${shown(name)} is reserved by Kafka`, 'Choose another name.');
  }
}

export function checkGroupId(owner: Owner, groupId: string): void {
  checkName(owner, 'consumer group', groupId, KAFKA_NAME);
}

export function checkTransactionalIdPrefix(owner: Owner, prefix: string): void {
  checkName(owner, 'transactional-id prefix', prefix, KAFKA_NAME);
}
