import { formatRule } from '../../core/access/access-rule';
import { byKafkaKeys } from '../../core/access/quotas';
import { BrokerAcl, kafkaWord, ruleOf } from '../../core/cluster/inventory';
import { entryOf } from '../../core/synthesis/tree-state';
import { Resource } from '../changes/model/resource';
import { App, bodyOf } from '../changes/model/subjects';
import { display } from '../expressions/texts';
import { isSettled, Json, Value } from '../expressions/value';

export interface DeclaredTopic {
  readonly partitions?: number;
  readonly replicationFactor?: number;
  /** A value that only a deployment knows is undefined. */
  readonly config: Record<string, string | undefined>;
}

export interface DeclaredPrincipal {
  /** In their stored form. */
  readonly rules: Set<string>;
  /** By Kafka's names. */
  readonly quotas: Record<string, number | undefined>;
  /** Whether it has rules that only a deployment knows. */
  isPartlyKnown?: boolean;
}

/** What an app says that the brokers of one cluster have. */
export class Declared {
  public readonly topics = new Map<string, DeclaredTopic>();
  /** By their names with `User:`. */
  public readonly principals = new Map<string, DeclaredPrincipal>();
  /** The constructs with a value that only a deployment knows. */
  public readonly unknown = new Set<string>();
  /** Set if the app creates the cluster. */
  public name?: string;
  public deniesByDefault?: boolean;

  public principal(name: string): DeclaredPrincipal {
    return entryOf(this.principals, name, () => ({ rules: new Set<string>(), quotas: {} }));
  }
}

/** Each cluster goes by its construct's path, or by its ARN if it is imported. */
export function declaredIn({ subjects, others }: App): Map<string, Declared> {
  const clusters = new Map<string, Declared>();
  const owned = new Map(
    subjects.flatMap((it) => (it.kind === 'cluster' && it.root ? it.root.handles().map((handle) => [handle, it]) : [])),
  );
  for (const resource of [...subjects.flatMap((it) => it.resources), ...others]) {
    const read = READERS.find(([type]) => type.test(resource.type))?.[1];
    if (!read) continue;
    const body = bodyOf(resource);
    if (body.Condition === false) continue;
    const { namespace, labels } = body.metadata ?? {};
    const reference = labels
      ? `${display(namespace)}/${display(labels['strimzi.io/cluster'])}`
      : display(body.ClusterArn);
    const cluster = owned.get(reference);
    const declared = entryOf(clusters, cluster?.path ?? reference, () => new Declared());
    declared.name = cluster?.get('clusterName');
    declared.deniesByDefault = cluster?.get('brokerSettings allow.everyone.if.no.acl.found') === 'false';
    read(new Reading(declared, resource), body);
  }
  return clusters;
}

/** The ACLs that a resource gives, also those that only a deployment knows. */
export function aclsOf(resource: Resource): { principal: Value; rule: Value }[] {
  const acls: { principal: Value; rule: Value }[] = [];
  const user: Reader['user'] = (principal, rules) => [rules].flat().forEach((rule) => acls.push({ principal, rule }));
  READERS.find(([type]) => type.test(resource.type))?.[1]({ user, topic() {} }, bodyOf(resource));
  return acls;
}

type Reader = Pick<Reading, 'topic' | 'user'>;

const READERS: [RegExp, (reader: Reader, body: Json) => void][] = [
  [/^(Custom::Msk|Call::)Topic$/, (to, it) => to.topic(it.TopicName, it.Partitions, it.ReplicationFactor, it.Config)],
  [/^(Custom::Msk|Call::)(Imported)?Acls?$/, (to, it) => to.user(it.Principal, it.Rules ?? [it.Rule], {})],
  [/^Custom::PrincipalClaim$/, (to, it) => !it.Members && to.user(it.Principal, [], {})],
  [/^(Custom::Msk|Call::)Quotas$/, (to, it) => to.user(`User:${it.User}`, [], it.Quotas)],
  [
    /^KafkaTopic$/,
    (to, { metadata, spec }) => to.topic(spec.topicName ?? metadata.name, spec.partitions, spec.replicas, spec.config),
  ],
  [
    /^KafkaUser$/,
    (to, { metadata: { name }, spec: { authentication, authorization, quotas = {} } }) => {
      const principal = isSettled(name) ? `User:${/^tls/.test(authentication?.type) ? 'CN=' : ''}${name}` : name;
      const acls = authorization?.acls ?? (isSettled(authorization) ? [] : authorization);
      to.user(principal, isSettled(acls) ? acls.flatMap(strimziRules) : [acls], byKafkaKeys(quotas));
    },
  ],
];

function strimziRules({ resource: { type, name = '*', patternType }, operations }: Json): string[] {
  const on = { resource: kafkaWord(type), name, pattern: patternType === 'prefix' ? 'PREFIXED' : 'LITERAL' };
  return operations.map((it: string) => formatRule(ruleOf({ ...on, operation: kafkaWord(it) } as BrokerAcl)));
}

/** Adds one resource, as far as it is known. */
class Reading {
  constructor(
    private readonly declared: Declared,
    private readonly resource: Resource,
  ) {}

  public topic(name: Value, partitions: Value, replicationFactor: Value, config: Record<string, Value> = {}): void {
    if (this.text(name) === undefined) return;
    this.declared.topics.set(display(name), {
      partitions: this.number(partitions),
      replicationFactor: this.number(replicationFactor),
      config: Object.fromEntries(Object.entries(config).map(([key, value]) => [key, this.text(value)])),
    });
  }

  public user(name: Value, rules: Value[], quotas: Record<string, Value>): void {
    if (this.text(name) === undefined) return;
    const principal = this.declared.principal(display(name));
    for (const rule of [rules].flat().map((it) => this.text(it))) {
      if (rule === undefined) principal.isPartlyKnown = true;
      else principal.rules.add(rule);
    }
    for (const [key, value] of Object.entries(quotas)) principal.quotas[key] = this.number(value);
  }

  private text(value: Value): string | undefined {
    if (!isSettled(value)) return void this.declared.unknown.add(this.resource.path);
    return value === undefined || value === null ? undefined : display(value);
  }

  private number(value: Value): number | undefined {
    const text = this.text(value);
    return text === undefined ? undefined : Number(text);
  }
}
