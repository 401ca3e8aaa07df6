import { covers, formatRule, literal } from '../../core/access/access-rule';
import { shown } from '../../core/validation/errors';
import { flinkVersionOf } from '../flink/software';
import { KAFKA_VERSION } from '../kafka/software';
import { grants } from './decisions';
import { awsProblems, brokerProblems, failureProblems, Problem } from './diagnosis';
import { Surroundings } from './local-cluster';
import { LocalJob, MAX_PARALLELISM } from './local-job';
import { countIn, Script, Seen } from './observation';
import { patternOf, rulesOf } from './plan';

/** What `--format json` prints. */
export interface RehearsalReport {
  readonly job: string;
  readonly passed: boolean;
  readonly flink: string;
  readonly kafka: string;
  readonly flows: FlowReport[];
  readonly checkpointCompleted: boolean;
  readonly expectations: { topic: string; expected: number; actual: number }[];
  readonly unusedRules: string[];
  /** The first, with its causes. */
  readonly exception?: string;
  readonly problems: Problem[];
  readonly notes: string[];
}

export interface FlowReport {
  readonly id: string;
  readonly kind: 'source' | 'sink';
  /** A prefix ends in `*`. */
  readonly topics: string[];
  readonly method: string;
  readonly authenticated: boolean;
  readonly records: number;
  readonly first: (string | null)[];
}

export interface Outcome {
  readonly job: LocalJob;
  readonly seen: Seen[];
  readonly script: Script;
  readonly hasTimedOut: boolean;
}

export function reportOf({ job: plan, aws, stores }: Surroundings, outcome: Outcome): RehearsalReport {
  const { job, seen, script } = outcome;
  const expectations = [...script.expected].map(([topic, expected]) => ({
    topic,
    expected,
    actual: countIn(seen, topic),
  }));
  const denials = [
    ...seen.flatMap(({ cluster, requests }) => brokerProblems(cluster.planned, requests)),
    ...awsProblems(aws),
  ];
  const stalls = job.failure || denials.length > 0 ? [] : stallsOf(outcome, plan.checkpointing);
  const passed =
    !job.failure && denials.length + stalls.length === 0 && expectations.every((it) => it.actual === it.expected);
  const report: RehearsalReport = {
    job: plan.path,
    passed,
    flink: flinkVersionOf(plan.runtime),
    kafka: KAFKA_VERSION,
    flows: seen.flatMap((each) => flowsOf(each, outcome)),
    checkpointCompleted: job.checkpoints > 0,
    expectations,
    unusedRules: [...new Set(seen.flatMap(unusedRules))],
    exception: job.failure,
    problems: [...denials, ...(passed ? [] : failureProblems(plan, job, aws, stores)), ...stalls],
    notes: [
      ...plan.notes,
      ...(plan.parallelism > MAX_PARALLELISM
        ? [`It ran with a parallelism of ${MAX_PARALLELISM}, in place of ${plan.parallelism}.`]
        : []),
      ...(plan.statements.length === 0
        ? ["The app has none of the role's policies, so the role was taken to have what was derived."]
        : []),
      ...seen
        .filter(({ cluster }) => cluster.authentication.assumesRole)
        .map(
          ({ cluster }) =>
            `The role for ${cluster.planned.path} was not assumed, and was taken to have what was derived.`,
        ),
      ...(job.failure ? [] : unreadInputs(outcome)),
    ],
  };
  const hidden = (_: string, value: unknown): unknown =>
    typeof value === 'string'
      ? stores.confidential.reduce((text, secret) => text.split(secret).join('[hidden]'), value)
      : value;
  const { exception, flows } = JSON.parse(
    JSON.stringify({ exception: report.exception, flows: report.flows.map(({ first }) => first) }),
    hidden,
  );
  return { ...report, exception, flows: report.flows.map((flow, index) => ({ ...flow, first: flows[index] })) };
}

function flowsOf({ cluster: { planned }, requests, topics }: Seen, { job, script }: Outcome): FlowReport[] {
  const ids = new Set(planned.uses.flatMap(({ flow }) => flow ?? []));
  return [...ids].map((id) => {
    const uses = planned.uses.filter(({ flow }) => flow === id);
    const [{ reads }] = uses;
    const moved = [...topics]
      .filter(([name]) => uses.some(({ topic }) => covers(patternOf(topic), literal(name))))
      .map(([name, { count, first }]) => {
        const fed = Math.min(count, script.inputs.get(name)?.length ?? 0);
        const records = reads ? Math.min(count, job.readFrom(name)) : count - fed;
        return { records, first: first.slice(reads ? 0 : fed).slice(0, records) };
      });
    return {
      id,
      kind: reads ? 'source' : 'sink',
      topics: uses.map(({ topic }) => topic),
      method: planned.method,
      // A broker judges no request before its client has authenticated.
      authenticated: requests.some(
        ({ byProducer, name }) => byProducer !== reads || uses.some(({ topic }) => topic === name),
      ),
      records: moved.reduce((sum, { records }) => sum + records, 0),
      first: moved.flatMap(({ first }) => first).slice(0, 3),
    };
  });
}

function unusedRules({ cluster, requests }: Seen): string[] {
  const allowed = requests.filter((request) => request.allowed);
  return rulesOf(cluster.planned)
    .filter((rule) => !allowed.some((request) => grants(rule, request)))
    .map(formatRule);
}

function stallsOf({ job, hasTimedOut, script, seen }: Outcome, takesCheckpoints: boolean): Problem[] {
  const time = `${script.timeoutSeconds} s`;
  const fix = "Give it longer with --timeout, or read Flink's log with --logs FOLDER.";
  if (hasTimedOut && !job.isRunning) return [{ problem: `The job was not running after ${time}.`, fix }];
  // Kafka's client tries again for ever where it cannot connect, and the job's checkpoints complete meanwhile.
  const unread = seen.filter(({ cluster, requests }) => {
    const hasSource = cluster.planned.uses.some(({ flow, reads, topic }) => flow && reads && !topic.endsWith('*'));
    return hasSource && !requests.some(({ operation, resource }) => operation === 'Read' && resource === 'Topic');
  });
  if (unread.length > 0 && !job.hasEnded) {
    return unread.map(({ cluster }) => ({
      problem: `No source fetched from ${cluster.planned.path}.`,
      fix: `Have the job pass all of a source's property group to Kafka's client, with its 'bootstrap.servers'. ${fix}`,
    }));
  }
  const lacksCheckpoint = hasTimedOut && takesCheckpoints && job.checkpoints === 0;
  return lacksCheckpoint ? [{ problem: `No checkpoint completed in ${time}.`, fix }] : [];
}

function unreadInputs({ job, script }: Outcome): string[] {
  return [...script.inputs]
    .filter(([topic, records]) => job.readFrom(topic) < records.length)
    .map(
      ([topic, records]) =>
        `Its Kafka sources read ${job.readFrom(topic)} of the ${records.length} records in ${shown(topic)}.`,
    );
}
