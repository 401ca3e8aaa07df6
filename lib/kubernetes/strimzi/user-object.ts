import { Construct } from 'constructs';
import { expression, verbatim, verbatimDeep } from '../../cdktf-shared/escaping';
import { RestartingJob } from '../kafka/client';
import { Fragment, Manifest, ObjectProps, withLocals } from '../shared/object';
import { ReconciledObject } from '../shared/reconciled-object';
import { MEMBER_VERDICT } from './object';

interface UserSpec {
  readonly authorization?: { readonly acls: object[] };
}

const COVERS = [
  'length(setsubtract(old.operations, new.operations)) == 0',
  'new.resource.type == old.resource.type',
  // The cluster has no name.
  'try(new.resource.name == "*" || (new.resource.patternType == "prefix" ? startswith(old.resource.name, new.resource.name) : old.resource.name == new.resource.name && old.resource.patternType != "prefix"), true)',
].join(' && ');

/**
 * A KafkaUser. Terraform updates a job's user before the job, which needs its new ACLs as it starts. So ACLs that the
 * same change takes away would be gone before the old job has taken its savepoint. No order of one apply serves both.
 */
export class UserObject extends ReconciledObject {
  /** Set for the user of a job that has state to save. */
  public job?: RestartingJob;

  constructor(scope: Construct, id: string, props: ObjectProps) {
    super(scope, id, props, MEMBER_VERDICT);
  }

  public override toTerraform(): Fragment {
    const own = super.toTerraform();
    const { authorization } = super.manifestOf().spec as UserSpec;
    if (!this.job || !authorization) return own;
    const resource = this.blockIn(own);
    if (!this.job.defersRevocation) {
      resource.lifecycle = {
        ...resource.lifecycle,
        precondition: [...(resource.lifecycle?.precondition ?? []), this.refusal()],
      };
    }
    return withLocals(own, { [this.aclsName]: verbatimDeep(authorization.acls) });
  }

  protected override manifestOf(): Manifest {
    const manifest = super.manifestOf();
    const { authorization } = manifest.spec as UserSpec;
    if (!this.job?.defersRevocation || !authorization) return manifest;
    const declaredForm =
      '{ operations = old.operations, resource = { for k, v in old.resource : k => v if v != null } }';
    const acls = expression(() => `concat(local.${this.aclsName}, [for old in ${this.lostAcls()} : ${declaredForm}])`);
    return { ...manifest, spec: { ...manifest.spec, authorization: { ...authorization, acls } } };
  }

  private get aclsName(): string {
    return `${this.friendlyUniqueId}_acls`;
  }

  /** An expression for the ACLs that this apply would take from a job while it restarts it. */
  private lostAcls(): string {
    const job = this.job!.object();
    const isRestarting = `${job.isChanging} && try(${job.previous}.status.jobStatus.state == "RUNNING", false)`;
    const had = `try([for acl in ${this.previous}.spec.authorization.acls : acl], [])`;
    return `[for old in ${had} : old if ${isRestarting} && !anytrue([for new in local.${this.aclsName} : ${COVERS}])]`;
  }

  /** A source that loses its ACLs only makes the job fall back on its last checkpoint. A sink cannot commit. */
  private refusal(): object {
    const lost = `[for acl in ${this.lostAcls()} : acl.resource.name if contains(acl.operations, "Write")]`;
    return {
      condition: `\${length(${lost}) == 0}`,
      error_message: `${verbatim(`${this.job!.path}: this change`)} takes away the permission to write \${join(", ", ${lost})} before the job has taken its savepoint, so it could not commit its last records. Set deferAclRevocation on the job: the ACLs then stay until the next apply.`,
    };
  }
}
