import { Lazy } from 'aws-cdk-lib';
import * as ssm from 'aws-cdk-lib/aws-ssm';
import { Construct, IDependable } from 'constructs';
import { AccessRule, formatRule } from '../../../core/access-rule';
import { aclParameterPrefix } from '../../rules/names';
import { checkAclRecord } from '../../rules/user-limits';
import { IKafkaCluster } from '../kafka/interfaces';
import { wiringOf } from '../kafka/wiring';
import { providedResource } from '../shared/handler-function';

export interface AclsProps {
  readonly cluster: IKafkaCluster;
  readonly principal: string;
  /** Stands for the principal in the parameter's name. */
  readonly name: string;
}

/** All ACLs of one principal, as one set, so that a rule stays for as long as anything needs it. */
export class Acls extends Construct {
  /** Exists once the ACLs do. */
  public readonly granted: IDependable;
  /** Fails to deploy if another stack has declared the principal. */
  public readonly lock: IDependable;
  private readonly rules = new Set<string>();
  private readonly principal: string;

  constructor(scope: Construct, id: string, { cluster, principal, name }: AclsProps) {
    super(scope, id);
    this.principal = principal;
    const { identity, provider } = wiringOf(this, cluster).msk!;
    // When CloudFormation deletes a superseded set, the handler reads here what has to stay.
    const current = new ssm.CfnParameter(this, 'Current', {
      name: `${aclParameterPrefix(identity.name)}${name}`,
      type: 'String',
      tier: 'Intelligent-Tiering',
      value: Lazy.uncachedString({ produce: () => this.record() }),
    });
    this.lock = current;
    this.granted = providedResource(this, 'Default', provider!, 'Custom::MskAcls', {
      ClusterArn: identity.arn,
      Principal: principal,
      Rules: Lazy.uncachedList({ produce: () => this.sorted() }),
      CurrentRules: current.ref,
    });
  }

  public add(rules: readonly AccessRule[]): void {
    for (const rule of rules) this.rules.add(formatRule(rule));
    checkAclRecord(this, this.record());
  }

  private sorted(): string[] {
    return [...this.rules].sort();
  }

  private record(): string {
    return [this.principal, ...this.sorted()].join('\n');
  }
}
