import { ALL, literal, ruleFor } from '../../../core/access/access-rule';
import { ClientAccess } from '../../../core/access/client-access';
import { stableName } from '../../../core/naming/stable-name';
import { Owner, refuse, shown, warn } from '../../../core/validation/errors';
import { checkResourceName } from '../../../core/validation/kafka-names';
import { checkName } from '../../../core/validation/values';

// What Lambda's event sources ask of an MSK cluster.

const POLLER_GROUP = {
  characters: 'a-zA-Z0-9/*:_+=.@-',
  described: 'what Lambda takes: letters, digits and the signs / * : _ + = . @ -',
  maxLength: Infinity,
};

export function defaultPollerGroup(clientPath: readonly string[], topicName: string): string {
  return stableName([...clientPath, topicName], 100);
}

/** A reader's access, with what the pollers need beyond it. */
export function pollerAccess(owner: Owner, access: ClientAccess): ClientAccess {
  for (const group of access.groupIds ?? []) checkName(owner, 'kafkaConsumerGroupId', group, POLLER_GROUP);
  const rule = ruleFor('DescribeConfigs', 'Cluster', ALL, "Lambda's pollers ask for it");
  return { ...access, rules: [...access.rules, rule] };
}

/** How a destination for failed records starts if it is a topic, which is then on the source's cluster. */
export const TOPIC_DESTINATION = 'kafka://';

/** Undefined for a queue, an SNS topic or a bucket. */
export function failureTopicIn(destination?: string): string | undefined {
  return String(destination).startsWith(TOPIC_DESTINATION) ? destination!.slice(TOPIC_DESTINATION.length) : undefined;
}

/** Lambda writes failed records as the principal that it polls as. */
export function failureAccess(owner: Owner, sourceName: string, topicName: string): ClientAccess {
  checkResourceName(owner, 'topic', topicName);
  if (topicName === sourceName) {
    const problem = `it would send the failed records of ${shown(topicName)} to that same topic, which Lambda refuses`;
    refuse(owner, problem, 'Name another topic.');
  }
  const topic = { topicName, _selection: { patterns: [literal(topicName)], members: [] } };
  const rule = ruleFor('Write', 'Topic', literal(topicName), 'to keep the records that failed');
  return { topics: [topic], isTopicUse: true, rules: [rule] };
}

export function checkPollerAuthentication(owner: Owner, choice: { readonly method: string }): void {
  if (choice.method === 'mutualTls' || ['assumeRoleArn', 'usernameField', 'passwordField'].some((it) => it in choice)) {
    const problem = "Lambda authenticates as the function's own role, or with a secret's username and password";
    refuse(owner, problem, 'Use KafkaAuthentication.iam(), scram() or existingScram() with their default fields.');
  }
}

/** Unless the cluster says so, only an event source in its own stack is admitted: a client never changes another. */
export function checkPollersAdmitted(owner: Owner, cluster: Owner, isAdmitted: boolean): void {
  if (isAdmitted) return;
  const problem = `it polls ${cluster.node.path}, which does not admit Lambda's pollers`;
  refuse(owner, problem, 'Set lambdaEventSources to true on the cluster.');
}

export function warnOfUnmanagedPollers(owner: Owner, cluster: Owner): void {
  const message = `Lambda polls ${cluster.node.path} from the brokers' own subnets and security groups. Its owner has to admit those to the brokers, and give them a path to Lambda and STS, as lambdaEventSources does.`;
  warn(owner, 'unmanagedPollers', message);
}
