import { Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import fc from 'fast-check';
import { KafkaOperation, KafkaPermissions } from 'secure-kafka-constructs';
import * as aws from 'secure-kafka-constructs/aws-terraform';
import { KafkaAuthorizer } from 'secure-kafka-constructs/yarn';
import { aclsIn, all, blanked, msk, newApplication } from '../../support/aws-terraform';
import { resourcesOf, strimzi } from '../../support/kubernetes';
import { SEEDED } from '../../support/owner';
import { streams } from '../../support/streams';
import { Readable } from '../../support/template';
import { bundleOf, kerberos, wantedIn } from '../../support/yarn';

// Jest loads no ES module, so each constant of Kafka's protocol stands for its own name.
jest.mock('@platformatic/kafka', () => {
  const names = new Proxy({}, { get: (_target, name) => name });
  return { AclOperations: names, AclPermissionTypes: names, ResourcePatternTypes: names, ResourceTypes: names };
});
const { toAcl } = jest.requireActual('../../../lib/aws/handlers/kafka-admin/acls');

// Each back end's output is judged by a model of its own authorizer, which shares no code with the library.

const OPERATIONS: Record<string, string[]> = {
  Topic: ['Read', 'Write', 'Create', 'Delete', 'Alter', 'Describe', 'DescribeConfigs', 'AlterConfigs'],
  Group: ['Read', 'Delete', 'Describe'],
  TransactionalId: ['Write', 'Describe'],
  Cluster: ['Create', 'Alter', 'Describe', 'DescribeConfigs', 'AlterConfigs', 'ClusterAction', 'IdempotentWrite'],
};
const NAMES = ['a', 'a.', 'a.b', 'aXb', 'b'];

interface Rule {
  operation: string;
  resource: string;
  pattern: string;
  name: string;
}
type Authorize = (operation: string, resource: string, name: string) => boolean;

const rule = fc.constantFrom(...Object.keys(OPERATIONS), 'Topic').chain((resource) =>
  fc.record({
    resource: fc.constant(resource),
    operation: fc.constantFrom(...OPERATIONS[resource]),
    pattern: fc.constantFrom(...(resource === 'Cluster' ? ['All'] : ['Literal', 'Literal', 'Prefixed', 'All'])),
    name: fc.constantFrom(...NAMES.slice(0, 3)),
  }),
);
const RULE_SETS = fc.sample(fc.array(rule, { minLength: 1, maxLength: 4 }), { ...SEEDED, numRuns: 80 });

function permissionsOf(rules: Rule[]): KafkaPermissions[] {
  const factories = KafkaPermissions as any;
  return rules.map(({ operation, resource, pattern, name }) => {
    if (resource === 'Cluster') return KafkaPermissions.onCluster(operation as KafkaOperation);
    if (pattern === 'All') return factories[`onAll${resource}s`](operation);
    return factories[`on${resource}${pattern === 'Prefixed' ? 'Prefix' : ''}`](name, operation);
  });
}

/** All that a broker lets a client do. It takes a right on the cluster for one on a topic in two places. */
function allowed(authorize: Authorize, writeCoversIdempotence = true): string[] {
  const onCluster = (operation: string) => authorize(operation, 'Cluster', 'kafka-cluster');
  return Object.entries(OPERATIONS).flatMap(([resource, operations]) =>
    operations.flatMap((operation) =>
      (resource === 'Cluster' ? ['kafka-cluster'] : NAMES)
        .filter((name) => {
          if (operation === 'Create')
            return resource === 'Topic' && (onCluster('Create') || authorize('Create', resource, name));
          const writes = operation === 'IdempotentWrite' && NAMES.some((topic) => authorize('Write', 'Topic', topic));
          return (writes && writeCoversIdempotence) || authorize(operation, resource, name);
        })
        .map((name) => `${operation} ${resource} ${name}`),
    ),
  );
}

const plain = (word: string) => word.replaceAll('_', '').toLowerCase();
const glob = (pattern: string, text: string) =>
  pattern.endsWith('*') ? text.startsWith(pattern.slice(0, -1)) : pattern === text;
const IMPLIED_BY: Record<string, string[]> = {
  Describe: ['Read', 'Write', 'Delete', 'Alter'],
  DescribeConfigs: ['AlterConfigs'],
};

function byAcls(acls: Rule[]): Authorize {
  return (operation, resource, name) =>
    acls.some(
      (acl) =>
        plain(acl.resource) === plain(resource) &&
        [operation, ...(IMPLIED_BY[operation] ?? [])].map(plain).includes(plain(acl.operation)) &&
        (/^prefix/i.test(acl.pattern) ? name.startsWith(acl.name) : ['*', name].includes(acl.name)),
    );
}

/** As the admin function sends stored rules to the brokers. */
function byStoredRules(texts: string[]): Authorize {
  const acls: any[] = texts.map((text) => toAcl('User:a', text));
  return byAcls(
    acls.map(({ operation, resourceType, resourcePatternType, resourceName }) => ({
      operation,
      resource: resourceType,
      pattern: resourcePatternType,
      name: resourceName,
    })),
  );
}

function byIam(statements: any[]): Authorize {
  const has = (action: string, resource: string, name: string) =>
    statements.some(
      ({ Action, Resource }) =>
        [Action].flat().includes(`kafka-cluster:${action}`) &&
        [Resource].flat().some((arn: string) => {
          const [, type = 'Cluster', pattern = '*'] = /:(topic|group|transactional-id)\/.*\/([^/]+)$/.exec(arn) ?? [];
          return plain(type.replace('-', '')) === plain(resource) && glob(pattern, name);
        }),
    );
  const ACTIONS: Record<string, string> = {
    ReadTopic: 'ReadData',
    WriteTopic: 'WriteData',
    ReadGroup: 'AlterGroup',
    WriteTransactionalId: 'AlterTransactionalId',
    IdempotentWriteCluster: 'WriteDataIdempotently',
  };
  return (operation, resource, name) => {
    const action =
      ACTIONS[operation + resource] ??
      operation.replace(/(Configs)?$/, (it) => resource + (it && 'DynamicConfiguration'));
    return has('Connect', 'Cluster', '') && has(action, resource, name);
  };
}

function byRanger(policies: any[]): Authorize {
  const access = (operation: string) =>
    plain({ Read: 'consume', Write: 'publish', Alter: 'configure' }[operation] ?? operation);
  return (operation, resource, name) =>
    policies.some(
      ({ resources, policyItems: [{ accesses }] }) =>
        glob(resources[resource === 'Group' ? 'consumergroup' : plain(resource)]?.values[0] ?? '', name) &&
        accesses.some(({ type }: any) =>
          [operation, ...(IMPLIED_BY[operation] ?? [])].map(access).includes(plain(type)),
        ),
    );
}

function bySentry(script: string): Authorize {
  return (operation, resource, name) =>
    [name.toLowerCase(), '*'].some((it) =>
      wantedIn(script).includes(
        `totals Host=*->${resource.replace('Group', 'Consumergroup')}=${it}->action=${plain(operation)}`,
      ),
    );
}

function aclsOfScript(script: string): Rule[] {
  return wantedIn(script).map((grant) => {
    const [, operation, resource, pattern, name] = grant.split(' ');
    return { operation, pattern, resource, name };
  });
}

function onYarn(authorizer: KafkaAuthorizer, judge: (files: Record<string, string>) => Authorize) {
  return (sets: Rule[][]) =>
    sets.map((rules) => {
      const { cluster, flink } = kerberos({ authorizer });
      const job = flink();
      job.allow(cluster, ...permissionsOf(rules));
      return judge(bundleOf(job).files);
    });
}

const notInIam = ({ operation }: Rule) => operation === 'ClusterAction';
const id = (index: number) => `c${index}x`;

/** How each back end renders sets of rules, and the rules that it cannot express. */
const BACK_ENDS: Record<string, [(sets: Rule[][]) => Authorize[], ((rule: Rule) => boolean)?]> = {
  "MSK's ACLs in CDK": [
    (sets) => {
      const { stack, cluster } = streams();
      sets.forEach((rules, index) => cluster.addUser(id(index)).allow(...permissionsOf(rules)));
      const records = new Readable(stack).all('Custom::MskAcls');
      return sets.map((_, index) => byStoredRules(records.find((it) => it.Principal === `User:${id(index)}`).Rules));
    },
  ],
  "MSK's ACLs in Terraform": [
    (sets) => {
      const { stack, cluster } = msk();
      sets.forEach((rules, index) => cluster.addUser(id(index)).allow(...permissionsOf(rules)));
      const lines = aclsIn(stack).map((line) => line.split(/(?<=^\S+) /));
      return sets.map((_, index) =>
        byStoredRules(lines.filter(([user]) => user === `User:${id(index)}`).map((it) => it[1])),
      );
    },
  ],
  'IAM in CDK': [
    (sets) => {
      const { app, cluster } = streams();
      const stack = new Stack(app, 'Team');
      sets.forEach((rules, index) => {
        const role = new iam.Role(stack, id(index), { assumedBy: new iam.AccountRootPrincipal() });
        permissionsOf(rules).forEach((each) => cluster.grant(role, each));
      });
      const policies = new Readable(stack).all('AWS::IAM::Policy');
      const own = (index: number) => policies.filter(({ Roles }) => Roles[0] === `<${id(index)}>`);
      return sets.map((_, index) => byIam(own(index).flatMap((it) => it.PolicyDocument.Statement)));
    },
    notInIam,
  ],
  'IAM in Terraform': [
    (sets) => {
      const { stack, cluster } = msk();
      const props = { authentication: aws.KafkaAuthentication.iam() };
      sets.forEach((rules, index) => newApplication(stack, props, id(index)).allow(cluster, ...permissionsOf(rules)));
      const policies = all(stack, 'iam_role_policy');
      const own = (index: number) => policies.filter(({ key }) => key.startsWith(id(index)));
      return sets.map((_, index) => byIam(own(index).flatMap(({ policy }) => JSON.parse(blanked(policy)).Statement)));
    },
    notInIam,
  ],
  "a cluster's policy": [
    (sets) =>
      [0, 20, 40, 60].flatMap((start) => {
        const { stack, cluster } = streams();
        const role = (index: number) => `arn:aws:iam::222222222222:role/${id(index)}`;
        const part = sets.slice(start, start + 20);
        if (part.length === 0) return [];
        part.forEach((rules, index) => cluster.addPrincipal(role(index)).allow(...permissionsOf(rules)));
        const { Statement } = new Readable(stack).one('AWS::MSK::ClusterPolicy').Policy;
        return part.map((_, index) => byIam(Statement.filter((it: any) => it.Principal.AWS === role(index))));
      }),
    notInIam,
  ],
  Strimzi: [
    (sets) => {
      const { stack, cluster } = strimzi();
      sets.forEach((rules, index) => cluster.addUser(id(index)).allow(...permissionsOf(rules)));
      const users = resourcesOf(stack, 'KafkaUser').map(({ manifest }) => manifest);
      return sets.map((_, index) => {
        const { acls } = users.find(({ metadata }) => metadata.name === id(index)).spec.authorization;
        return byAcls(
          acls.map(({ resource: { type, name = 'kafka-cluster', patternType }, operations: [operation] }: any) => ({
            operation,
            resource: type,
            pattern: patternType,
            name,
          })),
        );
      });
    },
  ],
  'kafka-acls': [onYarn(KafkaAuthorizer.acls(), (files) => byAcls(aclsOfScript(files['grants/kafka-acls.sh'])))],
  Ranger: [
    onYarn(KafkaAuthorizer.ranger('kafka'), (files) =>
      byRanger(Object.keys(files).flatMap((name) => (name.endsWith('.json') ? [JSON.parse(files[name])] : []))),
    ),
  ],
  Sentry: [
    onYarn(KafkaAuthorizer.sentry(), (files) => bySentry(files['grants/sentry.sh'])),
    ({ pattern }) => pattern === 'Prefixed',
  ],
};

test.each(Object.keys(BACK_ENDS))('%s allows just what the rules say, or says that it cannot', (name) => {
  const [render, lacks = () => false] = BACK_ENDS[name];
  const sets = RULE_SETS.filter((rules) => !rules.some(lacks));
  const meant = (rules: Rule[]) => byAcls(rules.map((it) => (it.pattern === 'All' ? { ...it, name: '*' } : it)));

  expect(sets.length).toBeGreaterThan(40);
  // Only Kafka's own authorizer tells a broker that a client may write some topic.
  const given = render(sets).map((it) => allowed(it, !['Ranger', 'Sentry'].includes(name)));
  expect(given).toEqual(sets.map((rules) => allowed(meant(rules))));
  for (const rules of RULE_SETS.filter((each) => !sets.includes(each)).slice(0, 3)) {
    expect(() => render([rules])).toThrow(/it needs '.*', which (IAM|Sentry) cannot grant/);
  }
});

test.each(['IAM in CDK', 'Strimzi', 'Ranger', 'Sentry'])("%s says that it lacks Kafka 4's two-phase commit", (name) => {
  const rules = [{ operation: 'TwoPhaseCommit', resource: 'TransactionalId', pattern: 'Literal', name: 'a' }];
  expect(() => BACK_ENDS[name][0]([rules])).toThrow(/cannot grant\. Leave that operation out/);
});
