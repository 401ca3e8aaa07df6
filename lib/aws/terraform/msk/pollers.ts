import { TerraformResource, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { IKafkaCluster } from '../../../cdktf-shared/kafka-interfaces';
import { checkPollersAdmitted, warnOfUnmanagedPollers } from '../../rules/msk/event-source';
import { HTTPS_PORT } from '../../rules/msk/ports';
import { Firewall } from '../network/firewall';
import { Service, VpcEndpoints } from '../network/vpc-endpoints';
import { mskOf } from './cluster-details';
import { MskClusterOptions } from './cluster-props';

const ID = 'Pollers';

/** The path of Lambda's pollers, which run in the brokers' own subnets and groups, and call AWS from there. */
export class Pollers extends Construct {
  /** Returns what that path consists of. On an imported cluster it is the owner's to open. */
  public static admit(source: Construct, cluster: IKafkaCluster): TerraformResource[] {
    const pollers = cluster.node.tryFindChild(ID) as Pollers | undefined;
    if (!pollers) return (warnOfUnmanagedPollers(source, cluster), []);
    const isInOwnStack = TerraformStack.of(source) === TerraformStack.of(cluster);
    checkPollersAdmitted(source, cluster, pollers.options.lambdaEventSources ?? isInOwnStack);
    return pollers.open();
  }

  private path?: TerraformResource[];

  constructor(
    private readonly cluster: IKafkaCluster,
    private readonly options: Pick<MskClusterOptions, 'vpc' | 'securityGroupIds' | 'lambdaEventSources'>,
  ) {
    super(cluster, ID);
    if (options.lambdaEventSources) this.open();
  }

  private open(): TerraformResource[] {
    const { cluster, options } = this;
    const { id, securityGroupId, listeners } = mskOf(cluster, cluster);
    // Shared, since a job in the brokers' group needs the same rules.
    const firewall = Firewall.shared(cluster, securityGroupId!);
    const services: Service[] = ['lambdaApi', 'sts', ...(listeners.scram ? (['secretsManager'] as const) : [])];
    return (this.path ??= [
      ...Object.values(listeners).flatMap(({ port }) => firewall.allowInternally(id, port)),
      // A group of the user's may have this rule, and EC2 refuses a second.
      ...(options.securityGroupIds ? [] : firewall.allowOut(HTTPS_PORT)),
      ...services.flatMap((service) => VpcEndpoints.reach(cluster, options.vpc, firewall, service, "Lambda's poller")),
    ]);
  }
}
