import { TerraformResource } from 'cdktf';
import { DependencyGroup } from '../../../cdktf-shared/depends-on';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { during } from '../../../cdktf-shared/phases';
import { invoke } from './invocation';

const TLS = 'client_authentication[0].tls';
const ID = 'WithoutMutualTls';

/**
 * For a cluster that names no certificate authority. The provider cannot turn mTLS off. And once MSK has done so, the
 * provider would ask for the same change at every apply, which MSK refuses.
 */
export function keepMutualTlsOff(cluster: IKafkaCluster, resource: TerraformResource, idle: DependencyGroup): void {
  // The user may yet name an authority in an override.
  during('complete', resource, () => {
    const isOverridden = JSON.stringify(resource.toTerraform()).includes('certificate_authority_arns');
    if (isOverridden || cluster.node.tryFindChild(ID)) return;
    const ignored = resource.lifecycle?.ignoreChanges ?? [];
    if (Array.isArray(ignored)) resource.lifecycle = { ...resource.lifecycle, ignoreChanges: [...ignored, TLS] };
    idle.members = [...idle.members, invoke(cluster, ID, cluster, { type: ID, properties: {} })];
  });
}
