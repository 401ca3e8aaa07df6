import { Construct } from 'constructs';
import { KubernetesObject, ObjectProps } from '../shared/object';
import { StrimziDetails } from './cluster-details';

export const API_VERSION = 'kafka.strimzi.io/v1';
export const UNTIL_READY = { condition: [{ type: 'Ready', status: 'True' }] };

/** An object that belongs to a cluster. */
export function memberObject(
  scope: Construct,
  id: string,
  cluster: Pick<StrimziDetails, 'name' | 'namespace' | 'provider'>,
  props: Omit<ObjectProps, 'apiVersion' | 'namespace'>,
): KubernetesObject {
  const { name, namespace, provider } = cluster;
  const labels = { 'strimzi.io/cluster': name };
  return new KubernetesObject(scope, id, { apiVersion: API_VERSION, namespace, provider, labels, ...props });
}
