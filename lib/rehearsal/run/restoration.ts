import { covers, literal, patternOf } from '../../core/access/access-rule';
import { isBefore } from '../../core/flink/flink-version';
import { leastMaxParallelism, TOPIC_IN_STATE } from '../../core/flink/job-state';
import { shown } from '../../core/validation/errors';
import { Operator, OperatorState, titleOfOperator, titlesOfOperators } from '../flink/operators';
import { flinkVersionOf } from '../flink/software';
import { Observed } from './observation';
import { deployedParallelism, impliedMaxParallelism } from './parallelism';
import { JobPlan } from './plan';
import { Finding, quoted } from './problem';

/** The old job as it was stopped. */
export interface Predecessor {
  readonly plan: JobPlan;
  readonly operators: Operator[];
  readonly states: OperatorState[];
}

/** What became of the old job's state. */
export interface Restoration {
  /** The operators whose state the new job has taken, and those whose state it has dropped. */
  readonly restored: string[];
  readonly dropped: string[];
  /** Each explains the new job's failure, or is a failure that only a deployment would meet. */
  readonly findings: Finding[];
  readonly notTested: { subject: string; reason: string }[];
  readonly notes: string[];
}

interface Pair {
  readonly state: OperatorState;
  readonly old: Operator;
  readonly next?: Operator;
}

const NO_STATE = 'start once with restore: FlinkRestore.NONE, which drops all state';
const DOES_NOT_FIT =
  /StateMigrationException|incompatible|InvalidClassException|Could not restore (keyed|operator) state|Exception while creating StreamOperatorStateContext|[Uu]nrecognized version|Unknown version|Cannot restore|[Ff]ailed to (rollback|deserialize.*(split|state))/;

export function restorationOf(before: Predecessor, plan: JobPlan, observed: Observed): Restoration {
  const { job } = observed.evidence;
  const pairs = before.states.flatMap((state): Pair[] => {
    const old = before.operators.find(({ id }) => id === state.id);
    return old ? [{ state, old, next: job.operators.find(({ id, alias }) => id === old.id || alias === old.id) }] : [];
  });
  const stateful = pairs.filter(({ state }) => state.hasState);
  const titles = (some: Pair[]): string[] => some.map(({ old }) => titleOfOperator(old));
  if (plan.restore === 'none')
    return { restored: [], dropped: titles(stateful), findings: [], notTested: [], notes: [] };

  // A job whose main method fails has no operators, and its exception says why.
  const lost = job.operators.length > 0 ? stateful.filter(({ next }) => !next) : [];
  const kept = stateful.filter(({ next }) => next);
  const limits = limitsOf(before.plan, plan, pairs);
  const stale = staleTopics(before.plan, plan, observed);
  const sources = kept.filter(({ old }) => old.name.startsWith('Source')).map(({ next }) => next!);
  const certain = [
    ...olderRuntime(before.plan, plan),
    ...(plan.allowNonRestoredState ? [] : lost.map((it) => withoutOperator(it.old, job.operators, before.operators))),
    ...limits.findings,
    ...(sources.length > 0 && stale.denied.length > 0 ? [inSourceState(stale.denied, sources)] : []),
  ];
  const findings = certain.length > 0 ? certain : misfits(before.plan, plan, kept, observed);
  const named = { subject: 'the snapshot that restore names', reason: "The old job's savepoint stood in for it." };
  return {
    restored: job.isRunning && findings.length === 0 ? titles(kept) : [],
    dropped: plan.allowNonRestoredState ? titles(lost) : [],
    findings,
    notTested: [...limits.notTested, ...(plan.restore === 'named' ? [named] : [])],
    notes: stale.read.map(
      (topic) =>
        `No source names ${shown(topic)} any more, and the job goes on reading it, since that is in its state.`,
    ),
  };
}

function olderRuntime(old: JobPlan, next: JobPlan): Finding[] {
  const [from, to] = [old, next].map(({ runtime }) => flinkVersionOf(runtime));
  if (!isBefore({ version: to }, from)) return [];
  const problem = `Managed Flink does not restore a snapshot of ${old.runtime} on the older runtime ${next.runtime}.`;
  return [{ problem, fix: `Keep the runtime, or restore a snapshot from before its upgrade. Or ${NO_STATE}.` }];
}

function withoutOperator(old: Operator, operators: Operator[], olds: Operator[]): Finding {
  const heir = operators.find(({ id, name }) => name === old.name && !olds.some((it) => it.id === id));
  const call = old.uid && !/^Sink/.test(old.uid) ? `.uid(${JSON.stringify(old.uid)})` : `.setUidHash("${old.id}")`;
  const cause = heir?.uid
    ? ` An operator of that name now has the uid ${quoted(heir.uid)}.`
    : old.uid
      ? ''
      : ' With no uid, its id changes with the shape of the job.';
  return {
    problem: `The new job has no operator for the state of the ${titlesOfOperators([old])}.${cause}`,
    fix: `To keep that state, give the operator ${call}. To drop it, deploy once with allowNonRestoredState: true.`,
  };
}

/** Flink fixes an operator's maximum parallelism at its first start. */
function limitsOf(before: JobPlan, plan: JobPlan, pairs: Pair[]): Pick<Restoration, 'findings' | 'notTested'> {
  const matched = pairs.filter(({ next }) => next);
  const changed = matched.filter(
    ({ state, next }) => (next!.maxParallelism ?? state.maxParallelism) !== state.maxParallelism,
  );
  const over = matched.filter(({ state, next }) => deployedParallelism(plan, next!) > state.maxParallelism);
  // The deployed job may have begun with fewer tasks than it has now, and so with a lower maximum.
  const doubtful = matched.filter(
    ({ old, next }) =>
      old.maxParallelism === impliedMaxParallelism(before) &&
      deployedParallelism(plan, next!) > leastMaxParallelism(deployedParallelism(before, old)),
  );
  const [first] = [...changed, ...over];
  if (!first) {
    const reason =
      "It restores only if the job's first start gave it a maximum parallelism that high. Flink's dashboard shows that.";
    return {
      findings: [],
      notTested: doubtful.length > 0 ? [{ subject: `a parallelism of ${plan.parallelism}`, reason }] : [],
    };
  }
  const limit = first.state.maxParallelism;
  const faulty = (changed.length > 0 ? changed : over).toSorted(
    (a, b) => Number(b.state.isKeyed) - Number(a.state.isKeyed),
  );
  const what =
    changed.length > 0
      ? `the new job sets ${first.next!.maxParallelism}`
      : `the new parallelism is ${deployedParallelism(plan, first.next!)}`;
  const problem = `The state of the ${titlesOfOperators(faulty.map(({ old }) => old))} has a maximum parallelism of ${limit}, and ${what}.`;
  const fix = `Keep that maximum, and a parallelism of at most ${limit}. To go higher, set maxParallelism and ${NO_STATE}.`;
  return { findings: [{ problem, fix }], notTested: [] };
}

/** The topics that the old job could read and no new source names: those that the new job was denied, and those that it reads. */
function staleTopics(before: JobPlan, plan: JobPlan, { allClients }: Observed): Record<'denied' | 'read', string[]> {
  const reads = ({ clusters }: JobPlan, name: string, asSource: boolean): boolean =>
    clusters.some(({ uses }) =>
      uses.some((it) => it.reads && (!asSource || it.flow) && covers(patternOf(it.topic), literal(name))),
    );
  const requests = allClients
    .filter(({ made }) => made?.kind !== 'producer')
    .flatMap((client) => client.requests)
    .filter(({ resource, name }) => resource === 'Topic' && reads(before, name, false) && !reads(plan, name, true));
  const names = (some: typeof requests): string[] => [...new Set(some.map(({ name }) => name))];
  const hadSource = requests.filter(
    ({ name, allowed, operation }) => allowed && operation === 'Read' && reads(before, name, true),
  );
  return { denied: names(requests.filter(({ allowed }) => !allowed)), read: names(hadSource) };
}

function inSourceState(topics: string[], sources: Operator[]): Finding {
  const problem = `The state of the ${titlesOfOperators(sources, 'disjunction')} still has ${topics.map(shown).join(' and ')}, which the job may no longer read.`;
  return { problem, fix: TOPIC_IN_STATE };
}

/** State that has its operator, and that the operator cannot read. */
function misfits(before: JobPlan, plan: JobPlan, kept: Pair[], { evidence: { job } }: Observed): Finding[] {
  const { failure = '', failedTask = '' } = job;
  if (!DOES_NOT_FIT.test(failure) || kept.length === 0) return [];
  const narrowed = (all: Pair[], fits: (pair: Pair) => boolean): Pair[] => (all.some(fits) ? all.filter(fits) : all);
  const inTask = narrowed(kept, ({ next }) => failedTask.includes(next!.name));
  const byKind = /Keyed|RocksDB|keyed state/.test(failure) ? narrowed(inTask, ({ state }) => state.isKeyed) : inTask;
  const suspects = titlesOfOperators(
    narrowed(byKind, ({ next }) => failure.includes(next!.id)).map(({ next }) => next!),
    'disjunction',
  );
  const drop = 'give the operator a new uid and deploy once with allowNonRestoredState: true, which drops its state';
  if (before.runtime !== plan.runtime) {
    const problem = `The state of the ${suspects}, which ${before.runtime} wrote, does not restore on ${plan.runtime}.`;
    const cause = /kryo/i.test(failure)
      ? 'Kryo wrote it, so first move it to a type that needs no Kryo, on the old runtime'
      : 'Change the runtime and the types of the state in separate deployments';
    return [{ problem, fix: `${cause}. Or ${drop}.` }];
  }
  const problem = `The state of the ${suspects} has a type that the new code cannot read.`;
  return [{ problem, fix: `Keep the old type, and put the new one into state of another name. Or ${drop}.` }];
}
