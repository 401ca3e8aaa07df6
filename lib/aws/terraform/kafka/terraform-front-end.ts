import { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { writeAccessMetadataFile } from '../../../cdktf-shared/access-metadata-file';
import { declaredTopics } from '../../../cdktf-shared/kafka-interfaces';
import { warn } from '../../../cdktf-shared/warn';
import { childOf } from '../../../core/naming/child-constructs';
import { Client, FrontEnd } from '../../rules/clients/front-end';
import { isIpv6, Port } from '../../rules/msk/ports';
import { placeOf } from '../shared/declare';
import { attachLastingPolicy } from '../shared/iam';
import { MutualTlsOptions } from './authentication';
import { bindValue, locate, ProvidedValue } from './provided-value';
import { internalsOf, Terraform } from './terraform-internals';

export const TERRAFORM: FrontEnd<Terraform> = {
  internalsOf,
  newScope(parent, id) {
    // A stack that has a connection has something for `explain` to read.
    writeAccessMetadataFile(parent);
    return childOf(parent, id, () => new Construct(parent, id));
  },
  regionOf: (scope) => placeOf(scope).region,
  describeRole: () => 'its role',
  quote: (_scope, text) => `'${text}'`,
  bindValue,
  bindSecret: (scope, secret, field) => ProvidedValue.fromSecret(secret, field)._bind(scope),
  bindKeystore(scope, choice) {
    const { keystore } = choice as MutualTlsOptions;
    return { ...ProvidedValue.fromObject(keystore)._bind(scope), object: locate(scope, keystore) };
  },
  attachLastingPolicy,
  openPath: (client, ports) => [
    internalsOf(client.scope, client.cluster).ready,
    ...(client.firewall ? openPorts(client, ports) : []),
  ],
  declaredTopics: ({ scope, cluster }, topics) => declaredTopics(scope, internalsOf(scope, cluster).usedNames, topics),
};

/** Where it cannot have the brokers admit the client, it says so. */
export function openPorts({ scope, cluster, firewall }: Client<Terraform>, ports: Port[]): TerraformResource[] {
  const { id, securityGroupId, whyUnmanagedNetwork: why, isImported } = internalsOf(scope, cluster);
  const reason = firewall ? why && `${cluster.node.path} ${why}` : 'This client names no security group';
  if (reason) warn(scope, 'unmanagedNetwork', `${reason}, so the brokers' owner has to admit it on port ${ports}.`);
  if (!firewall) return [];
  return ports.flatMap((port) =>
    securityGroupId
      ? firewall.allowTo(securityGroupId, id, port, isImported)
      : firewall.allowOut(port, !!why && isIpv6(port)),
  );
}
