import { readFileSync, statSync } from 'node:fs';
import { covers, literal, parseRule, patternOf } from '../../core/access/access-rule';
import { shown } from '../../core/validation/errors';
import { PolicyStatement } from '../../rehearsal/aws/policies';
import { arnIn, DeclaredTopic, JobPlan, PlannedCluster, Store, TopicUse } from '../../rehearsal/run/plan';
import { Reference } from '../../rehearsal/run/stores';
import { UsageError } from '../errors/usage-error';
import { assumed, at, isSettled, itemsOf, Json, piecesOf, unknownsIn, Unsettled, Value } from '../expressions/value';
import { DeployedJob, Deployment } from './deployment';
import { propertiesOf } from './job-properties';
import { Questions } from './questions';
import { principalIsInSecret } from './released-facts';
import { STAND_IN, standInFor, withStandIns } from './unknowns';

interface Planning {
  readonly deployment: Deployment;
  readonly questions: Questions;
  /** What is assumed of clusters' ARNs, so that the parts which the role's policies cut from them agree. */
  readonly arns: Map<string, string>;
}

/** All that a rehearsal needs of a job, but its code. `files` are what `--file` supplies. */
export function planOf(
  path: string,
  job: DeployedJob,
  deployment: Deployment,
  files: ReadonlyMap<string, Buffer>,
  isUpdate = false,
): Omit<JobPlan, 'code'> {
  if (job.accesses.some(({ connection }) => !connection)) {
    throw new UsageError(`${path} was synthesised by an older release of this library. Synthesise it again.`);
  }
  const declared: Record<Store, (name: string) => Buffer | string | undefined> = {
    secret: () => undefined,
    parameter: (name) => {
      const value = assumed(deployment.parameter(name));
      return typeof value === 'string' ? value : undefined;
    },
    object: (location) => {
      const file = deployment.object(location);
      return file && statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file) : undefined;
    },
  };
  const stored: JobPlan['stored'] = (store, name) => files.get(name) ?? declared[store](name);
  const secrets = deployment.secrets();
  const isProvided = ({ store, name }: Reference): boolean =>
    stored(store, name) !== undefined || secrets.some((it) => it.fields && [it.name, it.arn].includes(name));

  const questions = new Questions();
  const planning: Planning = { deployment, questions, arns: new Map() };
  const { groups, notes } = propertiesOf(job, questions, isProvided);
  const clusters = [...new Set(job.accesses.map(({ cluster }) => cluster))].map((cluster) =>
    clusterOf(
      job,
      job.accesses.filter((access) => access.cluster === cluster),
      planning,
    ),
  );
  const unknownPolicies = new Set(
    job.statements
      .filter(isOpen)
      .flatMap(unknownsIn)
      .flatMap(({ names }) => names),
  );
  // Only an update depends on these, so nothing else has to supply them.
  const ofUpdate = (value: Value, what: string): string => String(isUpdate ? questions.need(value, what) : '');
  const restoreType = ofUpdate(job.restoreType, 'the state that the job restores');
  const plan = {
    takesSnapshots: ofUpdate(job.snapshotsEnabled, 'whether snapshots are on') !== 'false',
    restore: restoreType.startsWith('SKIP')
      ? ('none' as const)
      : restoreType.includes('CUSTOM')
        ? ('named' as const)
        : ('latest' as const),
    allowNonRestoredState: ofUpdate(job.allowNonRestoredState, 'whether state may be dropped') === 'true',
    path,
    place: job.place,
    runtime: questions.need(job.runtime, 'the runtime'),
    parallelism: Number(questions.need(job.parallelism, 'the parallelism')) || 1,
    checkpointing: String(questions.need(job.checkpointing, 'whether checkpoints are on')) !== 'false',
    statements: job.statements.filter((it) => !isOpen(it)).map((it) => statementOf(it, planning)),
    groups,
    clusters,
    secrets,
    resources: deployment.dataResources(),
    supplied: [...files.keys()],
    stored,
    notes,
    unknownPolicies: [...unknownPolicies],
  };
  questions.check();
  return plan;
}

function clusterOf({ place }: DeployedJob, accesses: Json[], planning: Planning): PlannedCluster {
  const { deployment, questions, arns } = planning;
  const [{ cluster: path, principal, signIn, connection }] = accesses;
  const { clusterArn = '', ...properties } = connection;
  const open = assumed(clusterArn);
  for (const { key } of unknownsIn(open)) {
    const name = standInFor(key);
    arns.set(key, piecesOf(open).length === 1 ? arnIn(place, 'kafka', `cluster/${name}/0000`) : name);
  }
  const arn = withStandIns(clusterArn, arns);
  const uses = accesses.map(({ flow, topic, reads, rules }): TopicUse => {
    const use = `the access of ${flow ?? 'the job'} to ${path}`;
    return {
      flow,
      reads,
      topic: questions.need(topic, use),
      rules: questions.need<string[]>(rules, use).map(parseRule),
    };
  });
  const topics = deployment.topics().filter((topic) => withStandIns(at(topic, 'ClusterArn'), arns) === arn);
  return {
    path,
    arn,
    serverProperties: questions.need(deployment.serverProperties(arn), `the settings of ${path}`),
    topics: topics.flatMap((topic) => topicOf(topic, uses, questions)),
    properties: withStandIns(properties),
    principal: principalIsInSecret(accesses[0]) ? undefined : withStandIns(principal),
    method: signIn,
    uses,
  };
}

/** Nothing is asked about a topic that the job does not use. */
function topicOf(topic: Value, uses: TopicUse[], questions: Questions): DeclaredTopic[] {
  const name = assumed(at(topic, 'TopicName'));
  const shape = [at(topic, 'Partitions'), at(topic, 'Config')];
  if (typeof name !== 'string') return [];
  if (!isSettled(shape) && !uses.some((use) => covers(patternOf(use.topic), literal(name)))) return [];
  const [partitions, config] = questions.need<Json[]>(shape, `the topic ${shown(name)}`);
  return [{ name, partitions: Number(partitions) || undefined, config }];
}

/** Whether it is unknown if the statement is there, or what it does. */
function isOpen(statement: Value): boolean {
  return (
    statement instanceof Unsettled || !isSettled(['Effect', 'Action', 'NotAction'].map((key) => at(statement, key)))
  );
}

function statementOf(statement: Json, { arns }: Planning): PolicyStatement {
  // Where a whole ARN is unknown, the name that the job asks for was cut out of it, and so is another stand-in.
  const resourceOf = (arn: Value): Value =>
    typeof piecesOf(assumed(arn, arns))[0] === 'string' ? arn : `*${STAND_IN}*`;
  const widens = statement.Resource && statement.Effect !== 'Deny';
  return withStandIns(
    widens ? { ...statement, Resource: itemsOf(statement.Resource).map(resourceOf) } : statement,
    arns,
  );
}
