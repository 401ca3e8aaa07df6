import { replicatedSettings } from '../../core/cluster/broker-defaults';
import { BrokerFacts } from '../../core/cluster/topic';
import { isDeferred, isDeferredList } from '../../core/tokens/deferred';
import { Owner, refuse, shown, warn } from '../../core/validation/errors';
import { checkNotDerived, checkProperties } from '../../core/validation/property-checks';
import { checkNamespace } from '../shared/names';
import { unlessEmpty } from '../shared/object';
import { StrimziClusterProps } from './cluster-props';
import { perBrokerTemplates } from './external-access';
import { KafkaVersion } from './kafka-version';
import * as listening from './listener-spec';

export interface KafkaParts {
  readonly name: string;
  readonly listeners: listening.PlacedListener[];
  readonly brokerCount: number;
}

// The operator drops these with no more than a line in its log.
const DROPPED =
  /^(listener|advertised\.|broker\.|host\.name|port|inter\.broker\.listener\.name|sasl\.|ssl\.|security\.|password\.|log\.dir|zookeeper\.|authorizer\.|super\.user|node\.id|process\.roles|controller\.|metadata\.log\.dir|cordoned\.log\.dirs|prometheus\.metrics\.reporter\.|cruise\.control\.metrics\.(topic$|reporter\.bootstrap)|client\.quota\.callback\.static\.(kafka|produce|fetch|storage\.per|excluded))/;
const KEPT =
  /^(sasl\.server\.max\.receive\.size|ssl\.(cipher\.suites|protocol|enabled\.protocols|secure\.random\.implementation)|broker\.(session\.timeout|heartbeat\.interval)\.ms|controller\.(socket\.timeout|quorum\.(election\.(backoff\.max|timeout)|fetch\.timeout))\.ms)$/;
const MAX_COPIES = 3;

/** The `spec` of a Kafka object, and what it settles. */
export function kafkaSpec(
  owner: Owner,
  props: StrimziClusterProps,
  parts: KafkaParts,
): { spec: object; facts: BrokerFacts; aclsEnabled: boolean } {
  const { namespace, keepData = true, clientNamespaces = [] } = props;
  const { name, listeners, brokerCount } = parts;
  checkVersion(owner, props.kafkaVersion);
  const elsewhere = namespaceSelectors(owner, clientNamespaces);

  const own = {
    'delete.topic.enable': String(!keepData),
    ...(listeners.some(({ method }) => method === 'oauth') && {
      'principal.builder.class': listening.OAUTH_PRINCIPAL_BUILDER,
    }),
  };
  const chosen = checkSettings(owner, props.brokerSettings ?? {});
  const copies = Math.min(brokerCount, MAX_COPIES);
  const { settings, facts } = replicatedSettings(owner, { copies, brokerCount }, { ...own, ...chosen });
  const authorization = authorizationOf(owner, listeners, props.superUsers ?? []);
  if (authorization && chosen['allow.everyone.if.no.acl.found']?.trim().toLowerCase() === 'true') {
    const risk = 'the first ACL on a topic or a group locks out every client that has none there';
    warn(
      owner,
      'lockOut',
      `The cluster allows everyone where there is no ACL, so ${risk}. Give each client its permissions.`,
    );
  }

  const peers = (port: number): object[] => {
    const podSelector = { matchLabels: listening.clientLabel(name, port) };
    return [{ podSelector }, ...elsewhere.map((namespaceSelector) => ({ podSelector, namespaceSelector }))];
  };
  const kafka = {
    version: props.kafkaVersion.version,
    listeners: listeners.flatMap((listener) => listening.listenerSpecs(owner, listener, peers(listener.port))),
    authorization,
    config: settings,
    template: unlessEmpty({
      ...listening.brokerTemplate(owner, namespace, listeners),
      ...perBrokerTemplates(
        owner,
        listeners.flatMap(({ external }) => external?._choice ?? []),
      ),
    }),
  };
  // A finalizer would wait for ever for the brokers to delete a topic.
  const noFinalizers = { topicOperatorContainer: { env: [{ name: 'STRIMZI_USE_FINALIZERS', value: 'false' }] } };
  const entityOperator = {
    topicOperator: { watchedNamespace: namespace },
    userOperator: { watchedNamespace: namespace },
    template: keepData ? noFinalizers : undefined,
  };
  return {
    spec: { kafka, entityOperator },
    facts: { ...facts, majorVersion: 4 },
    aclsEnabled: authorization !== undefined,
  };
}

function checkVersion(owner: Owner, kafka: KafkaVersion): void {
  const version = kafka?.version ?? '';
  const isOperatorDefault = Object.hasOwn(Object(kafka), 'version') && kafka.version === undefined;
  if (isOperatorDefault || isDeferred(version) || /^([4-9]|\d\d)\.\d+\.\d+$/.test(version)) return;
  const problem = `kafkaVersion ${shown(kafka?.version ?? kafka)} is not a version from 4.0.0 on, which Strimzi's v1 API needs`;
  refuse(owner, problem, "Use a constant such as KafkaVersion.V4_2_0, or KafkaVersion.of('4.2.0').");
}

function namespaceSelectors(owner: Owner, namespaces: string[]): object[] {
  const key = 'kubernetes.io/metadata.name';
  if (isDeferredList(namespaces)) return [{ matchExpressions: [{ key, operator: 'In', values: namespaces }] }];
  namespaces.forEach((each) => checkNamespace(owner, each));
  return namespaces.map((each) => ({ matchLabels: { [key]: each } }));
}

function checkSettings(owner: Owner, chosen: Record<string, string>): Record<string, string> {
  checkProperties(owner, 'brokerSettings', chosen, { allowEmpty: true });
  checkNotDerived(owner, 'brokerSettings', chosen, {
    'delete.topic.enable': "Use keepData. If that is false, the brokers' volumes are deleted with the cluster too.",
  });
  for (const key of Object.keys(chosen).filter((each) => DROPPED.test(each) && !KEPT.test(each))) {
    refuse(owner, `${shown(key)} in brokerSettings is one that Strimzi would ignore`, 'Leave it out.');
  }
  return chosen;
}

/** No KafkaUser can be named ANONYMOUS, so such clients either have every permission or none. */
function authorizationOf(
  owner: Owner,
  listeners: listening.PlacedListener[],
  superUsers: string[],
): object | undefined {
  for (const name of superUsers.filter((each) => /^User:|[;\r\n]|^$/.test(each))) {
    refuse(
      owner,
      `${shown(name)} in superUsers must be one name, with no 'User:'`,
      "Write it as 'admin' or 'CN=admin'.",
    );
  }
  const anonymous = listeners.filter(listening.isAnonymous);
  if (anonymous.length === listeners.length) return undefined;
  if (anonymous.length > 0 && !superUsers.includes('ANONYMOUS')) {
    const problem = `the ${anonymous[0].method} listener's clients do not authenticate, so the ACLs that the others need would refuse them`;
    refuse(owner, problem, "Leave that listener out, or let its clients do anything with superUsers: ['ANONYMOUS'].");
  }
  return { type: 'simple', superUsers: superUsers.length > 0 ? superUsers : undefined };
}
