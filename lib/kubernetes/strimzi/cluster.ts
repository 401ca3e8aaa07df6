import { Construct } from 'constructs';
import { pathOf } from '../../cdktf-shared/construct-ids';
import { dependOn } from '../../cdktf-shared/depends-on';
import { checkNamespace, derivedName, serviceName } from '../shared/names';
import { KubernetesObject } from '../shared/object';
import { StrimziClusterBase } from './cluster-base';
import { StrimziClusterProps } from './cluster-props';
import { ImportedStrimziCluster, StrimziClusterAttributes } from './imported-cluster';
import { IStrimziCluster } from './interfaces';
import { kafkaSpec } from './kafka-spec';
import { StrimziListener } from './listener';
import { placeListeners } from './listener-spec';
import { checkPools, DEFAULT_POOLS, poolName, poolSpec } from './node-pool';
import { API_VERSION, memberObject, UNTIL_READY } from './object';

// A pod is named `<cluster>-<pool>-<id>`, and may have 63 characters.
const MAX_NAME_LENGTH = 35;

/** A KRaft cluster that Strimzi runs. Where clients authenticate, it denies whatever no ACL allows. */
export class StrimziCluster extends StrimziClusterBase {
  /** A cluster that exists, by the name of its Kafka object. It can be given topics and users. */
  public static fromClusterName(
    scope: Construct,
    id: string,
    clusterName: string,
    attributes: StrimziClusterAttributes,
  ): IStrimziCluster {
    return new ImportedStrimziCluster(scope, id, clusterName, attributes);
  }

  constructor(scope: Construct, id: string, props: StrimziClusterProps) {
    super(scope, id);
    checkNamespace(this, props?.namespace);
    const { namespace, provider, dependsOn, nodePools = DEFAULT_POOLS, deletionProtection = true } = props;
    const chosenName = props.clusterName ?? derivedName(pathOf(this), MAX_NAME_LENGTH);
    const name = serviceName(this, 'clusterName', chosenName, MAX_NAME_LENGTH);
    const listeners = placeListeners(this, props.listeners ?? [StrimziListener.scram()]);
    const { spec, facts, aclsEnabled } = kafkaSpec(this, props, {
      name,
      listeners,
      brokerCount: checkPools(this, nodePools),
    });

    const place = { name, namespace, provider };
    const pools = nodePools.map((pool) =>
      memberObject(this, `Pool-${pool.name}`, place, {
        kind: 'KafkaNodePool',
        name: poolName(name, pool),
        body: () => ({ spec: poolSpec(pool, props.keepData ?? true) }),
        dependsOn,
        deletionProtection,
      }),
    );
    const ready = new KubernetesObject(this, 'Resource', {
      ...place,
      apiVersion: API_VERSION,
      kind: 'Kafka',
      body: () => ({ spec }),
      wait: UNTIL_READY,
      deletionProtection,
    });
    // It cannot become ready without them.
    dependOn(ready, pools);

    this._init({
      ...place,
      ports: Object.fromEntries(listeners.map(({ method, port }) => [method, port])),
      brokers: facts,
      ready,
      aclsEnabled,
      secretPrefix: '',
      deletionProtection,
      clientNamespaces: props.clientNamespaces ?? [],
    });
  }
}
