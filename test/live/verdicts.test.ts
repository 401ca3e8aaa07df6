/** @needs kafka flink-1.20 providers pairs-job */
import { Delivery } from 'secure-kafka-constructs';
import { FlinkApplicationProps, FlinkCode } from 'secure-kafka-constructs/aws-cdk';
import { tempFile } from '../support/files';
import { PATIENCE_SECONDS } from './harness/tools/wait';
import { pairsJar } from './jobs/jars';
import { rehearse, start } from './rehearsing';
import { platform } from './stacks';
import { synthesise } from './support';
import { someOf } from './variants';

type Change = Record<string, string>;

const CLIENTS = ['Source Orders', 'Source Refunds', 'Sink Totals', 'Sink Audit'];
const ORDERS = ['--input', `orders=${tempFile('orders', 'o1\no2\no3\n')}`];
const FEED = [...ORDERS, '--input', `refunds=${tempFile('refunds', 'r1\nr2\n')}`];
const PATIENT = ['--timeout', String(PATIENCE_SECONDS)];

/** A job with two sources and two sinks. `changes` are what its code does to each client's properties. */
function pairs(logic: string, changes: Record<string, Change> = {}, props: Partial<FlinkApplicationProps> = {}) {
  return synthesise((app) => {
    const { stack, cluster, job, orders, totals } = platform(app);
    const groups = Object.entries(changes).map(([id, change]) => [`${id}.change`, change]);
    const propertyGroups = { Job: { logic }, ...Object.fromEntries(groups) };
    const application = job(stack, { code: FlinkCode.fromAsset(pairsJar()), propertyGroups, ...props });
    application.addSource('Orders', orders);
    application.addSource('Refunds', cluster.addTopic('refunds', { partitions: 1 }));
    application.addSink('Totals', totals, {
      delivery: props.checkpointingEnabled === false ? undefined : Delivery.EXACTLY_ONCE,
    });
    application.addSink('Audit', cluster.addTopic('audit', { partitions: 1 }));
  });
}

const outcomes = ({ flows }: any) => flows.map(({ id, outcome, records }: any) => `${id} ${outcome} ${records}`);
const ALL_COPIED = ['Orders passed 3', 'Refunds passed 2', 'Totals passed 5', 'Audit passed 5'];
const NO_SECURITY = { drop: '(security|sasl|ssl|config)\\..*' };

describe('a job with one broken client fails, and that client is named', () => {
  const OTHER_TOPIC: Change = { Orders: 'refunds', Refunds: 'orders', Totals: 'audit', Audit: 'totals' };
  const WAYS: [string, Change | ((id: string) => Change), string, RegExp?][] = [
    ['has no security settings', NO_SECURITY, 'connected without TLS'],
    ['has TLS and no SASL', { 'set.security.protocol': 'SSL' }, 'connected without SASL'],
    ['has SASL and no TLS', { 'set.security.protocol': 'SASL_PLAINTEXT' }, 'connected without TLS'],
    ['has another mechanism', { 'set.sasl.mechanism': 'SCRAM-SHA-256' }, 'the cluster needs SCRAM-SHA-512'],
    ['has no mechanism', { drop: 'sasl.mechanism' }, "its 'sasl.mechanism' is GSSAPI"],
    ['has a wrong password', { spoil: 'password' }, 'Its credentials are wrong'],
    ['has a wrong user', { spoil: 'username' }, 'Its credentials are wrong'],
    ['has no JAAS configuration', { drop: 'sasl.jaas.config' }, "has no 'sasl.jaas.config'"],
    ['has a login module that does not exist', { spoil: 'ScramLoginModule' }, 'is missing from the jar'],
    ['has no config providers', { drop: 'config.providers.*' }, 'Its credentials are wrong'],
    ["does not trust the brokers' CA", { publicTrust: 'true' }, 'SSL handshake failed'],
    ['has brokers that do not answer', { 'set.bootstrap.servers': 'localhost:9' }, 'has brokers of its own'],
    ['has brokers with no address', { 'set.bootstrap.servers': 'kafka.invalid:9096' }, 'has brokers of its own'],
    ['has a topic that is not granted', { 'set.topic': 'dev' }, "denied Describe on the topic 'dev'"],
    ["has its neighbour's topic", (id) => ({ 'set.topic': OTHER_TOPIC[id] }), 'uses the topic of another'],
    ['has a schema that throws', { 'set.schema': 'throws' }, "threw the job's exception", /Source/],
    ['has a group that is not granted', { 'set.group.id': 'mine' }, "denied Read on the group 'mine'", /Source/],
    [
      'has a prefix that is not granted',
      { 'set.sink.transactional-id-prefix': 'mine', 'set.transaction.timeout.ms': '60000' },
      'on the transactional id',
      /Sink/,
    ],
    ['cannot send a record so large', { 'set.max.request.size': '10' }, "threw the job's exception", /Sink/],
    [
      'has too long a transaction time-out',
      { 'set.transaction.timeout.ms': '999999999' },
      'the cluster allows',
      /Totals/,
    ],
  ];
  const cases = WAYS.flatMap(([way, change, cause, whom = /./], index) =>
    CLIENTS.filter((client) => whom.test(client)).map((client, at, all) => {
      const id = client.split(' ')[1];
      const isUsual = index % 2 === 0 && at === (index / 2) % all.length;
      return { client, id, way, cause, isUsual, change: typeof change === 'function' ? change(id) : change };
    }),
  );

  someOf(cases, ({ isUsual }) => isUsual)('$client $way', async ({ client, id, change, cause }) => {
    const report = await rehearse(pairs('copy', { [id]: change }), ...FEED, ...PATIENT);
    expect(report).toMatchObject({ passed: false, outcome: 'failed', timedOut: false });
    expect(report.problems).toContainEqual(
      expect.objectContaining({ client, problem: expect.stringContaining(cause) }),
    );
    expect(report.problems.filter((it: any) => it.client && it.client !== client)).toEqual([]);
    expect(report.flows.filter(({ outcome }: any) => outcome === 'failed')).toMatchObject([{ id }]);
  });

  test('with its neighbour, if the two sinks run in one task and a schema throws', async () => {
    const report = await rehearse(pairs('copy', { Audit: { 'set.schema': 'throws' } }), ...FEED, ...PATIENT);
    expect(report).toMatchObject({ passed: false, problems: [{ client: 'Sink Totals or Sink Audit' }] });
    expect(report.flows.slice(2)).toMatchObject([{ outcome: 'not tested' }, { outcome: 'not tested' }]);
  });

  test('though it is behind a window, and has sent nothing', async () => {
    const report = await rehearse(pairs('long-window', { Audit: NO_SECURITY }), ...FEED, ...PATIENT);
    expect(report.problems).toEqual([
      {
        client: 'Sink Audit',
        problem: expect.stringContaining('connected without TLS'),
        fix: expect.stringContaining("pass all of property group 'Audit'"),
      },
    ]);
    expect(report.flows.map(({ authenticated }: any) => authenticated)).toEqual([true, true, true, false]);
  });

  test("though all the job's clients take their brokers from one group", async () => {
    const shared = { brokersOf: 'Orders' };
    const changes = { Refunds: shared, Totals: shared, Audit: { ...shared, spoil: 'password' } };
    const report = await rehearse(pairs('copy', changes, { parallelism: 2 }), ...FEED, ...PATIENT);
    expect(report.problems).toMatchObject([{ client: 'Sink Audit' }]);
  });
});

describe('a sound job does not fail', () => {
  test("whose source reads only some of its prefix's topics", async () => {
    const folder = synthesise((app) => {
      const { stack, cluster, job, orders, totals } = platform(app);
      const propertyGroups = { Job: { logic: 'copy' }, 'Refunds.change': { 'set.topic': 'refunds' } };
      const application = job(stack, { code: FlinkCode.fromAsset(pairsJar()), propertyGroups });
      cluster.addTopic('refunds-archive');
      application.addSource('Orders', orders);
      application.addSource('Refunds', cluster.topicsWithPrefix('refunds'));
      application.addSink('Totals', totals);
      application.addSink('Audit', cluster.addTopic('audit'));
    });
    expect(outcomes(await rehearse(folder, ...FEED, ...PATIENT, '--strict'))).toEqual(ALL_COPIED);
  });

  test('with parallel tasks, one address for all, and a source that starts from the latest offset', async () => {
    const shared = { brokersOf: 'Audit' };
    const folder = pairs(
      'copy',
      { Orders: { ...shared, 'set.latest': 'true' }, Refunds: shared, Totals: shared },
      { parallelism: 2 },
    );
    const report = await rehearse(folder, ...FEED, ...PATIENT, '--strict', '--expect', 'totals=5');
    expect(report).toMatchObject({ passed: true, outcome: 'passed', problems: [], notTested: [], unusedRules: [] });
    expect(outcomes(report)).toEqual(ALL_COPIED);
  });

  test.each([
    ['that is slow', () => pairs('slow')],
    ['with a short window', () => pairs('short-window')],
    ['with a bounded source', () => pairs('copy', { Refunds: { 'set.bounded': 'true' } })],
  ])('%s', async (_, build) => {
    const report = await rehearse(build(), ...FEED, ...PATIENT, '--expect', 'audit=5', '--expect', 'totals=5');
    expect([report.outcome, ...outcomes(report)]).toEqual(['passed', ...ALL_COPIED]);
  });

  test('that takes no checkpoints, and a source that was given nothing is not tested', async () => {
    const folder = pairs(
      'copy',
      {},
      { checkpointingEnabled: false, checkpointInterval: undefined, minPauseBetweenCheckpoints: undefined },
    );
    const report = await rehearse(folder, ...ORDERS, ...PATIENT);
    expect(report).toMatchObject({ passed: true, notTested: [{ subject: 'Source Refunds' }] });
    expect(outcomes(report)).toEqual(['Orders passed 3', 'Refunds not tested 0', 'Totals passed 3', 'Audit passed 3']);
  });

  test('that filters everything, and its last line says what was not tested', async () => {
    const { output, ended } = start(
      pairs('filter', { Audit: { 'set.enable.idempotence': 'false' } }),
      ...FEED,
      ...PATIENT,
    );
    expect(await ended).toBe(0);
    expect(output.stdout).toContain('Sink Audit authenticated with SCRAM-SHA-512, and wrote 0 records');
    expect(output.stdout).toMatch(/\nNothing failed in \d+ s, but Sink Totals and Sink Audit were not tested.\n$/);
  });
});

test("a rehearsal's own records count for no expectation and no sink", async () => {
  const input = ['--input', `audit=${tempFile('audit', 'a\nb\nc\n')}`];
  const report = await rehearse(pairs('copy'), ...FEED, ...input, ...PATIENT, '--expect', 'audit=5');
  expect(report).toMatchObject({ expectations: [{ actual: 5 }], notTested: [{ subject: "the input of 'audit'" }] });
  expect(outcomes(report)).toEqual(ALL_COPIED);
});

describe('a rehearsal does not pass', () => {
  test('with --strict, a sink whose wrong topic is hidden by a window', async () => {
    const report = await rehearse(
      pairs('long-window', { Audit: { 'set.topic': 'dev' } }),
      ...FEED,
      ...PATIENT,
      '--strict',
    );
    expect(report).toMatchObject({ passed: false, outcome: 'not tested', problems: [] });
    expect(report.notTested).toContainEqual({ subject: 'Sink Audit', reason: 'It wrote no record.' });
  });

  // This one waits for the time-out, so it cannot be a patient one.
  test('a job that blocks on its last record, and shows where', async () => {
    const report = await rehearse(pairs('block'), ...ORDERS, '--timeout', '60');
    expect(report).toMatchObject({ passed: false, timedOut: true });
    expect(report.problems[0].problem).toContain('The time-out of 60 s was reached');
    expect(report.problems[0].stack).toContainEqual(expect.stringContaining('pairs.PairsJob.sleep'));
  });

  test('a job that writes again while --observe lasts', async () => {
    const report = await rehearse(pairs('repeat'), ...ORDERS, ...PATIENT, '--expect', 'audit=3', '--observe', '9');
    expect(report).toMatchObject({ passed: false, expectations: [{ actual: 6 }] });
    expect(report.observedSeconds).toBeGreaterThanOrEqual(9);
  });
});
