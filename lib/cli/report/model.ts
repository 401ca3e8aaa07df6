import { covers, literal, patternOf, ruleFor, withWildcard, wordsOfRule } from '../../core/access/access-rule';
import {
  DeclaredTopic,
  GrantedPermission,
  inOrder,
  KafkaModel,
  permissionFor,
  permissionsIn,
} from '../../core/model/kafka-model';
import { aclsOf } from '../brokers/declared';
import { Resource, Use } from '../changes/model/resource';
import { App, Subject } from '../changes/model/subjects';
import { foreignDataAccess } from '../changes/rules/iam';
import { display } from '../expressions/texts';
import { Output } from '../readers/model';

// The constructs' metadata says what the library was asked for. What is deployed may allow more, so the resources are read too.

/** The client of a permission that needs no ACL. */
export const ANYONE = 'anyone';
/** The cluster of a permission that was written by hand, which may hold on any of them. */
export const ANY_CLUSTER = '*';

/** The model of a synthesised app, with its overrides and with what else in it lets someone read or write. */
export function modelOf(output: Output, app: App, isChosen: (stack: string) => boolean = () => true): KafkaModel {
  const subjects = app.subjects.filter(({ stack }) => isChosen(stack));
  const others = app.others.filter(({ stack }) => isChosen(stack));
  const topics = topicsIn(output.topics, subjects);
  const uses = app.subjects.flatMap((it) => it.uses);
  const isDerived = derivedAcls(uses);
  const permissions = [
    ...output.accesses.flatMap(permissionsIn),
    ...output.accesses
      .filter(({ principal, rules }) => rules.length === 0 || principal === '*')
      .flatMap(permissionsIn)
      .map((it) => ({ ...it, client: ANYONE, principal: undefined })),
    ...subjects.filter(({ kind }) => kind === 'cluster').flatMap((cluster) => openings(cluster, topics, uses)),
    ...subjects.flatMap((subject) => writtenByHand(subject.resources, isDerived, subject)),
    ...writtenByHand(others, isDerived),
  ];
  return inOrder({ topics, permissions });
}

function topicsIn(declared: DeclaredTopic[], subjects: Subject[]): DeclaredTopic[] {
  // YARN has no overrides, and its scripts do not have the constructs' paths.
  const onYarn = subjects.some(({ platform }) => platform === 'yarn');
  const clusters = new Map(declared.map(({ path, cluster }) => [path, cluster]));
  const topics = subjects.filter(({ kind, platform }) => kind === 'topic' && platform !== 'yarn');
  return [
    ...(onYarn ? declared.filter(({ path }) => !topics.some((it) => it.path === path)) : []),
    ...topics.map((topic) => {
      const count = (name: string): number | undefined => Number(topic.get(name)) || undefined;
      const keys = [...topic.settings.keys()].filter((name) => name.startsWith('config ')).sort();
      return {
        path: topic.path,
        cluster: clusters.get(topic.path) ?? topic.cluster?.path ?? ANY_CLUSTER,
        topicName: topic.name,
        partitions: count('partitions'),
        replicationFactor: count('replicationFactor'),
        config: Object.fromEntries(keys.map((name) => [name.slice('config '.length), topic.get(name)!])),
      };
    }),
  ];
}

function onTopics(
  holder: Pick<GrantedPermission, 'client' | 'cluster' | 'principal'>,
  topics: string,
  reason: string,
  operations: GrantedPermission['operation'][] = ['Read', 'Write'],
): GrantedPermission[] {
  return operations.map((operation) => permissionFor(holder, ruleFor(operation, 'Topic', patternOf(topics), reason)));
}

/** What the settings of a cluster that the app creates allow without an ACL. */
function openings(subject: Subject, topics: DeclaredTopic[], uses: Use[]): GrantedPermission[] {
  const cluster = subject.path;
  const isStrimzi = subject.platform === 'kubernetes';
  if (isStrimzi && !subject.get('authorization'))
    return onTopics({ client: ANYONE, cluster }, '*', 'the cluster has no authorizer');

  const superUsers = (subject.settings.get('superUsers')?.items ?? []).flatMap((principal) =>
    onTopics({ client: principal === 'ANONYMOUS' ? ANYONE : principal, cluster, principal }, '*', 'it is a super user'),
  );
  const hasAcls = ['scramEnabled', 'certificateAuthorities', 'unauthenticated'].some(
    (name) => (subject.get(name) ?? 'false') !== 'false',
  );
  // MSK allows everyone unless its configuration says otherwise.
  const allowsEveryone = subject.get('brokerSettings allow.everyone.if.no.acl.found') ?? String(!isStrimzi);
  if (allowsEveryone === 'false' || !(isStrimzi || hasAcls)) return superUsers;

  const acls = uses
    .filter((it) => it.cluster === cluster && it.signIn !== 'AWS_MSK_IAM')
    .flatMap(({ rules }) => rules.map(wordsOfRule))
    .filter(({ resource }) => resource === 'Topic');
  const open = topics.filter((it) => it.cluster === cluster && !acls.some((acl) => covers(acl, literal(it.topicName))));
  const reason = 'it has no ACL, and the cluster may then allow everyone';
  return [...superUsers, ...open.flatMap(({ topicName }) => onTopics({ client: ANYONE, cluster }, topicName, reason))];
}

/** Under `deferAclRevocation`, a user's ACLs are those that it was given, and for one apply those that it had. */
const DEFERRED = /concat\(local\.[\w-]+_acls, \[for old /;

type AclTest = (principal: string, rule: string, owner?: Subject) => boolean;

/** The metadata only describes a principal that is in a secret, so its ACLs are known by the client that owns them. */
function derivedAcls(uses: Use[]): AclTest {
  const known = new Set(uses.flatMap(({ principal, rules }) => rules.map((rule) => `User:${principal} ${rule}`)));
  return (principal, rule, owner) =>
    known.has(`${principal} ${rule}`) ||
    (principal.includes('<') && !!owner?.uses.some(({ rules }) => rules.includes(rule)));
}

/** The ACLs and IAM statements that let someone read or write, and that the library was not asked for. */
function writtenByHand(resources: Resource[], isDerived: AclTest, owner?: Subject): GrantedPermission[] {
  const clientOf = (path: string): string => (owner?.uses.length ? owner.path : path);
  const acls = resources.flatMap((resource) =>
    aclsOf(resource).flatMap((acl) => {
      const [principal, text] = [display(acl.principal), display(acl.rule)];
      if (isDerived(principal, text, owner)) return [];
      // What is no rule is known only at deployment, and may be any.
      const rule = wordsOfRule(text);
      if (rule.operation ? rule.resource !== 'Topic' : DEFERRED.test(JSON.stringify(resource.raw))) return [];
      const isAny = !rule.operation || text.startsWith('All ');
      const operations = (['Read', 'Write'] as const).filter((it) => isAny || rule.operation === it);
      const client = principal === 'User:*' ? ANYONE : clientOf(resource.path);
      const holder = { client, cluster: ANY_CLUSTER, principal: principal.replace(/^User:/, '') };
      return onTopics(holder, withWildcard(rule), `${resource.path} has this ACL`, operations);
    }),
  );
  const statements = foreignDataAccess(resources, owner).flatMap(({ path, operation, topics, isUnread }) => {
    const client = clientOf(path);
    const policy = client === path ? 'this IAM policy' : path;
    const reason = isUnread ? `${policy} may allow it, since only a deployment knows its text` : `${policy} allows it`;
    return onTopics({ client, cluster: ANY_CLUSTER }, topics, reason, [operation]);
  });
  return [...acls, ...statements];
}
