import { Owner, refuse, shown } from './errors';

export function checkIsTopic(client: Owner, topic: { cluster: unknown; topicName: string }): void {
  if (!topic?.cluster || topic.topicName === undefined) {
    refuse(client, `${shown(topic)} is not a topic`, 'Pass what cluster.addTopic() or importTopic() returned.');
  }
}

/** For a user or a grant, which is on one cluster. */
export function checkTopicIsOn(user: Owner, cluster: Owner, topic: { cluster: Owner; topicName: string }): void {
  checkIsTopic(user, topic);
  if (topic.cluster !== cluster) {
    const problem = `topic ${shown(topic.topicName)} is on ${topic.cluster.node.path}, and the user on ${cluster.node.path}`;
    refuse(user, problem, "Grant it on the topic's cluster, to a user of that cluster.");
  }
}

/** A client has one identity on a cluster. */
export function checkSameAuthentication(client: Owner, cluster: Owner, first: object, second: object): void {
  if (!isSame(first, second)) {
    refuse(
      client,
      `it authenticates to ${cluster.node.path} in two ways`,
      'Give the same authentication for all its topics and grants.',
    );
  }
}

function isSame(a: unknown, b: unknown): boolean {
  const isPlain = (value: unknown): value is Record<string, unknown> => value?.constructor?.name === 'Object';
  if (!isPlain(a) || !isPlain(b)) return a === b;
  return Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key]));
}
