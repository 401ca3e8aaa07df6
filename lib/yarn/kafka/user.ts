import { Construct, IConstruct } from 'constructs';
import { addAccessMetadata } from '../../core/access/access-metadata';
import { AccessPlan, planAccess, reading, writing } from '../../core/access/client-access';
import { ReadOptions, WriteOptions } from '../../core/access/client-options';
import { KafkaPermissions } from '../../core/access/permissions';
import { ITopicReference } from '../../core/access/topic-selection';
import { brokerPorts } from '../../core/validation/addresses';
import { Grants } from '../grants/grants';
import { withIdempotentWrite } from './idempotence';
import { ClusterInternals } from './yarn-internals';

/** A client other than a job, whose Kerberos principal exists. Only this library's classes implement it. */
export interface IKerberosUser extends IConstruct {
  /** The name to which the brokers map its principal. For Sentry, it is also the name of its group. */
  readonly username: string;

  /** Lets the user read a topic. */
  allowRead(topic: ITopicReference, options?: ReadOptions): void;

  /** Lets the user write a topic. */
  allowWrite(topic: ITopicReference, options?: WriteOptions): void;

  /** Gives the user any other permissions, such as all that a Kafka Streams application needs. */
  allow(...permissions: KafkaPermissions[]): void;
}

export class KerberosUser extends Construct implements IKerberosUser {
  public readonly _grants: Grants;

  constructor(
    private readonly cluster: Construct & { readonly _yarnInternals: ClusterInternals },
    id: string,
    public readonly username: string,
  ) {
    super(cluster, id);
    this._grants = new Grants(this, { name: `user:${username}`, username, group: username });
  }

  public allowRead(topic: ITopicReference, options: ReadOptions = {}): void {
    this.add(reading(topic, options));
  }

  public allowWrite(topic: ITopicReference, options: WriteOptions = {}): void {
    this.add(writing(topic, options));
  }

  public allow(...permissions: KafkaPermissions[]): void {
    permissions.forEach((each) => this.add(each));
  }

  private add(plan: AccessPlan): void {
    const internals = this.cluster._yarnInternals;
    const planned = planAccess(this, this.cluster, internals.usedNames, plan);
    const access = { ...planned, rules: withIdempotentWrite(internals, planned.rules) };
    this._grants.allow(internals, access.rules);
    const ports = brokerPorts(this, internals.bootstrapBrokers);
    addAccessMetadata(this, this.cluster, { principal: this.username, authentication: 'Kerberos', ports }, access);
  }
}
