import { rootCauseFrames } from '../../core/flink/stack-trace';
import { shown } from '../../core/validation/errors';
import { Client, flowsServedBy, hasUsed, kindOf, suspectsFor, topicsUsedBy } from './clients';
import { brokerDenial } from './denials';
import { LocalCluster } from './local-cluster';
import { LocalJob } from './local-job';
import { hasTopic, PlannedFlow } from './plan';
import { Finding, Problem, titlesOf } from './problem';

/** What is wrong with a client: the end of a sentence about it, and the fix. `group` names its property group. */
type Fault = (group: string) => Pick<Problem, 'problem' | 'fix'>;

export interface Inspection {
  readonly findings: Finding[];
  /** The clients that show no fault, and those whose only fault is that they were denied something. */
  readonly sound: Client[];
  /** The clients with brokers of their own that belong to no source or sink. Nothing is known of how they fare. */
  readonly strangers: Client[];
}

/** Finds the clients that can be seen to be misconfigured, whether or not they have sent a record. */
export function inspect(clients: Client[], clusters: LocalCluster[]): Inspection {
  const faults = new Map(clients.map((client) => [client, faultOf(client, clients)]));
  const sound = clients.filter((client) => !faults.get(client));
  const undenied = sound.filter(({ requests }) => requests.every(({ allowed }) => allowed));
  const strangers: Client[] = [];
  const findings = clients
    .filter((client) => !undenied.includes(client))
    .flatMap((client): Finding[] => {
      const suspects = suspectsFor(client, undenied, clusters);
      const fault = faults.get(client);
      if (!fault) return denialsOf(client, suspects);
      if (!client.entrance && suspects.length === 0) return (strangers.push(client), []);
      return [findingOf(client, fault === strayFault ? [client.entrance!.flow!] : suspects, fault)];
    });
  const isFirst = (it: Finding, index: number): boolean =>
    findings.findIndex((other) => keyOf(other) === keyOf(it)) === index;
  return { findings: findings.filter(isFirst), sound, strangers };
}

export function describe(client: Client): string {
  const task = client.made?.task.replace(/ \(\d+\/\d+\)#\d+$/, '');
  const kind = kindOf(client) === 'admin' ? 'admin client' : kindOf(client);
  return task ? `the ${kind} of ${shown(task)}` : `the ${kind} ${shown(client.id)}`;
}

/** The sources or sinks that may have thrown the job's exception, where the exception shows that. */
export function throwersOf(job: LocalJob, clients: Client[], clusters: LocalCluster[]): PlannedFlow[] {
  const { failure = '', failedTask } = job;
  const frames = rootCauseFrames(failure).all.join('\n');
  // An exception of a later operator also passes through the source that the operator is chained to.
  const innermost = /KafkaWriter|KafkaRecordEmitter|KafkaPartitionSplitReader|Output\.(push|collect|emit)/.exec(
    frames,
  )?.[0];
  const topic = /Failed to send data to Kafka (\S+?)--?\d+@/.exec(failure)?.[1];
  const isInTask = (client: Client, kind: string): boolean =>
    kindOf(client) === kind && !!failedTask && !!client.made?.task.startsWith(failedTask);
  const isThrower = (client: Client): boolean => {
    if (/Failed to (construct kafka|create new KafkaAdminClient)/.test(failure)) return client.made?.isBuilt === false;
    if (topic) return kindOf(client) === 'producer' && topicsUsedBy(client).includes(topic);
    return (
      innermost?.startsWith('Kafka') === true && isInTask(client, innermost === 'KafkaWriter' ? 'producer' : 'consumer')
    );
  };
  const others = clients.filter((client) => !isThrower(client));
  return [...new Set(clients.filter(isThrower).flatMap((client) => suspectsFor(client, others, clusters)))];
}

function keyOf({ suspects = [], code, problem }: Finding): string {
  return JSON.stringify([titlesOf(suspects), code ?? problem]);
}

function findingOf(client: Client, suspects: PlannedFlow[], fault: Fault): Finding {
  const group = suspects.length === 1 ? `property group ${shown(suspects[0].id)}` : 'its property group';
  const { problem, fix } = fault(group);
  return { suspects, problem: `${titlesOf(suspects) ?? describe(client).replace('t', 'T')} ${problem}`, fix };
}

function denialsOf(client: Client, suspects: PlannedFlow[]): Finding[] {
  const flow = suspects.length === 1 ? suspects[0] : undefined;
  return client.requests
    .filter(({ allowed }) => !allowed)
    .map((request) => ({ suspects, ...brokerDenial(request, kindOf(client) === 'producer', flow) }));
}

function faultOf(client: Client, all: Client[]): Fault | undefined {
  return settingFaultOf(client) ?? refusalOf(client, all) ?? (isStray(client, all) ? strayFault : undefined);
}

function passAll(problem: string): Fault {
  return (group) => ({ problem, fix: `Have the job pass all of ${group} to Kafka's client, and override none of it.` });
}

function settingFaultOf({ made, entrance }: Client): Fault | undefined {
  if (!made) return undefined;
  const { settings } = made;
  if (!entrance) {
    const brokers = shown(settings['bootstrap.servers']?.replace(/^\[|\]$/g, '') ?? '');
    return (group) => ({
      problem: `has brokers of its own: ${brokers}.`,
      fix: `Have the job take 'bootstrap.servers' from ${group}.`,
    });
  }
  const { planned, authentication, longestTransactionMs } = entrance.cluster;
  const [used, needed] = [
    settings['security.protocol']?.toUpperCase() ?? 'PLAINTEXT',
    authentication.listener.protocol,
  ];
  if (used !== needed) {
    const lack = ['SSL', 'SASL'].find((part) => needed.includes(part) && !used.includes(part));
    const how = lack ? ` without ${lack === 'SSL' ? 'TLS' : lack}` : ' in the wrong way';
    return passAll(`connected${how}: its 'security.protocol' is ${used}, and the cluster needs ${needed}.`);
  }
  const mechanisms = authentication.listener.settings?.['sasl.enabled.mechanisms']?.split(',');
  const mechanism = settings['sasl.mechanism'] ?? '';
  if (mechanisms && !mechanisms.includes(mechanism))
    return passAll(
      `has the wrong mechanism: its 'sasl.mechanism' is ${mechanism}, and the cluster needs ${planned.method}.`,
    );
  if (mechanisms && !settings['sasl.jaas.config'] && !made.isBuilt) return passAll("has no 'sasl.jaas.config'.");
  if (planned.method === 'mTLS' && !settings['ssl.keystore.location'] && entrance.refusals.length > 0)
    return passAll("has no certificate: it has no 'ssl.keystore.location'.");
  const timeout = Number(settings['transaction.timeout.ms']);
  if (settings['transactional.id'] && timeout > longestTransactionMs)
    return passAll(`has a 'transaction.timeout.ms' of ${timeout}, and the cluster allows ${longestTransactionMs}.`);
  return undefined;
}

/** The broker does not say whom it refused, so it is a client that came the same way and has never got in. */
function refusalOf({ entrance, isAuthenticated }: Client, all: Client[]): Fault | undefined {
  const reason = entrance?.refusals.at(-1);
  const isExplained = all.some((other) => other.entrance === entrance && settingFaultOf(other));
  if (isAuthenticated || reason === undefined || isExplained) return undefined;
  const hint = reason.startsWith('SSL') ? 'Its truststore or its certificate is wrong.' : 'Its credentials are wrong.';
  return passAll(`was refused by the broker: ${reason.replace(/\.?$/, '.')} ${hint}`);
}

/** It has one flow's connection, and uses only the topic of another, which has a client of its own. */
function isStray(client: Client, all: Client[]): boolean {
  const own = client.entrance?.flow;
  const [served] = flowsServedBy(client);
  if (!own || !served || served.reads !== own.reads || kindOf(client) === 'admin') return false;
  const worksFor = (other: Client, flow: PlannedFlow): boolean =>
    kindOf(other) === kindOf(client) && topicsUsedBy(other).some((it) => hasTopic(flow, it) && hasUsed(other, it));
  const hasOwnClient = all.some((other) => other.entrance?.flow === served && kindOf(other) === kindOf(client));
  return worksFor(client, served) && hasOwnClient && !all.some((other) => worksFor(other, own));
}

const strayFault: Fault = (group) => ({
  problem: 'uses the topic of another source or sink, and not its own.',
  fix: `Have the job take 'topic' from ${group}.`,
});
