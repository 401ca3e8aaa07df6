import { Lazy } from 'aws-cdk-lib';
import * as ssm from 'aws-cdk-lib/aws-ssm';
import { Construct, IDependable } from 'constructs';
import { AccessRule, formatRule } from '../../../core/access/access-rule';
import { ClusterIdentity } from '../../rules/iam/kafka-statements';
import { aclParameterPrefix } from '../../rules/msk/physical-names';
import { checkAclRecord } from '../../rules/msk/user-limits';
import { providedResource, Provider } from '../shared/handler-function';

export interface AclsProps {
  readonly cluster: { readonly identity: ClusterIdentity; readonly provider: Provider };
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
    const { identity, provider } = cluster;
    // When CloudFormation deletes a superseded set, the handler reads here what has to stay.
    const current = new ssm.CfnParameter(this, 'Current', {
      name: `${aclParameterPrefix(identity.name)}${name}`,
      type: 'String',
      tier: 'Intelligent-Tiering',
      value: Lazy.uncachedString({ produce: () => this.record() }),
    });
    this.lock = current;
    this.granted = providedResource(this, 'Default', provider, 'Custom::MskAcls', {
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
