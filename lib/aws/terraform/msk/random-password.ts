import { TerraformElement } from 'cdktf';
import { PASSWORD } from '../../rules/msk/physical-names';
import { providerOf } from '../shared/declare';

const TYPE = 'aws_secretsmanager_random_password';

/**
 * A value that Terraform 1.11 and later keep in neither plan nor state. cdktf has no class for those.
 * The stack gets no `required_version` for it: Checkov cannot parse JSON that has one, and then passes it unread.
 */
export class RandomPassword extends TerraformElement {
  public get value(): string {
    return `\${ephemeral.${TYPE}.${this.friendlyUniqueId}.random_password}`;
  }

  public override toTerraform(): object {
    const body = { password_length: PASSWORD.length, exclude_punctuation: true, provider: providerOf(this)?.fqn };
    return { ephemeral: { [TYPE]: { [this.friendlyUniqueId]: body } } };
  }
}
