import { Construct } from 'constructs';
import { addAccessMetadata } from '../../core/access/access-metadata';
import { AccessRule } from '../../core/access/access-rule';
import { addFlow, ConnectedFlow, FlowRequest } from '../../core/flows/add-flow';
import { stableName } from '../../core/naming/stable-name';
import { refuse, shown } from '../../core/validation/errors';
import { checkLiteralName } from '../../core/validation/values';
import { pathOf } from '../bundle/construct-ids';
import { SecretSource } from '../bundle/sources';
import { Staging } from '../bundle/staging';
import { Grants } from '../grants/grants';
import { IKerberosTopic } from '../kafka/cluster';
import { ClusterInternals, internalsOf } from '../kafka/cluster-internals';
import { shippedToken } from '../kafka/config-providers';
import { connect } from '../kafka/connection';
import { KerberosIdentity } from '../kerberos/identity';
import { YarnSinkOptions, YarnSourceOptions } from './options';

const ID = { characters: 'a-zA-Z0-9_-', described: "letters, digits, '_' and '-'", maxLength: 64 };
// Sections of job.properties and of env.conf.
const RESERVED_IDS = ['kafka', 'kudu', 'schema'];

/** Turns a job's sources and sinks into grants, shipped files and client properties. */
export class KafkaFlows {
  /** Those that the job uses. */
  public readonly clusters = new Set<ClusterInternals>();
  private readonly ids = new Set<string>();

  constructor(
    private readonly job: Construct,
    private readonly identity: KerberosIdentity,
    private readonly staging: Staging,
    private readonly grants: Grants,
  ) {}

  public add<Options extends YarnSourceOptions | YarnSinkOptions>(
    request: FlowRequest<IKerberosTopic, Options>,
    checkpointIntervalMs?: number,
  ): ConnectedFlow {
    const { job, staging } = this;
    const { id, topic } = request;
    checkLiteralName(job, 'id', id, ID);
    if (this.ids.has(id) || RESERVED_IDS.includes(id)) {
      refuse(job, `id ${shown(id)} is in use already`, 'Give each source and sink its own.');
    }
    this.ids.add(id);
    const cluster = internalsOf(job, topic);

    const { flow, properties } = addFlow(job, request, {
      jobPath: pathOf(job),
      checkpointIntervalMs,
      cluster,
      reservedProperties: ['sasl.jaas.config'],
      provide: (key, what, secret: SecretSource) =>
        shippedToken(staging.password(stableName([id, key], 100), what, secret)),
      connect: () => connect(job, staging, cluster, this.identity),
    });
    this.allow(cluster, flow.rules);
    return { flow, properties };
  }

  /** For a client of the engine's own, such as a metrics reporter. Returns its client properties. */
  public addClient(id: string, topic: IKerberosTopic, rules: readonly AccessRule[]): Record<string, string> {
    const cluster = internalsOf(this.job, topic);
    this.allow(cluster, rules);
    const { properties, description } = connect(this.job, this.staging, cluster, this.identity);
    addAccessMetadata(this.job, { flow: id, ...description, topic, rules });
    return properties;
  }

  private allow(cluster: ClusterInternals, rules: readonly AccessRule[]): void {
    this.grants.allow(cluster, rules);
    this.clusters.add(cluster);
  }
}
