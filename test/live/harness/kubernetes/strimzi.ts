import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Listener } from '../../../../lib/rehearsal/kafka/listeners';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { Brokers } from '../kafka/brokers';
import { Dns } from '../tools/dns';
import { issue, KeyPair } from '../tools/pki';
import { strimziClasspath } from '../tools/software';
import { Controller, KubernetesObject, Objects, READY } from './objects';
import { Pod } from './pod';

interface Cluster {
  readonly object: KubernetesObject;
  readonly host: string;
  readonly brokers: Brokers;
  readonly clientsCa: KeyPair;
}

const AUTHORIZER = 'org.apache.kafka.metadata.authorizer.StandardAuthorizer';
const notReady = (message: string) => ({ conditions: [{ type: 'NotReady', status: 'True', message }] });
const constant = (name: string) => name.replace(/\B[A-Z]/g, '_$&').toUpperCase();

/** Stands in for Strimzi's operators, and runs real brokers as they would configure them. */
export class Strimzi {
  public readonly clusters = new Map<string, Cluster>();

  constructor(
    private readonly workspace: Workspace,
    private readonly api: Objects,
    private readonly dns: Dns,
  ) {}

  public readonly controllers: Record<string, Controller> = {
    Kafka: { apply: (kafka) => this.start(kafka), failed: notReady, remove: (kafka) => this.stop(kafka) },
    KafkaTopic: {
      apply: async (topic) => {
        const { topicName, partitions, replicas, config } = topic.spec;
        const { admin } = this.clusterOf(topic).brokers;
        if (!(await admin.topics()).includes(topicName)) {
          return (await admin.createTopic(topicName, { partitions, replicas, config }), READY);
        }
        // The operator resets the settings even of a topic that it then refuses.
        const old = await admin.topic(topicName);
        await admin.alterTopic(topicName, { partitions: partitions > old.partitions ? partitions : undefined, config });
        if (partitions < old.partitions) throw new Error('Decreasing partitions not supported');
        if (replicas && replicas !== old.replicationFactor) throw new Error('Replication factor change not supported');
        return READY;
      },
      failed: (message) => ({ conditions: [{ type: 'Ready', status: 'False', message }] }),
      remove: async (topic) => {
        const { brokers, object } = this.clusterOf(topic);
        const hasFinalizer = !JSON.stringify(object.spec.entityOperator).includes(
          '"STRIMZI_USE_FINALIZERS","value":"false"',
        );
        await brokers.admin.deleteTopic(topic.spec.topicName).catch((error) => {
          if (hasFinalizer) throw new Error(`The finalizer would stay for ever. ${error.message}`);
        });
      },
    },
    KafkaUser: {
      apply: (user) => this.applyUser(user),
      failed: notReady,
      remove: async (user) => {
        this.api.putSecret(user.metadata.namespace, user.metadata.name, undefined);
        await this.clusterOf(user).brokers.admin.setAcls(principalOf(user), []).catch(ignoreNoAuthorizer);
      },
    },
  };

  /** Fails unless the network policy of each listener that a text names lets this pod in. */
  public checkAdmitted(text: string, namespace: string, labels: Record<string, string> = {}): void {
    const selects = (selector: any, given: Record<string, string>) =>
      Object.entries(selector.matchLabels).every(([key, value]) => given[key] === value);
    for (const { object, host } of this.clusters.values()) {
      for (const { port, networkPolicyPeers = [] } of object.spec.kafka.listeners) {
        const admits = ({ podSelector, namespaceSelector }: any) =>
          selects(podSelector, labels) &&
          (namespaceSelector
            ? selects(namespaceSelector, { 'kubernetes.io/metadata.name': namespace })
            : namespace === object.metadata.namespace);
        if (text.includes(`${host}:${port}`) && networkPolicyPeers.length > 0 && !networkPolicyPeers.some(admits)) {
          throw new Error(`The network policy of ${host}:${port} does not admit the pod.`);
        }
      }
    }
  }

  private clusterOf({ metadata }: KubernetesObject): Cluster {
    const cluster = this.clusters.get(metadata.labels!['strimzi.io/cluster']);
    if (cluster?.object.metadata.namespace !== metadata.namespace)
      throw new Error(`No operator watches ${metadata.name}.`);
    return cluster;
  }

  private async start(object: KubernetesObject): Promise<object> {
    const { name, namespace } = object.metadata;
    const { kafka } = object.spec;
    if (kafka.version !== '4.2.0') throw new Error(`Unsupported Kafka.spec.kafka.version: ${kafka.version}.`);
    if (this.clusters.has(name)) throw new Error('The harness does not update a Kafka.');
    const pools = this.api.all('KafkaNodePool').filter((pool) => pool.metadata.labels!['strimzi.io/cluster'] === name);
    const count = pools.reduce((sum, { spec }) => sum + (spec.roles.includes('broker') ? spec.replicas : 0), 0);
    if (count !== 1) throw new Error(`The harness runs one broker, and the pools of ${name} have ${count}.`);

    const host = `${name}-kafka-bootstrap.${namespace}.svc`;
    const [clusterCa, clientsCa] = ['cluster-ca', 'clients-ca'].map((ca) => issue(this.workspace, ca));
    this.api.putSecret(namespace, `${name}-cluster-ca-cert`, { 'ca.crt': clusterCa.certificate });
    const pod = new Pod(
      this.workspace,
      this.api,
      namespace,
      kafka.template?.pod?.volumes,
      kafka.template?.kafkaContainer,
    );
    const own = issue(this.workspace, 'kafka', clusterCa, [host]);
    writeFileSync(join(pod.root, 'clients-ca.pem'), clientsCa.certificate);

    const brokers = await Brokers.start(this.workspace, {
      count,
      serverProperties: Object.entries(kafka.config)
        .map(([key, value]) => `${key}=${value}`)
        .join('\n'),
      listeners: Object.fromEntries(
        kafka.listeners.map((listener: any) => [listener.name, listenerOf(listener, pod, own)]),
      ),
      authorizer: kafka.authorization && AUTHORIZER,
      host: { name: host, address: this.dns.add(host) },
      classpath: strimziClasspath(kafka.version),
      jvmOptions: this.dns.jvmOptions,
    });
    this.clusters.set(name, { object, host, brokers, clientsCa });
    const listeners = kafka.listeners.map((it: any) => ({ name: it.name, bootstrapServers: `${host}:${it.port}` }));
    return { ...READY, listeners };
  }

  private async stop({ metadata }: KubernetesObject): Promise<void> {
    await this.clusters.get(metadata.name)?.brokers.close();
    this.clusters.delete(metadata.name);
  }

  private async applyUser(user: KubernetesObject): Promise<object> {
    const { name, namespace } = user.metadata;
    const { authentication, authorization, quotas } = user.spec;
    const { brokers, clientsCa } = this.clusterOf(user);
    // The operator owns the Secret of the user's name: it keeps only what it would have put there itself.
    const old = this.api.findSecret(namespace, name);
    if (authentication?.type === 'scram-sha-512') {
      const own = authentication.password?.valueFrom.secretKeyRef;
      const password = own
        ? this.api.secret(namespace, own.name)[own.key]
        : (old?.password ?? randomBytes(16).toString('hex'));
      this.api.putSecret(namespace, name, { password });
      await brokers.admin.setUser(name, password);
    } else if (authentication?.type !== 'tls') {
      this.api.putSecret(namespace, name, undefined);
    } else if (!old?.['user.crt']) {
      const { certificate, key } = issue(this.workspace, name, clientsCa);
      this.api.putSecret(namespace, name, {
        'ca.crt': clientsCa.certificate,
        'user.crt': certificate,
        'user.key': key,
      });
    }
    if (quotas) {
      const limits = Object.entries(quotas).map(([key, value]) => [constant(key).toLowerCase(), String(value)]);
      await brokers.admin.setQuotas(principalOf(user).replace('User:', ''), Object.fromEntries(limits));
    }
    const acls = authorization?.acls.flatMap(({ resource, operations }: any) =>
      operations.map((operation: string) => {
        const { type, name = 'kafka-cluster', patternType } = resource;
        return `${constant(operation)} ${constant(type)} ${patternType === 'prefix' ? 'PREFIXED' : 'LITERAL'} ${name}`;
      }),
    );
    if (acls) await brokers.admin.setAcls(principalOf(user), acls);
    return READY;
  }
}

function principalOf({ metadata, spec }: KubernetesObject): string {
  return `User:${spec.authentication?.type.startsWith('tls') ? 'CN=' : ''}${metadata.name}`;
}

function ignoreNoAuthorizer(error: Error): void {
  if (!error.message.includes('SecurityDisabledException')) throw error;
}

function listenerOf({ port, tls, authentication }: any, pod: Pod, own: KeyPair): Listener {
  const { type, sasl = type === 'scram-sha-512', listenerConfig = {} } = authentication ?? {};
  const byType: Record<string, Record<string, string>> = {
    'scram-sha-512': {
      'sasl.enabled.mechanisms': 'SCRAM-SHA-512',
      'scram-sha-512.sasl.jaas.config': 'org.apache.kafka.common.security.scram.ScramLoginModule required;',
    },
    tls: {
      'ssl.client.auth': 'required',
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': join(pod.root, 'clients-ca.pem'),
    },
    // Unescaped, as the operator writes them.
    custom: Object.fromEntries(Object.entries<string>(listenerConfig).map(([key, value]) => [key, pod.local(value)])),
  };
  writeFileSync(join(pod.root, 'broker.pem'), own.key + own.certificate);
  const keystore = { 'ssl.keystore.type': 'PEM', 'ssl.keystore.location': join(pod.root, 'broker.pem') };
  return {
    boundPort: port,
    protocol: !tls ? 'PLAINTEXT' : sasl ? 'SASL_SSL' : 'SSL',
    settings: { ...keystore, ...byType[type] },
  };
}
