import { digest } from '../../core/naming/stable-name';
import { isDeferred } from '../../core/tokens/deferred';
import { Owner, refuse, shown } from '../../core/validation/errors';
import { checkKnownLength } from '../../core/validation/known-values';
import { checkInteger, checkOneOf } from '../../core/validation/values';
import { checkObjectName, serviceName } from '../shared/names';
import { unlessEmpty } from '../shared/object';
import { checkCpu } from '../shared/quantities';

/** What a node of a cluster does. */
export enum NodeRole {
  /** Holds records. */
  BROKER = 'broker',
  /** Holds the cluster's metadata. A cluster survives the loss of fewer than half of its controllers. */
  CONTROLLER = 'controller',
}

/** A pool of Kafka nodes with the same roles and size. */
export interface NodePool {
  /** The pool's name, of up to 16 characters. Changing it replaces the pool's nodes with empty nodes. */
  readonly name: string;

  /**
   * The number of nodes.
   *
   * @default 3
   */
  readonly replicas?: number;

  /**
   * The roles of the pool's nodes.
   *
   * @default - both broker and controller
   */
  readonly roles?: NodeRole[];

  /**
   * The size of each node's volume, in GiB. It can be increased later, but never decreased.
   *
   * @default 100
   */
  readonly volumeSizeGiB?: number;

  /**
   * The volumes' storage class.
   *
   * @default - the Kubernetes cluster's default storage class
   */
  readonly storageClass?: string;

  /**
   * Keeps records on the pod's own disk, where they last only as long as the pod.
   *
   * @default false
   */
  readonly ephemeral?: boolean;

  /**
   * The number of CPU cores that each node requests.
   *
   * @default - no CPU request
   */
  readonly cpu?: number;

  /**
   * Each node's memory in MiB, set as both request and limit. Strimzi gives half of it to the JVM heap.
   *
   * @default - no memory request
   */
  readonly memoryMiB?: number;
}

export const DEFAULT_POOLS: NodePool[] = [{ name: 'nodes' }];
const BOTH = [NodeRole.BROKER, NodeRole.CONTROLLER];

/** Returns the number of brokers. */
export function checkPools(owner: Owner, pools: NodePool[]): number {
  for (const [index, pool] of pools.entries()) {
    const name = serviceName(owner, 'node pool', pool?.name, 16);
    const of = (prop: string): string => `${prop} of node pool ${shown(name)}`;
    if (pools.findIndex((each) => each.name === name) < index) {
      refuse(owner, `there are two node pools named ${shown(name)}`, 'Rename the one that is not deployed yet.');
    }
    if (isDeferred(pool.replicas ?? 0)) {
      refuse(owner, `${of('replicas')} is needed at synthesis, to set replication`, 'Give a plain number.');
    }
    checkInteger(owner, of('replicas'), pool.replicas, 0, 999);
    checkInteger(owner, of('volumeSizeGiB'), pool.volumeSizeGiB, 1);
    checkInteger(owner, of('memoryMiB'), pool.memoryMiB, 512);
    checkCpu(owner, of('cpu'), pool.cpu);
    if (pool.roles?.length === 0) refuse(owner, `${of('roles')} is empty`, 'Give a role, or leave it out.');
    checkKnownLength(owner, of('roles'), pool.roles ?? [], 'the replication');
    pool.roles?.forEach((role) => checkOneOf(owner, 'role', role, BOTH, 'the replication'));
    if (pool.storageClass !== undefined) checkObjectName(owner, 'storageClass', pool.storageClass);
    if (pool.ephemeral && (pool.volumeSizeGiB ?? pool.storageClass) !== undefined) {
      refuse(
        owner,
        `node pool ${shown(name)} is ephemeral, and has options of a volume`,
        'Leave ephemeral out. Or leave those options out, and lose its data whenever a pod is replaced.',
      );
    }
  }
  const [brokers] = BOTH.map((role) => {
    const count = pools.reduce((sum, { roles = BOTH, replicas = 3 }) => sum + (roles.includes(role) ? replicas : 0), 0);
    return count || refuse(owner, `no node has the role ${shown(role)}`, 'Give it to a pool with replicas.');
  });
  return brokers;
}

/** Pools of all clusters in a namespace share one set of names. */
export function poolName(cluster: string, { name }: NodePool): string {
  return `${name}-${digest(cluster).slice(0, 6)}`;
}

export function poolSpec(pool: NodePool, keepData: boolean): object {
  const { replicas = 3, roles = BOTH, volumeSizeGiB = 100, cpu, memoryMiB } = pool;
  const claim = {
    type: 'persistent-claim',
    size: `${volumeSizeGiB}Gi`,
    class: pool.storageClass,
    deleteClaim: !keepData,
  };
  const memory = memoryMiB === undefined ? undefined : { memory: `${memoryMiB}Mi` };
  const requests = unlessEmpty({ ...memory, ...(cpu === undefined ? {} : { cpu: String(cpu) }) });
  return {
    replicas,
    roles: BOTH.filter((role) => roles.includes(role)),
    // As a list of one, since Strimzi cannot change a pool's type of storage when more volumes are wanted.
    storage: {
      type: 'jbod',
      volumes: [{ id: 0, kraftMetadata: 'shared', ...(pool.ephemeral ? { type: 'ephemeral' } : claim) }],
    },
    resources: requests && { requests, limits: memory },
  };
}
