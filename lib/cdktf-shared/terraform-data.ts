import { TerraformResource, TerraformResourceLifecycle } from 'cdktf';
import { Construct } from 'constructs';

export interface TerraformDataProps {
  readonly triggersReplace?: Record<string, string>;
  readonly lifecycle?: TerraformResourceLifecycle;
}

/**
 * Terraform's built-in `terraform_data`. cdktf's own class for it starts `terraform version` for each instance at
 * synthesis, which is slow, and which fails on a machine that has no Terraform.
 */
export class TerraformData extends TerraformResource {
  private readonly triggersReplace?: Record<string, string>;

  constructor(scope: Construct, id: string, { triggersReplace, lifecycle }: TerraformDataProps = {}) {
    const terraformGeneratorMetadata = { providerName: 'terraform' };
    super(scope, id, { terraformResourceType: 'terraform_data', terraformGeneratorMetadata, lifecycle });
    this.triggersReplace = triggersReplace;
  }

  protected override synthesizeAttributes(): Record<string, unknown> {
    return { triggers_replace: this.triggersReplace };
  }

  protected override synthesizeHclAttributes(): Record<string, unknown> {
    return this.triggersReplace ? { triggers_replace: this.triggersReplace } : {};
  }
}
