import { parseRule } from '../../../core/access/access-rule';
import { managedStatements } from '../../../rehearsal/aws/managed-policies';
import { allows } from '../../../rehearsal/aws/policies';
import { iamAllowsBy } from '../../../rehearsal/run/decisions';
import { decodeJson, display } from '../../expressions/texts';
import { itemsOf, Json, mapTexts, Unsettled, Value } from '../../expressions/value';
import { Resource } from '../model/resource';
import { resourceType } from '../model/setting-names';
import { bodyOf, HELPER, Subject } from '../model/subjects';
import { Judgement, widens } from './rule';

// IAM is always on in the library's clusters, and no ACL limits it. So any statement of the app can open a cluster.

/** One action on one resource. `Not ` starts an action or a resource that stands for all the others. */
interface Permission {
  readonly effect: string;
  readonly action: string;
  readonly resource: string;
  /** Set in a resource policy and a trust policy. */
  readonly principal?: string;
  readonly condition?: string;
  /** The path of its policy. */
  readonly path: string;
}

const UNREAD = 'a policy that is not in the app';
const DOCUMENTS =
  /^(assume_?role_?policy(document)?|policy(document)?|keypolicy|resourcepolicy|policies|inline_policy)$/i;
const OPENS_KAFKA = [
  ...['ReadData', 'WriteData', 'AlterCluster', 'DeleteTopic', 'AlterTopic', 'AlterGroup'].map(
    (it) => `kafka-cluster:${it}`,
  ),
  ...[
    'BatchAssociateScramSecret',
    'UpdateSecurity',
    'UpdateClusterConfiguration',
    'PutClusterPolicy',
    'DeleteTopic',
    'DeleteCluster',
  ].map((it) => `kafka:${it}`),
];
/** It finds the type and the name of a resource, after its cluster's name and id. */
const KAFKA_ARN = /:(topic|group|transactional-id)\/(?:<[^>]*>|[^/]*)\/(?:<[^>]*>|[^/]*)\/(.*)$/;
const OPENS_SECRETS = ['secretsmanager:GetSecretValue', 'sts:AssumeRole', 'iam:PutRolePolicy'];
/** The policies of the library's own functions, by their paths below a subject. */
const OF_HANDLERS = /^(Run\w*|Admin|Provider|ReleaseUsers|Connectivity)(\/(?!.*DefaultPolicy)|$)/;

/** What the policies of a subject, or of the rest of the app, allow that they did not. */
export function iamChanges(older: Resource[], newer: Resource[], subject?: Subject): (Judgement & { path: string })[] {
  if (policyText(older) === policyText(newer)) return [];
  const [before, after] = [older, newer].map((resources) => permissionsIn(resources, subject));
  const found = new Map<string, Judgement & { path: string; permissions: string[] }>();
  const note = ({ path, action, resource, principal }: Permission, judgement: Judgement | undefined): void => {
    if (!judgement) return;
    const key = `${judgement.text} ${subject ? '' : path}`;
    const text = `${action}${resource && ` on ${resource}`}${principal ? ` to ${principal}` : ''}`;
    found.set(key, { ...judgement, path, permissions: [...(found.get(key)?.permissions ?? []), text] });
  };
  for (const [key, it] of after)
    if (it.effect !== 'Deny' && !before.has(key)) note(it, gain(it, subject, older.length === 0));
  for (const [key, it] of before) {
    if (it.effect === 'Deny' && !after.has(key) && newer.length > 0 && (subject || opensKafka(it)))
      note(it, widens('would no longer deny #.'));
  }
  const [had, has] = [older, newer].map(rolesOutside);
  for (const role of subject && had.length > 0 ? has.filter((it) => !had.includes(it)) : [])
    found.set(role, {
      ...widens(`gives its permissions to the role #.`),
      isExpected: true,
      path: '',
      permissions: [role],
    });
  return [...found.values()].map(({ permissions, text, ...rest }) => {
    const list = permissions.length > 4 ? [...permissions.slice(0, 3), `${permissions.length - 3} more`] : permissions;
    return { ...rest, text: text!.replace('#', () => list.join(', ')) };
  });
}

/** The statements that let someone read or write topics, or may for all that is known, and that the library has not derived. */
export function foreignDataAccess(
  resources: Resource[],
  subject?: Subject,
): { path: string; operation: 'Read' | 'Write'; topics: string; isUnread: boolean }[] {
  const policies = new Set(resources.filter(({ type }) => /(iam|msk).*policy$/i.test(type)).map(({ path }) => path));
  return [...permissionsIn(resources, subject).values()].flatMap((permission) => {
    const { effect, action, resource, path } = permission;
    const isUnread = action === UNREAD && policies.has(path);
    const opens = effect !== 'Deny' && opensKafka(permission) && !(subject && isDerived(permission, subject));
    if (!(opens || isUnread) || /^arn:.*:(cluster|group|transactional-id)\//.test(resource)) return [];
    const name = (opens && !resource.startsWith('Not ') && KAFKA_ARN.exec(resource)?.[2]) || '*';
    return (['Read', 'Write'] as const)
      .filter((operation) => isUnread || matchesAny(action, [`kafka-cluster:${operation}Data`]))
      .map((operation) => ({ path, operation, topics: name.replace(/[*?].*/, '*'), isUnread }));
  });
}

/** The names of the roles from outside the app that these policies are attached to. */
function rolesOutside(resources: Resource[]): string[] {
  const roles = resources.filter(isPolicy).flatMap((it) => itemsOf(bodyOf(it).Roles ?? bodyOf(it).role));
  return [...new Set(roles.filter((it) => typeof it === 'string'))];
}

function policyText(resources: Resource[]): string {
  return JSON.stringify(resources.filter(isPolicy).map(bodyOf));
}

function isPolicy({ type }: Resource): boolean {
  return resourceType(type)?.rest === 'policies';
}

/** The text has `#` in the place of the permissions. */
function gain(permission: Permission, subject: Subject | undefined, isNew: boolean): Judgement | undefined {
  const { action, resource, principal, condition } = permission;
  if (opensKafka(permission)) {
    return subject && isDerived(permission, subject)
      ? undefined
      : widens('would allow # through IAM, which no ACL limits.');
  }
  if (!subject || (subject.kind === 'client' && !principal)) return undefined;
  if (action === UNREAD) return { verdict: 'not judged', text: 'would get #.' };
  if (principal?.includes('"*"') && !condition) return widens('would allow #, which is anyone.');
  if (action.startsWith('sts:') && principal && !principal.includes('"Service"'))
    return isNew || subject.kind !== 'job' ? undefined : widens('would allow #.');
  const isUnbounded =
    /^(Not |\*$|[\w-]+:\*$)/.test(action) || (/^(\*|Not .*)$/.test(resource) && matchesAny(action, OPENS_SECRETS));
  if (isUnbounded && !principal) return widens('would allow # to its role.');
  // Each new build of the code is another object.
  const code = ['code', 'step'].flatMap((name) => subject.settings.get(name)?.items ?? []);
  const isOwnCode =
    action.startsWith('s3:GetObject') && code.some((it) => resource.endsWith(`/${it.split('/').at(-1)}`));
  const secrets = subject.resources.filter(({ type }) => /secret$/i.test(type)).flatMap((it) => it.handles());
  const isOwnSecret = secrets.includes(resource) || (secrets.length > 0 && !!condition?.includes('secretsmanager'));
  return isNew || isOwnSecret || isOwnCode || action === 'kafka-cluster:Connect'
    ? undefined
    : { ...widens('gains #.'), isExpected: true };
}

function opensKafka({ action, resource }: Permission): boolean {
  const isElsewhere = /^arn:[^:]*:(?!kafka|\*)[\w-]+:/.test(resource);
  return (
    !isElsewhere && ((/^kafka-cluster:/i.test(action) && !/:Connect$/i.test(action)) || matchesAny(action, OPENS_KAFKA))
  );
}

function matchesAny(action: string, names: string[]): boolean {
  if (!/[*?]|^Not /.test(action)) return names.some((name) => name.toLowerCase() === action.toLowerCase());
  const statement = action.startsWith('Not ') ? { NotAction: action.slice(4).split(' ') } : { Action: action };
  return names.some((name) => allows([{ Effect: 'Allow', Resource: '*', ...statement }], name, ''));
}

/** Whether it follows from the permissions that the subject has asked the library for. Those are judged as access rules. */
function isDerived({ action, resource }: Permission, { uses, members, kind }: Subject): boolean {
  const rules = [...uses, ...members.flatMap((it) => it.uses)]
    .filter(({ signIn }) => signIn === 'AWS_MSK_IAM')
    .flatMap((it) => it.rules);
  const [, type = '', name = ''] = KAFKA_ARN.exec(resource) ?? [];
  const [, verb] = /^kafka-cluster:(\w+)$/.exec(action) ?? [];
  return (
    kind !== 'helper' &&
    rules.length > 0 &&
    !!verb &&
    resource !== '*' &&
    iamAllowsBy(rules.map(parseRule), verb, type, name)
  );
}

function permissionsIn(resources: Resource[], subject?: Subject): Map<string, Permission> {
  const all = new Map<string, Permission>();
  for (const resource of resources.filter(isPolicy)) {
    const { path, type } = resource;
    const isOwn = subject && path.startsWith(`${subject.path}/`) && !/msk/i.test(type);
    if (isOwn && (HELPER.test(path) || OF_HANDLERS.test(path.slice(subject.path.length + 1)))) continue;
    const body = bodyOf(resource);
    // Outside a subject, a statement is new to each role that gets it.
    const holder = subject ? '' : display(JSON.stringify(mapTexts(body.Roles ?? body.role ?? path, display)));
    for (const statement of statementsIn(body)) {
      const {
        Effect: effect = 'Allow',
        Action,
        NotAction,
        Resource,
        NotResource,
        Principal,
        Condition,
      } = mapTexts(statement, display) as Json;
      const listOf = (items: Json, others: Json): string[] =>
        others ? [`Not ${itemsOf(others).join(' ')}`] : [items ?? ''].flat();
      const [principal, condition] = [Principal, Condition].map((it) =>
        Object.keys(it ?? {}).length > 0 ? JSON.stringify(it) : undefined,
      );
      for (const action of listOf(Action, NotAction)) {
        for (const resource of listOf(Resource, NotResource))
          all.set([holder, effect, action, resource, principal, condition].join('\n'), {
            effect,
            action,
            resource,
            principal,
            condition,
            path,
          });
      }
    }
  }
  return all;
}

function statementsIn(body: Json): Value[] {
  const inDocument = (given: Json): Value[] => {
    const document: Json = typeof given === 'string' || given instanceof Unsettled ? decodeJson(given) : given;
    if (document instanceof Unsettled) return [{ Action: UNREAD, Resource: document }];
    const inner = document?.PolicyDocument ?? document?.policy;
    return inner
      ? inDocument(inner)
      : itemsOf(document?.Statement).map((it) => (it instanceof Unsettled ? { Action: UNREAD, Resource: it } : it));
  };
  const documents = Object.entries<Value>(body).flatMap(([key, value]) => (DOCUMENTS.test(key) ? itemsOf(value) : []));
  // A policy of the app has an ARN that is wholly unknown, and is read where it is declared.
  const attached = itemsOf(body.ManagedPolicyArns ?? body.managed_policy_arns ?? body.policy_arn)
    .map(display)
    .filter((it) => it.startsWith('arn:'));
  const ofArn = (arn: string): Json[] => {
    if (/:aws:policy\/(PowerUserAccess|AmazonMSKFullAccess)$/.test(arn)) return [{ Action: 'kafka:*', Resource: '*' }];
    return managedStatements(arn).length > 0 ? managedStatements(arn) : [{ Action: UNREAD, Resource: arn }];
  };
  return [...documents.flatMap(inDocument), ...attached.flatMap(ofArn)];
}
