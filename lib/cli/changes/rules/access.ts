import { AccessRule, covers, parseRule, patternOf, withImplied } from '../../../core/access/access-rule';
import { TOPIC_IN_STATE } from '../../../core/flink/job-state';
import { Use } from '../model/resource';
import { Subject } from '../model/subjects';
import { carriesState, isRunning, restores } from './jobs';
import { HARMLESS, Judgement, loses, Versions, widens } from './rule';

const PLURALS = { Topic: 'topics', Group: 'groups', TransactionalId: 'transactional ids' };
/** Whoever may alter the cluster can write ACLs, and whoever may alter its settings can allow everyone. */
const ADMINISTERS = ['Alter', 'AlterConfigs', 'ClusterAction'];

/** What a client gains and loses in Kafka. `before` is empty for a new client. */
export function accessChanges(before: Use[], after: Use[]): Judgement[] {
  const [had, has] = [before, after].map((uses) => new Set(uses.flatMap(({ rules }) => rules)));
  const widened = new Map<string, Set<string>>();
  const named = new Set<string>();
  for (const { client, cluster, clusterArn, flow, rules } of after) {
    const old = before
      .filter((it) => it.cluster === cluster || (clusterArn && it.clusterArn === clusterArn))
      .flatMap((it) => it.rules);
    for (const text of rules.filter((it) => !old.includes(it))) {
      const [rule, olds] = [parseRule(text), old.map(parseRule)];
      if (olds.some((it) => allows(it, rule))) continue;
      // Every exactly-once sink and Spark source has such a prefix of its own.
      const isRoutine = flow !== undefined && rule.resource !== 'Topic' && !olds.some((it) => allows(rule, it));
      const names =
        rule.resource === 'Cluster'
          ? ADMINISTERS.includes(rule.operation) && 'the whole cluster'
          : rule.pattern !== 'Literal' &&
            !isRoutine &&
            `all ${PLURALS[rule.resource]}${rule.pattern === 'All' ? '' : ` that start with '${rule.name}'`}`;
      const subject = `The access of ${client} on ${cluster} widens to ${names}`;
      if (names) widened.set(subject, (widened.get(subject) ?? new Set<string>()).add(rule.operation));
      else named.add(text);
    }
  }
  // A job's own user is the library's affair, but any other principal is somebody.
  const others = after.filter(
    ({ flow, principal }) => !flow && before.length > 0 && !before.some((it) => it.principal === principal),
  );
  for (const rule of others.flatMap(({ rules }) => rules)) named.add(rule);
  const lost = [...had].filter((rule) => !has.has(rule));
  return [
    ...[...widened]
      .map(([subject, operations]) => `${subject}: ${[...operations].sort().join(', ')}.`)
      .sort()
      .map(widens),
    ...(named.size > 0 ? [{ ...widens(`gains ${[...named].join(', ')}.`), setting: 'access', isExpected: true }] : []),
    ...(lost.length > 0 ? [{ ...HARMLESS, setting: 'access', text: `loses ${lost.join(', ')}.` }] : []),
  ];
}

function allows(rule: AccessRule, other: AccessRule): boolean {
  return (
    rule.resource === other.resource && withImplied(rule.operation).includes(other.operation) && covers(rule, other)
  );
}

/** What a change to a job's sources and sinks means for its state. */
export function flowChanges(versions: Versions): Judgement[] {
  const { old, next } = versions;
  if (next.kind !== 'job' || !carriesState(versions)) return [];
  const sources = (job: Subject): Use[] => job.uses.filter(({ reads, flow }) => reads && flow !== undefined);
  const has = (uses: Use[], { topic }: Use): Use[] =>
    uses.filter((it) => it.reads && covers(patternOf(it.topic), patternOf(topic)));
  const left = sources(old).filter((use) => has(sources(next), use).length === 0);
  // A topic that no source names may still be in the state of one that the job had before.
  const revoked = old.uses.filter(
    (use) => use.reads && has(next.uses, use).length === 0 && (use.flow !== undefined || sources(old).length > 0),
  );
  const moved = sources(old).filter((use) => {
    const same = has(sources(next), use);
    return use.clusterArn && same.length > 0 && same.every((it) => it.clusterArn && it.clusterArn !== use.clusterArn);
  });
  const names = (uses: Use[]): string => [...new Set(uses.map(({ topic }) => `'${topic}'`))].join(', ');
  const kept = left.filter((use) => !revoked.includes(use));
  const isSpark = [...next.settings.keys()].some((name) => name.startsWith('sparkConfiguration'));
  const advice = isSpark
    ? 'Spark has its offsets in the checkpoint, and fails without them. Start it with a new stateDirectory.'
    : TOPIC_IN_STATE;
  return [
    revoked.length > 0 &&
      loses(`would lose its permission to read ${names(revoked)}, which may be in its state. ${advice}`),
    kept.length > 0 && { ...HARMLESS, text: `goes on reading ${names(kept)} for as long as its state has it.` },
    moved.length > 0 &&
      loses(
        `would read ${names(moved)} from what may be another cluster, where the offsets in its state mean nothing.`,
      ),
    ...(next.platform === 'kubernetes' && restores(old) && isRunning(old) ? droppedUsers(old, next) : []),
  ].filter((it) => it !== false);
}

/** Terraform deletes a user before it updates the job that had it. */
function droppedUsers(old: Subject, next: Subject): Judgement[] {
  const kept = next.uses.map(({ principal }) => principal);
  const writers = old.uses.filter(
    ({ reads, rules, principal }) => !reads && rules.length > 0 && !kept.includes(principal),
  );
  return [...new Set(writers.map(({ principal }) => principal))].map((principal) =>
    loses(
      `would lose its user ${principal} before it has taken its savepoint, so it could not commit its last records. Apply running: false first.`,
    ),
  );
}
