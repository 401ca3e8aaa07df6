import { Resource } from '../shared/resource';
import { brokersOf, checkIdle, OnCluster } from './cluster';

interface Properties extends OnCluster {
  /** The attributes to return: `Scram`, `Iam` or `Tls`. */
  readonly Methods: ('Scram' | 'Iam' | 'Tls')[];
}

/** CloudFormation's own cluster resource has no attribute for its brokers. */
export const bootstrapBrokers: Resource<Properties> = {
  physicalId: ({ ClusterArn }) => `${ClusterArn}/brokers`,

  async apply({ properties: { ClusterArn, Methods } }) {
    const brokers = await brokersOf(ClusterArn);
    const missing = Methods.find((method) => !brokers[method]);
    if (missing) {
      await checkIdle(ClusterArn);
      throw new Error(`The cluster has no brokers for ${missing.toUpperCase()} sign-in. Turn that method on.`);
    }
    return Object.fromEntries(Methods.map((method) => [method, brokers[method]!]));
  },

  async remove() {},
};
