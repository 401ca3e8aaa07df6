import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { KafkaAuthorizer } from 'secure-kafka-constructs/yarn';
import { tempFolder } from '../../support/files';
import { hostWith, identity, kerberos } from '../../support/yarn';

/** The cluster's script, for jobs that each read some topics in the group `g`. */
function scriptFor(
  jobs: Record<string, string[]>,
  { grantOwner = undefined as string | undefined, group = 'Streams' } = {},
) {
  const { cluster, flink } = kerberos({ authorizer: KafkaAuthorizer.sentry(), grantOwner });
  for (const [jobName, topics] of Object.entries(jobs)) {
    const job = flink({ jobName, identity: { ...identity, group } }, jobName);
    for (const topic of topics) job.addSource(topic, cluster.importTopic(topic), { groupId: 'g', shared: true });
  }
  const folder = tempFolder();
  cluster.writeScripts(folder);
  return join(folder, 'grants/sentry.sh');
}

function sentryWith(roles = {}) {
  const host = hostWith({
    'kafka-sentry': `exec '${process.execPath}' '${__dirname}/../../support/kafka-sentry.cjs' "$@"`,
  });
  const file = join(host.folder, 'sentry.json');
  writeFileSync(file, JSON.stringify(roles));
  const state = () => JSON.parse(readFileSync(file, 'utf8'));
  return {
    state,
    run(...command: string[]) {
      const { status, output } = host.run(command);
      expect(status === 0 || output).toBe(true);
      return output;
    },
    /** What a group may read. */
    readBy: (group = 'Streams') =>
      Object.values<any>(state())
        .filter(({ groups }) => groups.includes(group))
        .flatMap(({ privileges }) => privileges.flatMap((it: string) => /TOPIC=(.*)->action=read/.exec(it)?.[1] ?? []))
        .sort(),
  };
}

test("a job's role has its privileges, with Describe spelt out, and follows the job's sources and its group", () => {
  const sentry = sentryWith();
  sentry.run(scriptFor({ 'My-job': ['Orders', 'more'] }, { grantOwner: 'Shop' }));
  expect(sentry.state().my_job).toEqual({
    groups: ['Streams'],
    privileges: ['CONSUMERGROUP=g', 'TOPIC=more', 'TOPIC=orders'].flatMap((it) =>
      ['describe', 'read'].map((action) => `HOST=*->${it}->action=${action}`),
    ),
  });

  const less = scriptFor({ 'My-job': ['Orders'] }, { grantOwner: 'Shop' });
  expect(sentry.run(less, '--dry-run').match(/^[+=-] .*/gm)).toEqual([
    '- my_job Host=*->Topic=more->action=describe',
    '- my_job Host=*->Topic=more->action=read',
  ]);
  expect(sentry.readBy()).toEqual(['more', 'orders']);
  sentry.run(less);
  expect(sentry.readBy()).toEqual(['orders']);

  sentry.run(scriptFor({ 'My-job': ['Orders'] }, { grantOwner: 'Shop', group: 'other' }));
  expect([sentry.readBy(), sentry.readBy('other')]).toEqual([[], ['orders']]);
  sentry.run(scriptFor({}, { grantOwner: 'Shop' }));
  expect(sentry.state()).toEqual({});
});

test('with no owner, a removed job is listed, and revoked by name. What its role had before stays', () => {
  const before = { groups: ['analysts'], privileges: ['HOST=*->TOPIC=theirs->action=read'] };
  const sentry = sentryWith({ one: before });
  sentry.run(scriptFor({ one: ['a'], two: ['b'] }));
  const script = scriptFor({ two: ['b'] });
  const [, client] = /are not in this app: (\S+)\./.exec(sentry.run(script))!;
  expect(sentry.readBy()).toEqual(['a', 'b', 'theirs']);
  sentry.run(script, '--revoke', client);
  expect([sentry.readBy(), sentry.state().one]).toEqual([['b'], before]);
});

test('a role that an earlier release made is revoked once it is adopted', () => {
  const privileges = ['CONSUMERGROUP=g', 'TOPIC=a'].flatMap((it) =>
    ['read', 'describe'].map((action) => `HOST=*->${it}->action=${action}`),
  );
  const sentry = sentryWith({ one: { groups: ['Streams'], privileges } });
  const script = scriptFor({ one: ['a'] });
  expect(sentry.run(script)).toMatch(/without --adopt[^]*there is nothing to change/);
  sentry.run(script, '--adopt');
  sentry.run(script, '--revoke-all');
  expect(sentry.state()).toEqual({});
});

test.each([undefined, 'second'])(
  "a job of the same name in another app, with the owner %s, revokes an unowned claim's grants only if told to",
  (grantOwner) => {
    const sentry = sentryWith();
    sentry.run(scriptFor({ one: ['a'] }));
    const second = scriptFor({ one: ['b'] }, { grantOwner });
    expect(sentry.run(second)).toMatch(/Topic=a->action=read \(is not declared, and stays[^]*--revoke _\/one\//);
    expect(sentry.readBy()).toEqual(['a', 'b']);
    sentry.run(second, '--adopt');
    expect(sentry.readBy()).toEqual(['b']);
  },
);

test('two stages whose jobs would share a role are told of', () => {
  const sentry = sentryWith();
  sentry.run(scriptFor({ one: ['a'] }, { grantOwner: 'production' }));
  expect(sentry.run(scriptFor({ one: ['b'] }, { grantOwner: 'staging', group: 'other' }))).toContain(
    'has the role one too',
  );
});
