import { TerraformLocal, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { pathOf } from '../../cdktf-shared/construct-ids';
import { dependOn } from '../../cdktf-shared/depends-on';
import { DestroyGuard } from '../../cdktf-shared/destroy-guard';
import { expression } from '../../cdktf-shared/escaping';
import { movedFrom } from '../../cdktf-shared/moves';
import { guardResource } from '../../cdktf-shared/protection';
import { stableName } from '../../core/naming/stable-name';
import { checkNamespace, derivedName, serviceName } from '../shared/names';
import { KubernetesObject } from '../shared/object';
import { ReconciledObject } from '../shared/reconciled-object';
import { StrimziClusterBase } from './cluster-base';
import { StrimziClusterProps } from './cluster-props';
import { ImportedStrimziCluster, StrimziClusterAttributes } from './imported-cluster';
import { IStrimziCluster } from './interfaces';
import { kafkaSpec } from './kafka-spec';
import { StrimziListener } from './listener';
import { externalName, ListenerMethod, placeListeners } from './listener-spec';
import { checkPools, DEFAULT_POOLS, poolName, poolSpec } from './node-pool';
import { API_VERSION, memberOf, strimziVerdict } from './object';

// A pod is named `<cluster>-<pool>-<id>`, and may have 63 characters.
const MAX_NAME_LENGTH = 35;
// Brokers restart one by one.
const VERDICT = {
  ...strimziVerdict(30),
  advice: 'Correct the cause, and apply again. To remove brokers, first move their replicas to the others.',
};

/** A KRaft cluster that Strimzi runs. On listeners where clients authenticate, any access that no ACL allows is denied. */
export class StrimziCluster extends StrimziClusterBase {
  /**
   * Imports an existing cluster by the name of its `Kafka` object. You can add topics and users to the imported
   * cluster.
   */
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
    const { namespace, provider, dependsOn, nodePools = DEFAULT_POOLS } = props;
    const { keepData = true, deletionProtection = true } = props;
    const chosenName = props.clusterName ?? derivedName(pathOf(this), MAX_NAME_LENGTH);
    const name = serviceName(this, 'clusterName', chosenName, MAX_NAME_LENGTH);
    const listeners = placeListeners(this, props.listeners ?? [StrimziListener.scram()]);
    const { spec, facts, aclsEnabled } = kafkaSpec(this, props, {
      name,
      listeners,
      brokerCount: checkPools(this, nodePools),
    });

    const place = { name, namespace, provider };
    const pools = nodePools.map(
      (pool) =>
        new KubernetesObject(this, `Pool-${pool.name}`, {
          ...memberOf(place),
          kind: 'KafkaNodePool',
          name: poolName(name, pool),
          body: () => ({ spec: poolSpec(pool, keepData) }),
          dependsOn,
          preventDestroy: deletionProtection,
        }),
    );
    const kafka = { ...place, apiVersion: API_VERSION, kind: 'Kafka', body: () => ({ spec }) };
    const ready = new ReconciledObject(this, 'Resource', { ...kafka, preventDestroy: deletionProtection }, VERDICT);
    // It cannot become ready without them.
    dependOn(ready, pools);
    ready.checkAgainAfter(pools);

    // Terraform would destroy what is removed before it tells the cluster to keep data.
    const guardName = `turn_keepData_on_before_removing_from_${stableName(pathOf(this).slice(1), 60)}`;
    const guardData = (object: KubernetesObject): void =>
      DestroyGuard.of(this, guardName, keepData ? 'while declared' : 'never').add(object, {
        held: !keepData,
        movedFrom: () => movedFrom(object),
      });
    pools.forEach(guardData);
    for (const object of [...pools, ready]) {
      guardResource(object, 'cluster', { held: deletionProtection, after: () => ready.checkAddress });
    }

    // A local value, since cdktf can pass that on to another stack.
    const externalBrokers = (method: ListenerMethod): string => {
      const isWanted = `l.name == "${externalName(method)}"`;
      const found = (): string =>
        `one([for l in ${ready.current}.status.listeners : l.bootstrapServers if ${isWanted}])`;
      return new TerraformLocal(
        this,
        `ExternalBrokers-${method}`,
        expression(() => `try(${found()}, null)`),
      ).asString;
    };
    this._init({
      ...place,
      ports: Object.fromEntries(listeners.map(({ method, port }) => [method, port])),
      brokers: facts,
      ready,
      guardData: (object) => void (TerraformStack.of(object) === TerraformStack.of(this) && guardData(object)),
      externalBrokers: Object.fromEntries(
        listeners.filter(({ external }) => external).map(({ method }) => [method, externalBrokers(method)]),
      ),
      aclsEnabled,
      secretPrefix: '',
      deletionProtection,
      clientNamespaces: props.clientNamespaces ?? [],
    });
  }
}
